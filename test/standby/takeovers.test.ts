import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { seededRandom } from "../../src/support/random.ts";
import { scratchFile } from "../helpers/processes.ts";
import { oneLane } from "../traffic/plants.ts";
import { overhear, startBroker } from "../vda5050/brokers.ts";
import { startVirtualVehicle, TIME_LAPSE, watchGaps } from "../vda5050/virtual-vehicles.ts";
import { ageLease, LONG_LEASE, lacksPostgres, serveOn, usePostgres } from "./database.ts";
import { startRelay } from "./relay.ts";

const TAKEOVERS = Number(process.env.TAKEOVERS ?? 4);
const LEASE = Number(process.env.LEASE ?? 3);
const MOST_OPEN = 8;
const patiently = (check) => vi.waitFor(check, { timeout: 100_000, interval: 100 });

/** A server with a network of its own to the database and to the broker. */
async function startSeat(file, database, postgres, broker, lease = LEASE) {
  const [toDatabase, toBroker] = [await startRelay(postgres.port), await startRelay(broker.port)];
  const options = { args: [file, "--fleet", `mqtt://127.0.0.1:${toBroker.port}`], timeScale: TIME_LAPSE, lease };
  const seat = { toDatabase, toBroker, isAway: false };
  seat.start = async () => {
    seat.server = await serveOn(database.urlAt(toDatabase.port), options);
  };
  seat.leads = async () => !seat.isAway && (await seat.server.health().catch(() => ({}))).role === "leader";
  await seat.start();
  return seat;
}

/** Each makes the leader fail, and returns the way to mend that once the other server has taken over. */
const MISHAPS = {
  async killed(seat) {
    await seat.server.stop("SIGKILL");
    return seat.start;
  },
  frozen(seat) {
    seat.isAway = true;
    seat.server.child.kill("SIGSTOP");
    return () => {
      seat.server.child.kill("SIGCONT");
      seat.isAway = false;
    };
  },
  "cut off from the database"({ toDatabase }, random) {
    toDatabase.set(random.index(2) ? "cut" : "held");
    return () => toDatabase.set("open");
  },
  async "killed with its last messages held up"(seat) {
    seat.toBroker.set("held");
    await sleep(300);
    await seat.server.stop("SIGKILL");
    return () => {
      seat.toBroker.set("open");
      return seat.start();
    };
  },
};

/** Each order has a load of its own, which tells it from the others. Every other one has an ID too, and is repeated. */
function startCaller(seats, random, countDrops) {
  const caller = { acknowledged: [], refused: [], inDoubt: [], isCalling: true };
  const offer = async (order) => {
    const { server, isAway } = seats[random.index(seats.length)];
    const answer = isAway
      ? { status: 503, body: { detail: "" } }
      : await server.post("/orders", order).catch(() => undefined);
    if (answer?.status === 200 || answer?.status === 201) return "acknowledged";
    expect(answer?.status ?? 503, JSON.stringify(answer?.body)).toBe(503);
    return answer && !/not known/.test(answer.body.detail) ? "refused" : "inDoubt";
  };
  const place = async (number) => {
    const from = random.index(6);
    const order = { from: `S${from}`, station: `S${(from + 1 + random.index(5)) % 6}`, load: `load ${number}` };
    const named = number % 2 === 0 ? { ...order, id: `order ${number}` } : order;
    let outcome = await offer(named);
    for (; named.id && outcome !== "acknowledged"; await sleep(50)) outcome = await offer(named);
    caller[outcome].push(order.load);
  };
  const call = async (first) => {
    for (let number = first; caller.isCalling; await sleep(50)) {
      if (caller.acknowledged.length - countDrops() < MOST_OPEN) await place(number++);
    }
  };
  return Object.assign(caller, { done: Promise.all([call(0), call(1e6), call(2e6 + 1)]) });
}

async function allOf(server, records) {
  const all = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await server.get(`/${records}?limit=1000&cursor=${cursor}`);
    all.push(...page[records]);
    cursor = page.next;
  }
  return all;
}

