import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { openSqliteStore } from "../../src/adapters/sqlite/store.ts";
import { savedRobot } from "../../src/dispatch/recovery.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { ALARMS_KEPT } from "../../src/storage/alarms.ts";
import { LESSONS_KEPT } from "../../src/storage/insights.ts";
import { StoreFailure } from "../../src/storage/store.ts";
import { InputError } from "../../src/support/input-error.ts";
import { ROOT, scratchFolder } from "../helpers/processes.ts";
import { electionAt, lacksPostgres, usePostgres } from "./database.ts";

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));
const asStored = (value) => JSON.parse(JSON.stringify(value));
const numbersIn = ({ entries }) => entries.map(({ number }) => number);
const order = (number, more = {}) => ({
  type: "order",
  order: {
    ...{ number, id: `O${number}`, at: number, from: "L1", station: "S1", priority: 0, failedLoads: 0 },
    ...{ status: "queued", wasWithdrawn: false, ...more },
  },
});
const trip = (number) => ({
  type: "trip",
  trip: {
    ...{ order: `O${number}`, robot: "R1", from: "L1", station: "S1" },
    ...{ at: 0, loadStart: 1, delivered: number, returned: number, disturbed: false },
  },
});

describe("SQLite", () =>
  keepsThePortsPromises(async () => {
    const folder = scratchFolder();
    return async (check) => {
      const store = await openSqliteStore(folder, check);
      onTestFinished(() => store.close());
      return store;
    };
  }));

describe.skipIf(lacksPostgres)("PostgreSQL", () => {
  const postgres = usePostgres();
  keepsThePortsPromises(async () => {
    const { url } = await postgres().newDatabase();
    return (check) => electionAt(url)(check);
  });
});

