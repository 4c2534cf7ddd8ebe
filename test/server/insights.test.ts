import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { MIGRATIONS } from "../../src/adapters/sqlite/migrations.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { tablesIn } from "../helpers/tables.ts";

const STANDSTILL = 0.001;

async function deliverAll({ post, get }, orders) {
  for (const order of orders) {
    await post("/orders", order);
    await eventually(async () => expect((await get("/schedule")).running).toEqual([]));
  }
}

describe("why this robot", () => {
  it("keeps the delivery that was predicted with each robot, across a restart", async () => {
    const server = await startServer({ timeScale: STANDSTILL });
    await server.post("/orders", { id: "A", station: "S1" });
    await server.stop();
    const { choice } = await (await startServer({ data: server.data })).get("/orders/A/choice");
    expect(choice).toMatchObject({ policy: "adaptive", candidates: 3 });
    // 5 s to load, 30 m at 1, 0.75 and 0.5 m/s, and 5 s to unload.
    expect(choice.alternatives.map(({ robot, chosen, delivered }) => [robot, chosen, delivered - choice.at])).toEqual([
      ["R1", true, expect.closeTo(40)],
      ["R2", false, expect.closeTo(50)],
      ["R3", false, expect.closeTo(70)],
    ]);
  });

  it("keeps only the best few of a large fleet, and none for an order without a robot", async () => {
    const plant = scratchFile("plant.json", {
      loadingStations: [{ id: "L1", loadTime: 5 }],
      stations: [{ id: "S1", distance: 30, unloadTime: 5 }],
      robots: Array.from({ length: 100 }, (_, index) => ({ id: `R${index}`, speed: 1 })),
    });
    const { post, get, call } = await startServer({ args: [plant], timeScale: STANDSTILL });
    await post("/orders", { id: "A", station: "S1" });
    await post("/orders", { id: "B", station: "S1" });
    const { choice } = await get("/orders/A/choice");
    expect([choice.candidates, choice.alternatives.length]).toEqual([100, 8]);
    expect(await get("/orders/B/choice")).toEqual({ choice: null });
    expect((await call("GET", "/orders/C/choice")).status).toBe(404);
  });
});

describe("the schedule", () => {
  it("lists open orders in turn, and plans each waiting one for the time that its eta gives", async () => {
    const { post, get } = await startServer({ timeScale: STANDSTILL });
    for (const [id, priority] of [
      ["A", 0],
      ["B", 0],
      ["C", 1],
    ])
      await post("/orders", { id, priority, station: "S1" });
    const { open, orders, running, planned } = await get("/schedule");
    expect([open, orders.map(({ id }) => id)]).toEqual([3, ["A", "C", "B"]]);
    expect(planned.map(({ order, delivered }) => [order, delivered])).toEqual(
      orders.slice(1).map(({ id, eta }) => [id, eta]),
    );
    expect((await get("/schedule?limit=1")).orders).toHaveLength(2);
    const [trip] = running;
    expect(trip).toMatchObject({ order: "A", stage: "loading", overdue: false });
    expect([trip.due - trip.since, trip.returned - trip.since]).toEqual([expect.closeTo(5), expect.closeTo(70)]);
  });
});

describe("statistics", () => {
  it("sum up the deliveries of a period, and nothing before it", async () => {
    const server = await startServer();
    await deliverAll(server, [{ station: "S1" }, { station: "S2" }]);
    const all = await server.get("/statistics?seconds=1000000000");
    expect(all).toMatchObject({ from: 0, deliveries: 2, mean: expect.closeTo(37.5), p95: expect.closeTo(39.75) });
    expect(all.perHour).toBeCloseTo(7200 / all.until);
    expect(all.robots[0]).toEqual({ id: "R1", deliveries: 2, utilisation: expect.closeTo(130 / all.until, 6) });
    expect(all.parts.reduce((sum, part) => sum + part.deliveries, 0)).toBe(2);
    expect(await server.get("/statistics?seconds=1")).toMatchObject({ deliveries: 0, perHour: 0 });
  });

  it("count a robot as busy from being sent, while it drives empty and on a trip that is cancelled", async () => {
    const plant = scratchFile("plant.json", {
      loadingStations: [
        { id: "L1", loadTime: 5 },
        { id: "near", loadTime: 5, distance: { L1: 40 } },
        { id: "far", loadTime: 5, distance: { L1: 90_000, near: 90_000 } },
      ],
      stations: [{ id: "S1", unloadTime: 5, distance: { L1: 30, near: 30, far: 90_000 } }],
      robots: [{ id: "R1", speed: 1, home: "L1" }],
    });
    const server = await startServer({ args: [plant, "--policy", "fifo"] });
    const { get, post } = server;
    const busy = async () => {
      const { robots, until } = await get("/statistics?seconds=1000000000");
      return { seconds: robots[0].utilisation * until, until };
    };
    await deliverAll(server, [{ from: "near", station: "S1" }]);
    expect((await busy()).seconds).toBeCloseTo(110);

    await post("/orders", { id: "A", from: "far", station: "S1" });
    const [{ sent, stage }] = (await get("/schedule")).running;
    const { seconds, until } = await busy();
    expect([stage, seconds]).toEqual(["sent", expect.closeTo(110 + until - sent)]);

    await post("/orders/A/cancel");
    await eventually(async () => expect((await get("/schedule")).running).toEqual([]));
    const [trip] = (await get("/schedule/aborted?seconds=1000000000")).trips;
    expect(trip).toMatchObject({ order: "A", robot: "R1", sent });
    expect((await busy()).seconds).toBeCloseTo(110 + trip.returned - sent);
  });
});