describe.skipIf(lacksPostgres)("two servers with vehicles under traffic control", () => {
  const postgres = usePostgres();

  it(`lose and double no order, and keep the clearance, through ${TAKEOVERS} takeovers and restarts of PostgreSQL`, {
    timeout: 200_000 + 60_000 * TAKEOVERS,
  }, async () => {
    const [plant, random] = [oneLane(4), seededRandom(Number(process.env.FIRST_SEED ?? 1))];
    const [file, database, broker] = [
      scratchFile("plant.json", plant),
      await postgres().newDatabase(),
      await startBroker(),
    ];
    const adapterOptions = { tickRate: 50 };
    const vehicles = await Promise.all(
      plant.robots.map((robot) => startVirtualVehicle(broker.url, plant, robot, { adapterOptions })),
    );
    const gaps = watchGaps(vehicles);
    const drops = () => vehicles.flatMap((vehicle) => vehicle.drops);
    const seats = [
      await startSeat(file, database, postgres(), broker),
      await startSeat(file, database, postgres(), broker),
    ];
    const caller = startCaller(seats, random, () => drops().length);
    const leaderAtWork = async () => {
      const before = drops().length;
      await patiently(() => expect(drops().length).toBeGreaterThan(before));
      await sleep(random.uniform() * 500);
      return patiently(async () => {
        const roles = await Promise.all(seats.map((seat) => seat.leads()));
        expect(roles).toContain(true);
        return seats[roles.indexOf(true)];
      });
    };

    const [mishaps, counts] = [Object.entries(MISHAPS), { "PostgreSQL restarted": 0 }];
    for (let takeover = 0; takeover < TAKEOVERS; takeover++) {
      const [name, strike] = mishaps[takeover % mishaps.length];
      const leader = await leaderAtWork();
      const mend = await strike(leader, random);
      await patiently(async () => expect(await seats.find((seat) => seat !== leader).leads()).toBe(true));
      expect(await leader.leads()).toBe(false);
      await leaderAtWork();
      await mend();
      counts[name] = (counts[name] ?? 0) + 1;
      if (takeover % mishaps.length !== 1) continue;
      await leaderAtWork();
      await postgres().halt(counts["PostgreSQL restarted"]++ % 2 === 0 ? "crash" : "cleanly");
      await sleep(random.uniform() * 1000 * LEASE);
      await postgres().resume();
    }
    await leaderAtWork();
    caller.isCalling = false;
    await caller.done;

    const [orders, trips] = await patiently(async () => {
      const { server } = (await seats[0].leads()) ? seats[0] : seats[1];
      const stored = await allOf(server, "orders");
      expect(stored.filter(({ status }) => status !== "delivered")).toEqual([]);
      return [stored, await allOf(server, "trips")];
    });
    const loads = orders.map(({ load }) => load);
    expect(loads.filter((load) => !caller.inDoubt.includes(load)).sort()).toEqual(caller.acknowledged.toSorted());
    expect([new Set(loads).size, trips.length]).toEqual([orders.length, orders.length]);
    expect(drops().sort()).toEqual(orders.map(({ station }) => station.toLowerCase()).sort());
    expect(vehicles.reduce((sum, { picks }) => sum + picks, 0)).toBe(orders.length);
    expect(gaps.looks).toBeGreaterThan(10 * orders.length);
    expect(gaps.least).toBeGreaterThanOrEqual(plant.traffic.clearance);
    const [{ terms }] = await postgres().query(database.name, "SELECT max(number) AS terms FROM tropifleet.terms");
    expect(terms).toBeGreaterThan(TAKEOVERS);
    const [refused, inDoubt] = [caller.refused.length, caller.inDoubt.length];
    console.log({ ...counts, terms, delivered: orders.length, refused, inDoubt, leastGap: gaps.least });
  });

  it("let no late message of the old leader reach a vehicle, and a standby never connects", async () => {
    const plant = oneLane(1);
    const [file, database, broker] = [
      scratchFile("plant.json", plant),
      await postgres().newDatabase(),
      await startBroker(),
    ];
    const [vehicle, heard] = [
      await startVirtualVehicle(broker.url, plant, plant.robots[0]),
      await overhear(broker.url, "order"),
    ];
    const [old, next] = [
      await startSeat(file, database, postgres(), broker, LONG_LEASE),
      await startSeat(file, database, postgres(), broker, LONG_LEASE),
    ];
    await patiently(async () => expect((await old.server.get("/status")).links[0].detail).toMatch(/1 of 1/));
    let heldOrders = 0;
    old.toBroker.set("held");
    old.toBroker.intercept = (bytes) => {
      if (bytes.includes('"orderUpdateId"')) heldOrders++;
    };
    await patiently(async () =>
      expect((await old.server.post("/orders", { id: "o", from: "S0", station: "S1" })).status).toBeLessThan(300),
    );
    await patiently(() => expect(heldOrders).toBeGreaterThan(0));
    expect([heard.length, next.toBroker.connections]).toEqual([0, 0]);
    await old.server.stop("SIGKILL");
    await ageLease(postgres(), database);
    await patiently(async () => expect((await next.server.get("/orders/o")).status).toBe("delivered"));

    old.toBroker.set("open");
    await next.server.post("/orders", { id: "later", from: "S2", station: "S3" });
    await patiently(() => expect(vehicle.drops).toEqual(["s1", "s3"]));
    const orderIds = heard.map(({ message }) => message.orderId).filter((id, index, all) => id !== all[index - 1]);
    expect(orderIds).toEqual([...new Set(orderIds)]);
  });
});
