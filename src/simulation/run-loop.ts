import { checkSuitsPolicy, createDispatcher, type Dispatcher, type DispatchOptions } from "../dispatch/dispatcher.ts";
import { type Clock, DispatchLoop } from "../dispatch/loop.ts";
import type { OrderRecord } from "../dispatch/messages.ts";
import { type DispatchState, initialState } from "../dispatch/state.ts";
import type { Transition } from "../dispatch/transition.ts";
import { abortedTrip } from "../dispatch/trip-records.ts";
import type { Charge } from "../model/battery-status.ts";
import type { Order } from "../model/order.ts";
import { modelOf } from "../model/plant-model.ts";
import type { AbortedTrip, MeasuredTrip } from "../model/trip.ts";
import { seededRandom } from "../support/random.ts";
import { ordersOf, RANDOM_STREAMS, type Scenario, seedOf } from "./scenario.ts";
import { SimulatedPlant } from "./simulated-plant.ts";
import type { Move } from "./simulated-robot.ts";
import { travelNoise } from "./travel-noise.ts";
import { VirtualClock } from "./virtual-clock.ts";
import { Watchdog } from "./watchdog.ts";

export interface RunOptions extends DispatchOptions, Pick<Dispatcher, "keepsFirstOrder"> {
  readonly seed?: number | undefined;
  readonly moves?: boolean | undefined;
}

export interface Onlooker {
  observe(transition: Transition): void;
  /** Asked between any two steps of the clock. */
  givesUp?(now: number): boolean;
}

/** In percent. */
export interface BatteryOutcome {
  readonly robot: string;
  readonly lowest: number;
  readonly last: number;
}

/** How things stand when a run has ended, which may be with orders left. */
export interface Run {
  readonly dispatcher: Dispatcher;
  readonly state: DispatchState;
  /** In the sequence of their times. */
  readonly orders: readonly Order[];
  /** By order. */
  readonly finished: ReadonlyMap<string, MeasuredTrip>;
  /** With those that were under way at the end. */
  readonly abortedTrips: readonly AbortedTrip[];
  readonly charges: readonly Charge[];
  readonly batteries: readonly BatteryOutcome[];
  readonly moves: readonly Move[] | undefined;
}

/** A policy that only ever asks to be woken again would otherwise keep a run going for ever. */
const MOST_IDLE_DECISIONS = 1_000_000;

/** Runs the dispatcher against the simulated plant until every trip has ended, the plant stalls, or it is given up. */
export function runLoop(scenario: Scenario, options: RunOptions, { observe, givesUp }: Onlooker): Run {
  const model = modelOf(scenario.plant);
  const seed = seedOf(options);
  const orders = ordersOf(model, scenario, seed).sort((first, second) => first.at - second.at);
  const { stationOrder, foresight } = scenario;
  const dispatcher = {
    ...createDispatcher(model, options),
    stationOrder,
    foreseen: foresight ? orders : undefined,
    keepsFirstOrder: options.keepsFirstOrder,
  };
  for (const order of orders) checkSuitsPolicy(dispatcher, order);
  const predecessors = new Map<string | undefined, OrderRecord | undefined>(
    orders.map(({ after }) => [after, undefined]),
  );
  const moves: Move[] | undefined = options.moves ? [] : undefined;
  const finished = new Map<string, MeasuredTrip>();
  const abortedTrips: AbortedTrip[] = [];
  const charges: Charge[] = [];
  const lowest = new Map<string, number>();
  const watchdog = new Watchdog(model, orders, scenario.faults);
  let idleDecisions = 0;

  const clock = new VirtualClock();
  const loop = new DispatchLoop({
    dispatcher,
    state: initialState(dispatcher),
    clock,
    send: (command) => plant.execute(command),
    commit(transition) {
      // Figures from a run that left something out would mislead.
      for (const { error } of transition.failures) throw error;
      for (const change of transition.changes) {
        if (change.type === "order" && predecessors.has(change.order.id))
          predecessors.set(change.order.id, change.order);
        if (change.type === "trip") finished.set(change.trip.order, change.trip);
        if (change.type === "aborted-trip") abortedTrips.push(change.trip);
      }
      idleDecisions = transition.changes.length > 0 || transition.refusals.length > 0 ? 0 : idleDecisions + 1;
      watchdog.observe(transition);
      observe(transition);
    },
  });
  const plant: SimulatedPlant = new SimulatedPlant({
    model,
    clock,
    faults: scenario.faults,
    noiseOf: travelNoise(orders, scenario.travelNoise, seededRandom(seed, RANDOM_STREAMS.travelNoise)),
    report(report) {
      if ("charge" in report && report.charge !== undefined)
        lowest.set(report.robot, Math.min(report.charge, lowest.get(report.robot) ?? Infinity));
      loop.post(report);
    },
    onCharge: (charge) => charges.push(charge),
    onMove: (move) => moves?.push(move),
  });
  placeOnTime(orders, clock, (order) =>
    loop.post({ type: "order-placed", order, predecessor: predecessors.get(order.after) }),
  );
  while (
    finished.size < orders.length &&
    idleDecisions < MOST_IDLE_DECISIONS &&
    !watchdog.hasStalled(clock.now) &&
    !givesUp?.(clock.now) &&
    clock.runNext()
  );

  const { state } = loop;
  // A robot that gave up its order may still be away when the last one has been delivered.
  for (const { id, trip } of state.robots) if (trip) abortedTrips.push(abortedTrip(id, trip, clock.now));
  charges.push(...plant.powers.flatMap((power) => power?.openCharge ?? []));
  charges.sort((first, second) => first.start - second.start);
  const batteries = model.robots.ids.flatMap((robot, index) => {
    const last = plant.powers[index]?.charge;
    return last === undefined ? [] : { robot, lowest: Math.min(last, lowest.get(robot) ?? last), last };
  });
  return { dispatcher, state, orders, finished, abortedTrips, charges, batteries, moves };
}

/** Only the next order is on the clock at any time, which keeps its agenda short. */
function placeOnTime(orders: readonly Order[], clock: Clock, place: (order: Order) => void): void {
  let next = 0;
  const placeDue = () => {
    let order = orders[next];
    for (; order && order.at <= clock.now; order = orders[++next]) place(order);
    if (order) clock.schedule(order.at, placeDue);
  };
  placeDue();
}
