import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { queuedCount } from "../../src/dispatch/state.ts";
import { waitingFor } from "../../src/dispatch/waiting.ts";

// Those who use a world, and what they were promised.

const RETRY_SECONDS = 15;

export function everyWaitHasAReason(dispatcher, state) {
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
export function addCallers(world, model, orders, random) {
  const acknowledged = new Set();
  const askedToCancel = new Set();
  const pick = ({ ids }) => ids[random.index(ids.length)];
  const insist = (at, attempt) =>
    world.clock.schedule(at, () => attempt() || insist(world.clock.now + RETRY_SECONDS, attempt));
  const sometime = () => random.uniform() * world.troubleEnds * 0.8;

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
  insist(world.troubleEnds, () => world.request({ type: "service-changed", robot, inService: true }));
  return { acknowledged, askedToCancel, insist };
}

function checkOrder({ world, askedToCancel }, { id, status, reason, notBefore = 0, after }, trips) {
  const isCancelled = (order) =>
    askedToCancel.has(order) || (order && isCancelled(world.store.history.order(order).after));
  // Only a person can tell where the load of a vehicle is that was both out of service and silent.
  if (status === "failed" && isCancelled(id) && reason.includes("cancelled while the vehicle could not be heard"))
    return;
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

/** Runs a world until all is done, checks every order, and counts what happened. */
export function runToRest(run) {
  const { world, acknowledged } = run;
  try {
    const isAtRest = (state) =>
      queuedCount(state) === 0 && state.robots.every(({ trip, booked, drive }) => !trip && !booked && !drive);
    world.runTo(world.troubleEnds + 250);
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

/** Adds up the counts that each seed returns. */
export async function runSeeds(first, count, runSeed) {
  const totals = {};
  for (let seed = first; seed < first + count; seed++) {
    try {
      for (const [what, more] of Object.entries(runSeed(seed))) totals[what] = (totals[what] ?? 0) + more;
    } catch (error) {
      throw new Error(`Seed ${seed} failed; FIRST_SEED=${seed} SEEDS=1 repeats it. ${error.message}`, { cause: error });
    }
    if (seed % 20 === 0) await setImmediate();
  }
  return totals;
}
