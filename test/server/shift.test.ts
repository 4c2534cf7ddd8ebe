import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { openDatabase } from "../../src/adapters/sqlite/database.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { ORDERS_A_READING } from "../../src/server/shift/order-meter.ts";
import { seededRandom } from "../../src/support/random.ts";
import { mean, quantile } from "../../src/support/statistics.ts";
import { ROOT, scratchFolder } from "../helpers/processes.ts";
import { pass, startVirtualServer, stopTheClock } from "../helpers/virtual-server.ts";

const START = Date.parse("2026-03-02T05:50:00Z");
const iso = (ms) => new Date(ms).toISOString();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const singleLane = await readPlant(`${ROOT}/examples/single-lane-plant.yaml`);

/** Counts one by one. `placed` and `closed` are each order's moments, in the unit of `from` and `until`. */
function counted(orders, from, until) {
  const isWithin = (moment) => moment > from && moment <= until;
  const ended = (status) => orders.filter((order) => order.status === status && isWithin(order.closed));
  const openAt = (moment) =>
    orders.filter(({ placed, closed = Infinity }) => placed <= moment && closed > moment).length;
  const times = ended("delivered").map(({ at, closedAt }) => closedAt - at);
  const near = (value, by) => expect.toSatisfy((given) => Math.abs(given - value) <= by, `${value} ± ${by}`);
  const p95 = quantile(times, 0.95);
  return {
    openBefore: openAt(from),
    placed: orders.filter(({ placed }) => isWithin(placed)).length,
    delivered: times.length,
    late: ended("delivered").filter(({ closedAt, due = Infinity }) => closedAt > due).length,
    failed: ended("failed").length,
    cancelled: ended("cancelled").length,
    open: openAt(until),
    ...(times.length > 0 && { mean: near(mean(times), 0.501), p95: near(p95, Math.max(1, 0.01 * p95 + 0.5)) }),
  };
}

function expectOrders(summary, orders, from, until) {
  expect(summary.orders).toEqual(counted(orders, from, until));
  for (const { id, sent, ...figures } of summary.stations) {
    expect(figures).toEqual(
      counted(
        orders.filter(({ station }) => station === id),
        from,
        until,
      ),
    );
    expect(sent).toBe(
      counted(
        orders.filter((order) => order.from === id),
        from,
        until,
      ).delivered,
    );
  }
  expect(sum(summary.stations.map(({ placed }) => placed))).toBe(summary.orders.placed);
  for (const { id, time: _, ...figures } of summary.robots) {
    const own = orders.filter(({ robot }) => robot === id);
    const { placed: _placed, open: _open, openBefore: _before, ...closed } = counted(own, from, until);
    expect(figures).toEqual(closed);
  }
}

