import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { queuedCount } from "../../src/dispatch/state.ts";
import { waitingFor } from "../../src/dispatch/waiting.ts";
import { modelOf, POLICY_NAMES, parsePlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomFaults, randomHall, randomOrders } from "../helpers/random-halls.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { simulatedRobots, vehicles } from "./fleets.ts";
import { World } from "./world.ts";

const SEEDS = Number(process.env.SEEDS ?? 400);
/** A run through the adapter costs about as much as this many of the core alone. */
const COST_OF_VEHICLES = 5;
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const TROUBLE_ENDS = 400;
const RETRY_SECONDS = 15;

function randomPaperPlant(random) {
  const some = (most, prefix, make) =>
    Array.from({ length: 1 + random.index(most) }, (_, index) => ({ id: `${prefix}${index}`, ...make() }));
  const loadingStations = some(2, "L", () => ({ loadTime: random.index(8) }));
  return {
    loadingStations,
    stations: some(3, "S", () => ({ distance: random.index(30), unloadTime: random.index(8) })),
    robots: some(3, "R", () => ({
      speed: 0.5 + random.index(4) / 2,
      home: `L${random.index(loadingStations.length)}`,
    })),
  };
}

function everyWaitHasAReason(dispatcher, state) {
  // The policy is about to be asked, in this very instant.
  if (state.decideAt <= state.now) return;
  const waiting = [
    ...state.queue.first(Infinity),
    ...state.deferred.all(),
    ...state.robots.flatMap(({ booked }) => booked ?? []),
  ];
  for (const { id } of waiting)
    assert.match(
      waitingFor(dispatcher, state, id) ?? "",
      /^(a robot|robot|loading|station|its turn|its booked time|order .* to be delivered)/,
    );
}

/** Callers act at random times, and ask again until they get an answer. */
function addCallers(world, model, orders, random) {
  const acknowledged = new Set();
  const askedToCancel = new Set();
  const pick = ({ ids }) => ids[random.index(ids.length)];
  const insist = (at, attempt) =>
    world.clock.schedule(at, () => attempt() || insist(world.clock.now + RETRY_SECONDS, attempt));
  const sometime = () => random.uniform() * TROUBLE_ENDS * 0.8;

  for (const { at, ...order } of orders) {
    const { id, after } = order;
    const { history } = world.store;
    const place = (predecessor) =>
      (predecessor || !after) && world.request({ type: "order-placed", order, predecessor });
    const isPlaced = () => history.order(id) || place(after && history.order(after));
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

/** Every other plant keeps to the paper, so that its policies take their turns too. Vehicles need a layout. */
function worldOf(seed, fleet) {
  const random = seededRandom(seed);
  const isPaper = fleet === simulatedRobots && seed % 2 === 0;
  const plant = isPaper ? randomPaperPlant(random) : randomHall(random, { needsLayout: fleet === vehicles });
  const model = modelOf(parsePlant({ ...plant, callBoxes: [{ id: "box" }] }));
  const listed = randomOrders(random, plant, 2 + random.index(8), TROUBLE_ENDS * 0.8);
  const orders = isPaper
    ? listed.map(({ id, at, from, station, priority }) => ({ id, at, from, station, priority }))
    : listed;
  const faults = randomFaults(random, model.robots.ids, TROUBLE_ENDS);
  const world = new World(model, random, {
    openFleet: (parts) => fleet(parts, faults),
    policies: isPaper ? POLICY_NAMES : LIVE_POLICIES,
    troubleEnds: TROUBLE_ENDS,
    afterEachStep: everyWaitHasAReason,
  });
  return { world, ...addCallers(world, model, orders, random) };
}

function checkOrder({ world, askedToCancel }, { id, status, reason, notBefore = 0, after }, trips) {
  const isCancelled = (order) =>
    askedToCancel.has(order) || (order && isCancelled(world.store.history.order(order).after));
  assert.ok(status === "delivered" || (status === "cancelled" && isCancelled(id)), `${id} is ${status}: ${reason}`);
  const actions = world.actions.get(id) ?? [];
  const done = actions.map(({ step }) => step).join(" ");
  assert.ok(
    (status === "delivered" ? ["pick drop"] : ["", "pick return"]).includes(done),
    `${id} is ${status} after: ${done}`,
  );
  assert.equal(
    trips.filter(({ order }) => order === id).length,
    Number(status === "delivered"),
    `the recorded trips of ${id}`,
  );
  if (done === "") return;
  const drop = after ? world.actions.get(after)?.find(({ step }) => step === "drop") : { at: 0 };
  assert.ok(actions[0].at >= Math.max(notBefore, drop?.at ?? Infinity), `${id} was loaded too early`);
}

function runSeed(seed, fleet) {
  const run = worldOf(seed, fleet);
  const { world, acknowledged } = run;
  try {
    const isAtRest = (state) =>
      queuedCount(state) === 0 && state.robots.every(({ trip, booked, drive }) => !trip && !booked && !drive);
    world.runTo(TROUBLE_ENDS + 250);
    while (!isAtRest(world.loop.state) && world.clock.now < 20_000) world.runTo(world.clock.now + 100);

    const orders = world.store.history.findOrders({ limit: 1000 }).entries;
    const trips = world.store.history.trips({ limit: 1000 }).entries;
    for (const id of acknowledged) assert.ok(world.store.history.order(id), `${id} was lost`);
    for (const order of orders) checkOrder(run, order, trips);
    assert.ok(isAtRest(world.loop.state), "a robot is still on its way");
    assert.equal(world.loop.state.callBoxes[0].order, undefined, "the box is still locked");
    assert.deepEqual(world.warnings, []);
    const count = (test) => orders.filter(test).length;
    return {
      crashes: world.crashes,
      cancelled: count(({ status }) => status === "cancelled"),
      delivered: trips.length,
      booked: count(({ notBefore }) => notBefore),
      followers: count(({ after }) => after),
    };
  } finally {
    world.end();
  }
}

it.each([
  ["simulated robots", simulatedRobots, SEEDS],
  ["vehicles over VDA 5050", vehicles, Math.ceil(SEEDS / COST_OF_VEHICLES)],
])(
  "with %s, no acknowledged order is lost or carried twice, none waits without a reason, and all end",
  { timeout: 0 },
  async (name, fleet, seeds) => {
    const totals = {};
    for (let seed = FIRST_SEED; seed < FIRST_SEED + seeds; seed++) {
      try {
        for (const [what, count] of Object.entries(runSeed(seed, fleet))) totals[what] = (totals[what] ?? 0) + count;
      } catch (error) {
        throw new Error(`Seed ${seed} failed; FIRST_SEED=${seed} SEEDS=1 repeats it. ${error.message}`, {
          cause: error,
        });
      }
      if (seed % 20 === 0) await setImmediate();
    }
    console.log(`${seeds} seeds with ${name}:`, totals);
    if (seeds >= 50) expect(Math.min(...Object.values(totals))).toBeGreaterThan(seeds / 5);
  },
);