describe("the history of the estimates", () => {
  it("leads from nothing to the present delay matrix", async () => {
    const server = await startServer();
    for (const robot of ["R2", "R3"]) await server.post(`/robots/${robot}/disable`);
    await server.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
    await deliverAll(server, [{ station: "S1" }, { station: "S1" }]);
    const { changes } = await server.get("/estimates/history");
    const [{ seconds }] = (await server.get("/status")).estimates.delays;
    expect(changes).toMatchObject([
      { robot: "R1", station: "S1", delayBefore: 0, delay: expect.closeTo(18) },
      { delayBefore: changes[0].delay, delay: seconds },
    ]);
  });

  it("tells a delay that was measured as 0 from an unknown one, across a restart", async () => {
    const server = await startServer();
    await deliverAll(server, [{ station: "S2" }, { station: "S2" }]);
    const { changes, measured } = await server.get("/estimates/history");
    expect((await server.get("/status")).estimates.delays).toEqual([]);
    expect(measured).toEqual([{ robot: "R1", station: "S2", since: changes[0].at }]);
    await server.stop();
    expect((await (await startServer({ data: server.data })).get("/estimates/history")).measured).toEqual(measured);
  });
});

describe("searching orders", () => {
  it("finds part of an ID, a place or a robot, takes no character as a wildcard, and exports the same", async () => {
    const { post, get, address } = await startServer({ timeScale: STANDSTILL });
    for (const [id, station] of [
      ["Pallet-1", "S1"],
      ["=100%", "S2"],
      ["pallet-2", "S2"],
    ])
      await post("/orders", { id, station });
    const found = async (query) => (await get(`/orders?${query}`)).orders.map(({ id }) => id);
    expect(await found("search=PALLET&sort=newest")).toEqual(["pallet-2", "Pallet-1"]);
    expect(await found("search=%25")).toEqual(["=100%"]);
    expect(await found("search=r1")).toEqual(["Pallet-1"]);
    expect(await found("search=pallet&status=queued")).toEqual(["pallet-2"]);
    const csv = await (await fetch(`${address}/api/v1/orders.csv?search=S2`)).text();
    expect(parse(csv, { columns: true })).toMatchObject([{ id: "'=100%", status: "queued" }, { id: "pallet-2" }]);
  });

  it.each(["oldest", "newest"])("goes through a long history in steps and misses nothing, %s first", async (sort) => {
    const database = openSqlite(":memory:")
      .exec(MIGRATIONS.join(";"))
      .exec(`
      WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < 60001)
      INSERT INTO orders (number, id, at, loading_station, station, priority, failed_loads, status)
      SELECT n, 'O' || n, n, 'L1', iif(n % 20000 < 3, 'rare', 'S1'), 0, 0, 'delivered' FROM counter`);
    const pages = [];
    do {
      const request = { limit: 100, sort, cursor: pages.at(-1)?.next };
      pages.push(tablesIn(database).history.findOrders(request, { search: "rare" }));
    } while (pages.at(-1).next !== undefined);
    const numbers = [1, 2, 20000, 20001, 20002, 40000, 40001, 40002, 60000, 60001];
    expect(pages).toHaveLength(4);
    expect(pages.flatMap(({ entries }) => entries.map(({ number }) => number))).toEqual(
      sort === "newest" ? numbers.toReversed() : numbers,
    );
  });
});
