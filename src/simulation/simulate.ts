import { checkSuitsPolicy, createDispatcher, type Dispatcher, type DispatchOptions } from "../dispatch/dispatcher.ts";
import { type Clock, DispatchLoop } from "../dispatch/loop.ts";
import type { OrderRecord } from "../dispatch/messages.ts";
import { type DispatchState, initialState } from "../dispatch/state.ts";
import type { Transition } from "../dispatch/transition.ts";
import { abortedTrip } from "../dispatch/trip-records.ts";
import { waitingFor } from "../dispatch/waiting.ts";
import type { Finding } from "../estimation/diagnosis/finding.ts";
import type { Estimates } from "../estimation/estimates.ts";
import type { Charge } from "../model/battery-status.ts";
import { costs, totalCost } from "../model/cost.ts";
import { isLate, type Order } from "../model/order.ts";
import { modelOf } from "../model/plant-model.ts";
import type { AbortedTrip, MeasuredTrip } from "../model/trip.ts";
import { InputError } from "../support/input-error.ts";
import { seededRandom } from "../support/random.ts";
import { listOf, quote } from "../support/wording.ts";
import { RunDiagnosis } from "./run-diagnosis.ts";
import { ordersOf, parseScenario, RANDOM_STREAMS, type Scenario, type ScenarioInput, seedOf } from "./scenario.ts";
import { SimulatedPlant } from "./simulated-plant.ts";
import type { Move } from "./simulated-robot.ts";
import { travelNoise } from "./travel-noise.ts";
import { VirtualClock } from "./virtual-clock.ts";
import { Watchdog } from "./watchdog.ts";

export interface SimulationOptions extends DispatchOptions {
  /** Fixes the generated orders and the travel noise. */
  readonly seed?: number | undefined;
  /** Asks for `moves` in the result. */
  readonly moves?: boolean | undefined;
  /** Asks for `findings` in the result. */
  readonly findings?: boolean | undefined;
}

export interface SimulationResult {
  readonly policy: string;
  readonly j2: number;
  readonly rootJ2: number;
  /** One for each order, in the sequence in which the orders were placed. */
  readonly trips: readonly MeasuredTrip[];
  /** Those whose order was taken back and given to another robot. */
  readonly abortedTrips: readonly AbortedTrip[];
  /** How many orders were delivered after their `due`. */
  readonly late: number;
  /** Each edge that was driven, in the sequence of their ends, if that was asked for. */
  readonly moves?: readonly Move[] | undefined;
  /** Each time that a robot spent charging, in the sequence of their starts. */
  readonly charges: readonly Charge[];
  /** One for each robot with a battery. */
  readonly batteries: readonly BatteryOutcome[];
  /** The diagnosis at the end, if that was asked for. */
  readonly findings?: readonly Finding[] | undefined;
  /** What the dispatcher had learned by the end. */
  readonly estimates: Estimates;
}

/** In percent. */
export interface BatteryOutcome {
  readonly robot: string;
  readonly lowest: number;
  readonly last: number;
}

/** A policy that only ever asks to be woken again would otherwise keep a run going for ever. */
const MOST_IDLE_DECISIONS = 1_000_000;

/** One closed-loop run: the dispatcher's core against the simulated plant, on a virtual clock. */
export function simulate(scenario: ScenarioInput, options: SimulationOptions = {}): SimulationResult {
  return runScenario(parseScenario(scenario), options);
}

/** `simulate` for a scenario that is checked already. `observe` sees every transition. */
export function runScenario(
  scenario: Scenario,
  options: SimulationOptions & Pick<Dispatcher, "keepsFirstOrder">,
  observe?: (transition: Transition) => void,
): SimulationResult {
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
  const diagnosis = options.findings ? new RunDiagnosis(model) : undefined;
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
      diagnosis?.observe(transition);
      observe?.(transition);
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
    clock.runNext()
  );

  const trips = orders.map(({ id }) => finished.get(id) ?? neverDelivered(dispatcher, loop.state, id));
  const j2 = totalCost(costs.j2, trips);
  const { robots, estimates } = loop.state;
  // A robot that gave up its order may still be away when the last one has been delivered.
  for (const { id, trip } of robots) if (trip) abortedTrips.push(abortedTrip(id, trip, clock.now));
  const late = trips.filter((trip) => isLate(trip, trip.delivered)).length;
  return {
    policy: dispatcher.policy.name,
    j2,
    rootJ2: Math.sqrt(j2),
    trips,
    abortedTrips,
    late,
    charges: [...charges, ...plant.powers.flatMap((power) => power?.openCharge ?? [])].sort(
      (first, second) => first.start - second.start,
    ),
    batteries: model.robots.ids.flatMap((robot, index) => {
      const last = plant.powers[index]?.charge;
      return last === undefined ? [] : { robot, lowest: Math.min(last, lowest.get(robot) ?? last), last };
    }),
    estimates,
    ...(moves && { moves }),
    ...(diagnosis && { findings: diagnosis.findings(trips, loop.state) }),
  };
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

function neverDelivered(dispatcher: Dispatcher, state: DispatchState, order: string): never {
  const fate = `order ${quote(order)} is waiting for ${waitingFor(dispatcher, state, order) ?? "its robot to end the trip"}`;
  if (dispatcher.model.charging && state.traffic.closures.length === 0) {
    const flat = state.robots.filter(({ battery }) => battery?.charge === 0).map(({ id }) => id);
    const cause = flat.length > 0 ? `${listOf(flat)} ran flat, so ` : "";
    throw new InputError(`${cause}the run cannot end: ${fate}`, ["plant", "robots"]);
  }
  if (state.traffic.closures.length === 0) throw new Error(`The run stalled: ${fate}`);
  throw new InputError(`a closure has no \`until\`, so the run cannot end: ${fate}`, ["faults"]);
}
