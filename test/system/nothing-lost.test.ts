import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { waitingFor } from "../../src/dispatch/waiting.ts";
import { modelOf, parsePlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { World } from "./world.ts";

const SEEDS = Number(process.env.SEEDS ?? 400);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const TROUBLE_ENDS = 400;
const RETRY_SECONDS = 15;

function randomPlant(random) {
  const some = (most, prefix, make) =>
    Array.from({ length: 1 + random.index(most) }, (_, index) => ({ id: `${prefix}${index}`, ...make() }));
  const loadingStations = some(2, "L", () => ({ loadTime: random.index(8) }));
  return parsePlant({
    loadingStations,
    stations: some(3, "S", () => ({ distance: random.index(30), unloadTime: random.index(8) })),
    robots: some(3, "R", () => ({
      speed: 0.5 + random.index(4) / 2,
      home: `L${random.index(loadingStations.length)}`,
    })),
    callBoxes: [{ id: "box" }],
  });
}

function everyWaitHasAReason(dispatcher, state) {
  const waiting = [...state.queue.first(state.queue.size), ...state.robots.flatMap(({ booked }) => booked ?? [])];
  for (const { id } of waiting)
    assert.match(waitingFor(dispatcher, state, id) ?? "", /^(a robot|robot|loading|station|its turn)/);
}

/** Callers act at random times, and ask again until they get an answer. */
function addCallers(world, model, random) {
  const acknowledged = new Set();
  const askedToCancel = new Set();
  const pick = ({ ids }) => ids[random.index(ids.length)];
  const insist = (at, attempt) =>
    world.clock.schedule(at, () => attempt() || insist(world.clock.now + RETRY_SECONDS, attempt));
  const sometime = () => random.uniform() * TROUBLE_ENDS * 0.8;

  for (let count = 2 + random.index(8); count > 0; count--) {
    const [id, at] = [`O${count}`, sometime()];
    const order = {
      id,
      from: pick(model.loadingStations),
      station: pick(model.stations),
      priority: random.index(3) - 1,
    };
    const isPlaced = () => world.store.history.order(id) || world.request({ type: "order-placed", order });
    insist(at, () => world.loop && isPlaced() && acknowledged.add(id));
    const cancel = () => askedToCancel.add(id) && world.request({ type: "cancel-requested", order: id });
    if (random.uniform() < 0.3) insist(at + random.uniform() * 60, cancel);
  }
  for (const [press, button] of [1, 2, 1, 2].entries()) {
    const orderId = `P${press}`;
    world.clock.schedule(sometime(), () => {
      const answer = world.request({ type: "button-pressed", box: "box", button, orderId });
      if (button === 2 && answer && !answer.refusal) acknowledged.add(orderId);
    });
  }
  const robot = pick(model.robots);
  world.clock.schedule(sometime(), () => world.request({ type: "service-changed", robot, inService: false }));
  insist(TROUBLE_ENDS, () => world.request({ type: "service-changed", robot, inService: true }));
  return { acknowledged, askedToCancel };
}

function randomFaults(model, random) {
  return model.robots.ids.flatMap((robot) => {
    const from = random.uniform() * TROUBLE_ENDS * 0.7;
    const period = { robot, from, until: from + 1 + random.uniform() * (TROUBLE_ENDS - from) };
    return [
      [],
      { kind: "slowdown", factor: 0.3, ...period },
      { kind: "stop", reported: random.uniform() < 0.5, ...period },
    ][random.index(3)];
  });
}

function runSeed(seed) {
  const random = seededRandom(seed);
  const model = modelOf(randomPlant(random));
  const world = new World(model, random, {
    faults: randomFaults(model, random),
    troubleEnds: TROUBLE_ENDS,
    afterEachStep: everyWaitHasAReason,
  });
  try {
    const { acknowledged, askedToCancel } = addCallers(world, model, random);
    const isAtRest = ({ queue, robots }) => queue.size === 0 && robots.every(({ trip, booked }) => !trip && !booked);
    world.runTo(TROUBLE_ENDS + 130);
    while (!isAtRest(world.loop.state) && world.clock.now < 20_000) world.runTo(world.clock.now + 100);

    const orders = world.store.history.findOrders({ limit: 1000 }).entries;
    const trips = world.store.history.trips({ limit: 1000 }).entries;
    for (const id of acknowledged)
      assert.ok(
        orders.some((order) => order.id === id),
        `${id} was lost`,
      );
    for (const { id, status } of orders) {
      assert.ok(status === "delivered" || (status === "cancelled" && askedToCancel.has(id)), `${id} is ${status}`);
      const expected = status === "delivered" ? 1 : 0;
      assert.equal(world.unloadings.get(id) ?? 0, expected, `the unloadings of ${id}, which is ${status}`);
      assert.equal(trips.filter(({ order }) => order === id).length, expected, `the recorded trips of ${id}`);
    }
    assert.equal(world.loop.state.callBoxes[0].order, undefined, "the box is still locked");
    return {
      crashes: world.crashes,
      cancelled: orders.filter(({ status }) => status === "cancelled").length,
      delivered: trips.length,
    };
  } finally {
    world.end();
  }
}

it("no acknowledged order is lost or carried twice, none waits without a reason, and all end", {
  timeout: 0,
}, async () => {
  const totals = { crashes: 0, cancelled: 0, delivered: 0 };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    try {
      for (const [name, count] of Object.entries(runSeed(seed))) totals[name] += count;
    } catch (error) {
      throw new Error(`Seed ${seed} failed; FIRST_SEED=${seed} SEEDS=1 repeats it. ${error.message}`, { cause: error });
    }
    if (seed % 100 === 0) await setImmediate();
  }
  console.log(`${SEEDS} seeds:`, totals);
  if (SEEDS >= 100) expect(Math.min(...Object.values(totals))).toBeGreaterThan(SEEDS / 5);
});