describe("a shift summary", () => {
  it("agrees with a count by the wall clock for any period, across a stop, a crash and three time scales", async () => {
    stopTheClock(START);
    const [data, random] = [scratchFolder(), seededRandom(1)];
    const [orders, runs] = [new Map(), []];
    let server: Awaited<ReturnType<typeof startVirtualServer>>;
    for (const [timeScale, end] of [
      [1, "stop"],
      [2, "crash"],
      [0.5, undefined],
    ]) {
      server = await startVirtualServer(singleLane, data, { timeScale });
      const run = { from: Date.now(), until: Date.now(), timeScale };
      runs.push(run);
      server.live.on("recorded", ({ changes }) => {
        run.until = Date.now();
        for (const { order } of changes.filter(({ type }) => type === "order")) {
          const placed = orders.get(order.id)?.placed ?? Date.now();
          orders.set(order.id, { ...order, placed, closed: order.closedAt === undefined ? undefined : Date.now() });
        }
      });
      for (let count = 0; count < 22; count++) {
        await pass(Math.ceil((60 * random.uniform()) / timeScale) + 0.007);
        const [from, station] = [["Saw", "Mill"][random.index(2)], ["Paint", "Store"][random.index(2)]];
        const { id } = await server.post("/orders", { from, station, due: server.live.clock.now + 70 });
        if (count % 9 === 4) await server.post(`/orders/${id}/cancel`);
        const loaded = count % 5 === 2 && server.live.state.robots.find(({ mission }) => mission?.load === "loaded");
        for (const action of loaded ? ["clear", "enable"] : []) await server.post(`/robots/${loaded.id}/${action}`);
      }
      if (end) await server[end]().then(() => pass(600));
    }
    const all = [...orders.values()];
    const { orders: whole } = await server.get("/shift");
    expect(
      Math.min(whole.late, whole.delivered - whole.late, whole.failed, whole.cancelled, whole.open),
    ).toBeGreaterThan(0);

    const edges = [START - 1000, ...runs.flatMap(({ from, until }) => [from + 1, until - 5, until + 60_000])];
    const moments = [
      ...edges,
      ...Array.from({ length: 12 }, () => START + Math.round(random.uniform() * (Date.now() - START))),
    ];
    for (const from of moments.filter((moment) => moment < Date.now())) {
      for (const until of moments.filter((moment) => moment > from && random.uniform() < 0.3)) {
        const summary = await server.get(`/shift?from=${iso(from)}&until=${iso(until)}`);
        expectOrders(summary, all, from, until);
        const ran = sum(
          runs.map(
            (run) => (Math.max(0, Math.min(until, run.until) - Math.max(from, run.from)) * run.timeScale) / 1000,
          ),
        );
        expect(Math.abs(summary.seconds - ran)).toBeLessThan(0.6);
        // Each of seven activities is rounded.
        for (const { time } of summary.robots) expect(Math.abs(sum(Object.values(time)) - ran)).toBeLessThan(3.6);
      }
    }
  });

  it("cuts the robots' time at the period's edges as the trips' own times do", async () => {
    stopTheClock(START);
    const data = scratchFolder();
    const plant = parsePlant({ ...paperPlant, robots: [{ id: "R1", speed: 1 }] });
    for (const station of ["S1", "S4"]) {
      const server = await startVirtualServer(plant, data);
      await server.post("/orders", { station });
      await pass(station === "S1" ? 20 : 300);
      await server.stop();
    }
    const { get } = await startVirtualServer(plant, data);
    const { trips } = await get("/trips");
    expect(trips).toHaveLength(2);
    for (const [from, until] of [
      [0, 320],
      [2, 3],
      [3, 38],
      [19, 21],
      [37, 100],
      [100, 250],
    ]) {
      const spent = (start, end) =>
        sum(trips.map((trip) => Math.max(0, Math.min(until, trip[end]) - Math.max(from, trip[start]))));
      const busy = {
        loaded: spent("loaded", "arrived"),
        handling: spent("loadStart", "loaded") + spent("arrived", "delivered"),
        empty: spent("delivered", "returned"),
      };
      const idle = until - from - sum(Object.values(busy));
      const { time } = await get(`/shift?from=${from}&until=${until}`);
      expect(time).toEqual({ ...busy, idle, waiting: 0, charging: 0, stopped: 0 });
    }
  });

  it("keeps what a robot did up to a simulated fault that was the last write before a crash", async () => {
    stopTheClock(START);
    const [data, plant] = [scratchFolder(), parsePlant({ ...paperPlant, robots: [{ id: "R1", speed: 1 }] })];
    const { post, crash } = await startVirtualServer(plant, data);
    await pass(10);
    await post("/orders", { station: "S1" });
    await pass(3);
    await post("/faults", { kind: "stop", robot: "R1", from: 1000 });
    const { get } = await crash().then(() => startVirtualServer(plant, data));
    expect(await get("/shift")).toMatchObject({ seconds: 13, time: { idle: 10, handling: 3 } });
  });

  it("stays exact on quarters of an hour once the single changes are forgotten, and says where it is not", async () => {
    stopTheClock(START);
    const data = scratchFolder();
    const first = await startVirtualServer(paperPlant, data);
    await first.post("/simulation", { orderInterval: 150 });
    await pass(3000);
    const periods = [
      "from=2026-03-02T06:00:00Z&until=2026-03-02T06:30:00Z",
      "from=2026-03-02T06:04:00Z&until=2026-03-02T06:20:00Z",
    ];
    const exact = await Promise.all(periods.map((period) => first.get(`/shift?${period}`)));
    await first.stop();
    const { database, close } = openDatabase(data);
    database.exec("DELETE FROM activity_changes WHERE at < 2400");
    close();
    const { get } = await startVirtualServer(paperPlant, data);
    expect(exact[0].time.loaded).toBeGreaterThan(0);
    expect(await get(`/shift?${periods[0]}`)).toEqual(exact[0]);
    const estimated = await get(`/shift?${periods[1]}`);
    expect(estimated).toMatchObject({ isTimeEstimated: true, orders: exact[1].orders });
    expect(Math.abs(sum(Object.values(estimated.time)) - 3 * 960)).toBeLessThan(2);
  });

  it("keeps the time of a robot that has left the plant, and adds none to it", async () => {
    stopTheClock(START);
    const data = scratchFolder();
    const first = await startVirtualServer(paperPlant, data);
    await pass(100).then(first.stop);
    const { get } = await startVirtualServer(
      parsePlant({ ...paperPlant, robots: paperPlant.robots.slice(0, 2) }),
      data,
    );
    await pass(50);
    const idleIn = async (query) => (await get(`/shift?${query}`)).robots.map(({ id, time }) => `${id} ${time.idle}`);
    expect(await idleIn("")).toEqual(["R1 150", "R2 150", "R3 100"]);
    expect(await idleIn("from=110")).toEqual(["R1 40", "R2 40"]);
  });

  it("sums up a long history that was stored without totals, with many orders in one instant", async () => {
    stopTheClock(START);
    const [data, random] = [scratchFolder(), seededRandom(2)];
    const orders = Array.from({ length: 2.5 * ORDERS_A_READING }, (_, index) => {
      const at = 10 * Math.floor(index / 7);
      const closedAt = at + Math.round(400 * random.exponential());
      const [station, robot] = [`S${1 + random.index(2)}`, `R${1 + random.index(2)}`];
      const status = ["failed", "cancelled"][random.index(20)] ?? "delivered";
      const order = {
        number: index + 1,
        id: `O${index}`,
        from: "L1",
        priority: 0,
        failedLoads: 0,
        due: at + 500,
        reason: undefined,
      };
      return { ...order, at, closedAt, station, robot, status, placed: at, closed: closedAt };
    });
    const first = await startVirtualServer(paperPlant, data);
    await pass(30_000);
    await first.live.store.commit({ changes: orders.map((order) => ({ type: "order", order })) });
    const { live, get } = await first.stop().then(() => startVirtualServer(paperPlant, data));
    expectOrders(await get("/shift?from=0"), orders, -1, Infinity);
    const { at } = await live.store.ledger.readingBefore("orders", 10_000);
    for (const [from, until] of [
      [at, at + 10],
      [at - 10, at],
      [100, 17_000],
    ])
      expectOrders(await get(`/shift?from=${from}&until=${until}`), orders, from, until);
  });

  it("lists the alarms that held in the period, and counts only their time within it", async () => {
    stopTheClock(START);
    const { post, get, request } = await startVirtualServer(paperPlant, scratchFolder());
    await post("/faults", { kind: "stop", robot: "R1", from: 100, until: 300 });
    await post("/faults", { kind: "stop", robot: "R2", from: 400 });
    await pass(600);
    const [first, second] = (await get("/shift")).alarms.toReversed().map(({ since, ended }) => ({
      since: (Date.parse(since) - START) / 1000,
      ended: (Date.parse(ended) - START) / 1000,
    }));
    // An alarm may follow its cause by a few seconds.
    expect([first.since, first.ended, second.since].map((time) => 50 * Math.floor(time / 50))).toEqual([100, 300, 400]);
    const during = await get("/shift?from=200&until=500");
    expect(during.alarmCount).toMatchObject({ raised: 1, earlier: 1 });
    expect(during.alarms).toMatchObject([
      { kind: "robot-fault", text: expect.stringContaining("R2"), seconds: Math.round(500 - second.since) },
      { text: expect.stringContaining("R1"), seconds: Math.round(first.ended - 200) },
    ]);
    expect(during.time.stopped).toBe(200);
    expect((await get("/shift?from=150&until=250")).alarms).toEqual([
      expect.not.objectContaining({ ended: expect.anything() }),
    ]);
    expect((await get("/shift?from=360&until=390")).alarms).toEqual([]);
    const rows = parse((await request("GET", "/shift.csv?timeZone=UTC")).body, { columns: true, bom: true });
    expect(rows.at(-1)).toMatchObject({ row: "alarm", from: expect.stringMatching(/^2026-03-02 05:56:4/), until: "" });
  });

  it("is one table as CSV, with local dates, rounded figures, and names that stay text", async () => {
    stopTheClock(START);
    const stations = [{ id: "=SUM(A1)", distance: 31, unloadTime: 5 }];
    const plant = parsePlant({
      loadingStations: paperPlant.loadingStations,
      stations,
      robots: [{ id: "@Żuk, 1", speed: 0.7 }],
    });
    const { post, request } = await startVirtualServer(plant, scratchFolder());
    await post("/orders", { station: "=SUM(A1)" });
    await pass(600);
    const { body, headers } = await request("GET", "/shift.csv?from=2026-03-02T06:45:00+01:00&timeZone=Europe/Warsaw");
    expect(headers["content-disposition"]).toBe('attachment; filename="shift-2026-03-02-06-45.csv"');
    const period = {
      from: "2026-03-02 06:45:00",
      until: "2026-03-02 07:00:00",
      timeZone: "Europe/Warsaw",
      minutes: "10",
    };
    expect(parse(body, { columns: true, bom: true })).toMatchObject([
      { row: "plant", ...period, placed: "1", delivered: "1", open: "0", meanSeconds: "54", loadedMinutes: "0.7" },
      { row: "station", name: "L1", placed: "0", sent: "1", meanSeconds: "" },
      { row: "station", name: "'=SUM(A1)", delivered: "1", p95Seconds: "54" },
      { row: "robot", name: "'@Żuk, 1", delivered: "1", handlingMinutes: "0.2", idleMinutes: "8.4" },
    ]);
  });

  it("says what is wrong with a period, and has nothing to count before the plant's first start", async () => {
    stopTheClock(START);
    const { request, get, post } = await startVirtualServer(paperPlant, scratchFolder());
    await post("/orders", { station: "S1" });
    await pass(60);
    for (const [query, cause] of [
      ["from=yesterday", "from: must be a date and time"],
      ["until=2026-02-30T00:00:00Z", "until: must be a date and time"],
      ["from=30&until=20", "until: is earlier than `from`"],
      ["from=2026-03-01T10:00:00Z&until=2026-03-01T09:00:00Z", "until: is earlier than `from`"],
      ["from=2027-01-01T00:00:00Z", "from: lies in the future"],
      ["from=9999999999", "from: lies in the future"],
      ["timeZone=Mars", 'timeZone: "Mars" is no time zone'],
    ]) {
      const answer = await request("GET", `/shift.csv?${query}`);
      expect([answer.statusCode, answer.json().detail]).toEqual([400, expect.stringContaining(cause)]);
    }
    const nothing = { seconds: 0, orders: { placed: 0, open: 0 }, time: { idle: 0 } };
    expect(await get("/shift?until=2026-03-01T00:00:00Z")).toMatchObject(nothing);
    expect(await get("/shift?until=2030-01-01T00:00:00Z")).toMatchObject({
      until: iso(START + 60_000),
      orders: { placed: 1 },
    });
  });
});