/** `newPlace` gives the way to open one new, empty store, as often as a test likes. */
function keepsThePortsPromises(newPlace) {
  const newStore = async () => (await newPlace())();

  it("gives back all of a factory's run after it is opened again", async () => {
    const open = await newPlace();
    const scenario = await readScenario(join(ROOT, "examples/factory.yaml"));
    const transitions = [];
    const orders = { ...scenario.orders, duration: 1500 };
    runScenario({ ...scenario, orders }, { policy: "adaptive" }, (each) => transitions.push(each));
    const stored = transitions.filter(({ changes }) => changes.length > 0).slice(0, -60);
    const first = await open();
    await first.commit({ plant: modelOf(scenario.plant) });
    for (const { state, changes } of stored) await first.commit({ state, changes });
    await first.close();

    const store = await open();
    const all = (type) => stored.flatMap(({ changes }) => changes.filter((change) => change.type === type));
    const latest = (records, keyOf) => [...new Map(records.map((record) => [keyOf(record), record])).values()];
    const byId = (records) =>
      asStored(latest(records, ({ id }) => id)).sort((one, other) => (one.id < other.id ? -1 : 1));
    const [loaded, { state }] = [await store.load(), stored.at(-1)];
    expect(loaded).toMatchObject({
      now: state.now,
      ordersAccepted: state.ordersAccepted,
      tripsStarted: state.tripsStarted,
    });
    expect(loaded.robots).toEqual(byId(all("robot").map(({ robot }) => savedRobot(robot))));
    expect(loaded.traffic.itineraries).toEqual(
      byId(all("itinerary").map(({ robot, itinerary }) => ({ ...itinerary, id: robot }))),
    );
    expect(loaded.factors).toHaveLength(latest(all("factor"), ({ of, id }) => of + id).length);
    expect(loaded.plant.robots.map(({ id }) => id)).toEqual(state.robots.map(({ id }) => id));
    const everything = { limit: 1000 };
    const records = latest(all("order"), ({ order }) => order.id).map(({ order }) => ({
      ...order,
      isPressing: undefined,
      robotsChanged: undefined,
    }));
    expect((await store.history.findOrders(everything, {})).entries).toMatchObject(asStored(records));
    expect((await store.history.trips(everything)).entries).toEqual(all("trip").map(({ trip }) => trip));
    expect((await store.history.charges(everything)).entries).toEqual(all("charge").map(({ charge }) => charge));
    expect(["trip", "charge", "factor", "itinerary"].filter((type) => all(type).length === 0)).toEqual([]);
  });

  it("stores a commit whole or not at all, and goes on after one that failed", async () => {
    const store = await newStore();
    await store.commit({ changes: [order(1)], events: [{ type: "first", data: {} }] });
    const clash = {
      changes: [trip(1), order(2), order(3, { id: "O1" })],
      events: [{ type: "lost", data: {} }],
      notes: { a: 1 },
    };
    const failure = await store.commit(clash).catch((error) => error);
    expect([failure instanceof StoreFailure, failure.during]).toEqual([true, "writing"]);
    await store.commit({ changes: [order(2, { id: "next" })], events: [{ type: "second", data: {} }] });
    expect((await store.history.findOrders({ limit: 9 }, {})).entries.map(({ id }) => id)).toEqual(["O1", "next"]);
    expect([(await store.history.trips({ limit: 9 })).entries, (await store.load()).notes.size]).toEqual([[], 0]);
    expect((await store.events.after(0, 9)).map(({ type }) => type)).toEqual(["first", "second"]);
  });

  it("keeps every digit of a number and every letter of a text", async () => {
    const store = await newStore();
    const exact = {
      ...{
        id: `'); DROP TABLE orders; -- \\ $1 ? "Żółć" 🚚`,
        at: 0.1 + 0.2,
        priority: -(2 ** 53) + 1,
        notBefore: 5e-324,
      },
      ...{ due: 999999999999.9999, dates: { notBefore: 1797724800123, due: undefined }, reason: "line\nbreak\t" },
      ...{ load: "007", onlyRobot: "null", after: "1e3", wasWithdrawn: true },
    };
    await store.commit({ changes: [order(1, exact)], notes: { [exact.id]: { text: "\0\ud800" } } });
    expect(await store.history.order(exact.id)).toEqual(order(1, exact).order);
    expect((await store.load()).notes.get(exact.id)).toEqual({ text: "\0\ud800" });
    expect(await store.history.order("\0")).toBeUndefined();
    await store.commit({ changes: [order(2, { reason: "a vehicle's \0 words" })] });
    expect((await store.history.order("O2")).reason).toMatch(/^a vehicle's . words$/);
  });

  it("remembers the priority that an order was placed with", async () => {
    const store = await newStore();
    await store.commit({
      changes: [order(1, { priority: 1 }), order(2, { priority: 1 }), order(2, { priority: 2 }), order(3)],
    });
    for (const priority of [5, 6]) await store.commit({ changes: [order(1, { priority }), order(2, { priority })] });
    const found = await store.history.ordersAsPlaced(["O1", "O2", "O3", "none"]);
    const priorities = [...found].map(([id, { order, placedPriority }]) => `${id} ${placedPriority} ${order.priority}`);
    expect(priorities.sort()).toEqual(["O1 1 6", "O2 1 6", "O3 0 0"]);
  });

  it("pages through more orders than one statement takes, in both directions and by status", async () => {
    const { history, commit } = await newStore();
    await commit({ changes: many(1300, (number) => order(number, { status: number % 100 ? "queued" : "failed" })) });
    expect((await history.ordersAsPlaced(many(1400, (number) => `O${number}`))).size).toBe(1300);
    const [newest, last] = [
      { limit: 2, sort: "newest" },
      { limit: 2, cursor: 1298 },
    ];
    expect(await history.findOrders(newest, {})).toMatchObject({ entries: [{ id: "O1300" }, {}], next: 1299 });
    expect(await history.findOrders(last, {})).toMatchObject({ entries: [{}, { id: "O1300" }], next: undefined });
    expect(numbersIn(await history.findOrders({ ...newest, cursor: 300 }, { status: "failed" }))).toEqual([200, 100]);
  });

  it("searches for text as it is, and ignores the case of plain Latin letters alone", async () => {
    const { history, commit } = await newStore();
    const ids = ["100%", "a_b", "aXb", "Über", "!x", "back\\slash"];
    await commit({ changes: [...ids.map((id, index) => order(index + 1, { id })), order(7, { robot: "Fork" })] });
    const found = async (search) => numbersIn(await history.findOrders({ limit: 9 }, { search }));
    const searches = ["%", "_", "AxB", "ÜBER", "über", "!", "\\", "fOR", "\0", "l1"];
    expect(await Promise.all(searches.map(found))).toEqual([
      [1],
      [2],
      [3],
      [4],
      [],
      [5],
      [6],
      [7],
      [],
      many(7, Number),
    ]);
  });

  it("gives the latest trips back to a time, and no more than asked", async () => {
    const { history, commit } = await newStore();
    const aborted = { order: "O1", robot: "R1", sent: 1, returned: 2 };
    await commit({ changes: [...many(300, trip), { type: "aborted-trip", trip: aborted }] });
    const returns = async (time, most) =>
      (await history.tripsReturnedAfter(time, most)).map(({ returned }) => returned);
    expect(await returns(100, 1000)).toEqual(many(200, (back) => 301 - back));
    expect([(await returns(-1, 150)).length, (await returns(-1, 1000)).length, await returns(300, 5)]).toEqual([
      150,
      300,
      [],
    ]);
    expect([await history.abortedTripsReturnedAfter(1, 5), await history.abortedTripsReturnedAfter(2, 5)]).toEqual([
      [aborted],
      [],
    ]);
  });

  it("resumes a stream of events only from one that it has", async () => {
    const { events, commit } = await newStore();
    expect([await events.lastId(), await events.after(0, 9)]).toEqual([0, []]);
    await commit({ events: many(3, (number) => ({ type: "order", data: { number } })) });
    expect(await events.after(1, 1)).toEqual([{ id: 2, type: "order", json: '{"number":2}' }]);
    expect([await events.lastId(), await events.after(3, 9)]).toEqual([3, []]);
    for (const unknown of [4, -1, 1.5, Number.NaN, 1e30]) expect(await events.after(unknown, 9)).toBeUndefined();
  });

  it("records a lesson with the delay before it, keeps only the latest, and unlearns", async () => {
    const store = await newStore();
    const pair = { robot: "R1", station: "S1" };
    const lesson = (delay) => ({ at: delay, ...pair, delay, robotFactor: 1, routeFactor: 2 });
    await store.commit({ lessons: many(LESSONS_KEPT, () => ({ ...lesson(0), robot: "R2" })), changes: [trip(1)] });
    for (const seconds of [3.5, 5])
      await store.commit({ lessons: [lesson(seconds)], changes: [{ type: "delay", ...pair, seconds }] });
    const lessons = await store.insights.latestLessons(2 * LESSONS_KEPT);
    expect([lessons.length, lessons.at(-1)]).toEqual([LESSONS_KEPT, { ...lesson(5), delayBefore: 3.5 }]);
    expect((await store.load()).delays).toEqual([{ ...pair, seconds: 5 }]);
    await store.commit({
      changes: [{ type: "delay-forgotten", ...pair }],
      choices: new Map([[1, { policy: "fifo" }]]),
    });
    expect([(await store.load()).delays, (await store.insights.latestLessons(1))[0].robot]).toEqual([[], "R2"]);
    expect([await store.insights.choiceFor(1), await store.insights.choiceFor(2)]).toEqual([
      { policy: "fifo" },
      undefined,
    ]);
    await store.unlearn();
    expect(await store.insights.latestLessons(1)).toEqual([]);
    expect((await store.history.trips({ limit: 1 })).entries).toMatchObject([{ disturbed: true }]);
  });

  it("replaces and forgets notes, closures, clock marks and faults", async () => {
    const store = await newStore();
    const closure = (id, isClosed) => ({ type: "closure", closure: { id, between: ["a", "b"] }, isClosed });
    const mark = (unixMs) => ({ plantTime: 2.5, unixMs, timeScale: 1 });
    await store.commit({
      notes: { a: 1, b: 2 },
      changes: ["b", "C", "a"].map((id) => closure(id, true)),
      clockMark: mark(1),
    });
    await store.commit({
      notes: { a: undefined, b: 3 },
      changes: [closure("a", true), closure("a", false)],
      clockMark: mark(2),
    });
    await store.removeFault((await store.addFault({ kind: "stop" })).id);
    expect(await store.addFault({ kind: "wear" })).toEqual({ id: 2, kind: "wear" });
    const { notes, traffic, clockMarks, faults } = await store.load();
    expect([[...notes], traffic.closures.map(({ id }) => id)]).toEqual([[["b", 3]], ["C", "b"]]);
    expect([clockMarks, faults]).toEqual([[mark(2)], [{ id: 2, kind: "wear" }]]);
  });

  it("keeps the alarms that hold however old they are, and the ended ones for a while", async () => {
    const store = await newStore();
    const [old, ended, late] = [
      { number: 1, since: 1 },
      { number: 2, since: 2, endedAt: 3 },
      { number: ALARMS_KEPT + 2, since: 9 },
    ];
    const notices = many(2, (number) => ({ number, body: {}, attempts: 0 }));
    await store.commit({
      alarms: { alarms: [old, { number: 2, since: 2 }], failedOrders: [{ id: "a" }, { id: "b" }], notices },
    });
    await store.commit({ alarms: { alarms: [ended], settledOrders: ["a"], settledNotices: [1] } });
    expect([await store.history.alarmsDuring(3, 4), await store.history.alarmsDuring(4, 5)]).toEqual([
      [old, ended],
      [old],
    ]);
    await store.commit({ alarms: { alarms: [late] } });
    expect(await store.history.alarmsDuring(-Infinity, Infinity)).toEqual([old, late]);
    expect((await store.load()).alarms).toEqual({
      holding: [old, late],
      raised: late.number,
      failedOrders: [{ id: "b" }],
      notices: [notices[1]],
    });
  });

  it("answers the ledger's questions, with a span's start left out and its end counted", async () => {
    const { ledger, commit } = await newStore();
    const reading = (at) => ({ meter: "orders", at, totals: { at } });
    const activityChanges = many(4, (at) => ({
      at,
      robot: "R1",
      activity: "idle",
      place: at === 3 ? "mill" : undefined,
    }));
    const changes = many(4, (number) => order(number, { status: "delivered", closedAt: number + 0.5 }));
    await commit({ changes, activityChanges, readings: [reading(1), reading(3), { ...reading(2), meter: "robots" }] });
    const span = { after: 1, until: 3 };
    expect([await ledger.readingBefore("orders", 2), await ledger.readingAfter("orders", 1)]).toEqual([
      reading(1),
      reading(3),
    ]);
    expect(await ledger.ordersPlaced(span)).toEqual([{ station: "S1", count: 2 }]);
    expect((await ledger.ordersClosed(span)).map(({ closedAt }) => closedAt)).toEqual([1.5, 2.5]);
    expect([await ledger.timeOfOrdersAfter(1, 2), await ledger.timeOfOrdersAfter(1, 9)]).toEqual([2.5, undefined]);
    expect([await ledger.activityChanges(span, 1), await ledger.firstActivityChange()]).toEqual([
      [activityChanges[2]],
      1,
    ]);
  });

  it("shows whose data it holds, and stays as it is when that is refused", async () => {
    const open = await newPlace();
    const first = await open();
    await first.commit({ changes: [order(1)], notes: { robots: "real" } });
    await first.close();
    const refuse = ({ note, plant }) => {
      throw new InputError(`${note("robots")} robots at ${plant.loadingStations}`);
    };
    await expect(open(refuse)).rejects.toThrow(/: real robots at L1$/);
    expect(await (await open()).history.order("O1")).toEqual(order(1).order);
  });
}
