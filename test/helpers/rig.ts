import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { DispatchLoop } from "../../src/dispatch/loop.ts";
import { initialState } from "../../src/dispatch/state.ts";
import { waitingFor } from "../../src/dispatch/waiting.ts";
import { parsePlant } from "../../src/model/plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { robotState } from "../../src/model/robot.ts";
import { SimulatedPlant } from "../../src/simulation/simulated-plant.ts";
import { VirtualClock } from "../../src/simulation/virtual-clock.ts";

function rethrow({ error }) {
  throw error;
}

/** The core on a virtual clock. With `manual`, no plant answers, and the test sends the robots' reports itself. */
export function rig(plantInput, { faults = [], manual = false, linkDelay = 0, onFailure = rethrow, ...options } = {}) {
  const model = modelOf(parsePlant(plantInput));
  const dispatcher = { ...createDispatcher(model, { policy: "fifo", ...options }), linkDelay };
  const clock = new VirtualClock();
  const [orders, trips, commands] = [new Map(), [], []];
  const loop = new DispatchLoop({
    dispatcher,
    state: initialState(dispatcher),
    clock,
    commit({ changes, failures }) {
      failures.forEach(onFailure);
      for (const change of changes) {
        if (change.type === "order") orders.set(change.order.id, change.order);
        if (change.type === "trip") trips.push(change.trip);
      }
    },
    send(command) {
      commands.push(command);
      plant?.execute(command);
    },
  });
  const plant = manual
    ? undefined
    : new SimulatedPlant({ model, clock, faults, report: (report) => loop.post(report) });
  const runTo = (time) => {
    while (clock.runNext(time));
  };
  const send = (event) => {
    const [refusal] = loop.request(event);
    runTo(clock.now);
    return refusal;
  };
  const robot = (id) => loop.state.robots.find((status) => status.id === id);
  const report = (id, news) => send({ robot: id, trip: robot(id).trip.number, ...news });
  runTo(0);
  return {
    ...{ dispatcher, loop, clock, orders, trips, commands, runTo, send, robot, report },
    place: (id, more = {}) =>
      send({ type: "order-placed", order: { id, from: "L1", station: "S1", priority: 0, ...more } }),
    cancel: (order) => send({ type: "cancel-requested", order }),
    reach: (id, ...milestones) => milestones.map((milestone) => report(id, { type: "milestone-reached", milestone })),
    status: (id) => orders.get(id).status,
    stateOf: (id) => robotState(model, robot(id)),
    waitingFor: (id) => waitingFor(dispatcher, { ...loop.state, now: clock.now }, id),
  };
}
