import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { DispatchLoop } from "../../src/dispatch/loop.ts";
import { recover, savedRobot } from "../../src/dispatch/recovery.ts";
import { initialState } from "../../src/dispatch/state.ts";
import { waitingFor } from "../../src/dispatch/waiting.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { robotState } from "../../src/model/robot.ts";
import { SimulatedPlant } from "../../src/simulation/simulated-plant.ts";
import { VirtualClock } from "../../src/simulation/virtual-clock.ts";

const clockView = (clock) => ({
  get now() {
    return clock.now;
  },
});

function rethrow({ error }) {
  throw error;
}

/** The core on a virtual clock. With `manual`, no plant answers, and the test sends the robots' reports itself. */
export function rig(
  plantInput,
  { faults = [], manual = false, linkDelay = 0, onFailure = rethrow, fleet, ...options } = {},
) {
  const kind = fleet ?? { kind: manual ? "whole-trips" : "simulated" };
  const dispatcherOf = (input, runId) => ({
    ...createDispatcher(modelOf(parsePlant(input)), { policy: "fifo", ...options }, kind),
    ...{ linkDelay, runId },
  });
  const dispatcher = dispatcherOf(plantInput, "run1-");
  const { model } = dispatcher;
  const clock = new VirtualClock();
  const [orders, trips, commands, warnings, saved] = [new Map(), [], [], [], new Map()];
  const itineraries = new Map();
  const counts = { commits: 0, abortedTrips: 0, runs: 1 };
  const record = ({ changes, failures = [], warnings: said }) => {
    failures.forEach(onFailure);
    warnings.push(...said);
    counts.commits += changes.length > 0 ? 1 : 0;
    for (const change of changes) {
      if (change.type === "order") orders.set(change.order.id, change.order);
      if (change.type === "aborted-trip") counts.abortedTrips++;
      if (change.type === "trip") trips.push(change.trip);
      if (change.type === "itinerary" && !change.itinerary) itineraries.delete(change.robot);
      else if (change.type === "itinerary") itineraries.set(change.robot, JSON.stringify(change.itinerary));
      if (change.type === "robot") saved.set(change.robot.id, JSON.stringify(savedRobot(change.robot)));
    }
  };
  const loopOf = (dispatcher, state) => {
    const { runs } = counts;
    const schedule = (at, action) => clock.schedule(at, () => runs === counts.runs && action());
    const send = (command) => {
      commands.push(command);
      plant?.execute(command);
    };
    return new DispatchLoop({
      dispatcher,
      state,
      clock: Object.assign(clockView(clock), { schedule }),
      commit: record,
      send,
    });
  };
  let running = loopOf(dispatcher, initialState(dispatcher));
  const loop = {
    get state() {
      return running.state;
    },
    post: (event) => running.post(event),
    request: (...events) => running.request(...events),
  };
  /** Takes up what was recorded, and nothing else, perhaps with an edited plant file. Returns the new dispatcher. */
  const recoverWith = (input = plantInput) => {
    const next = dispatcherOf(input, `run${++counts.runs}-`);
    const queued = [...orders.values()].filter(({ status }) => status === "queued");
    const robots = [...saved.values()].map((json) => JSON.parse(json));
    const nothingLearned = { callBoxes: [], factors: [], delays: [], latestOrders: [], noise: undefined };
    const traffic = {
      itineraries: [...itineraries].map(([id, json]) => ({ id, ...JSON.parse(json) })),
      closures: running.state.traffic.closures,
      lanes: [],
    };
    const recovered = recover(next, { ...running.state, ...nothingLearned, now: clock.now, queued, robots, traffic });
    record(recovered);
    running = loopOf(next, recovered.state);
    return next;
  };
  const plantOf = (model, resumed) => {
    const { runs } = counts;
    const report = (news) => runs === counts.runs && loop.post(news);
    return manual ? undefined : new SimulatedPlant({ model, clock, faults, resumed, report });
  };
  let plant = plantOf(model, []);
  /** Simulated robots start again with their server. */
  const restartWith = (input) => {
    plant = plantOf(recoverWith(input).model, running.state.robots);
    void loop.request({ type: "restarted" });
  };
  const runTo = (time) => {
    while (clock.runNext(time));
  };
  const send = (event) => {
    const [refusal] = loop.request(event).refusals;
    runTo(clock.now);
    return refusal;
  };
  const robot = (id) => loop.state.robots.find((status) => status.id === id);
  const report = (id, news) => send({ robot: id, trip: robot(id).trip.number, ...news });
  runTo(0);
  return {
    ...{
      dispatcher,
      loop,
      clock,
      orders,
      trips,
      commands,
      warnings,
      counts,
      recoverWith,
      restartWith,
      runTo,
      send,
      robot,
      report,
    },
    place: (id, more = {}) =>
      send({ type: "order-placed", order: { id, from: "L1", station: "S1", priority: 0, ...more } }),
    cancel: (order) => send({ type: "cancel-requested", order }),
    reach: (id, ...milestones) => milestones.map((milestone) => report(id, { type: "milestone-reached", milestone })),
    status: (id) => orders.get(id).status,
    stateOf: (id) => robotState(model, robot(id)),
    waitingFor: (id) => waitingFor(dispatcher, { ...loop.state, now: clock.now }, id),
  };
}
