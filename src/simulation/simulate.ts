import type { Dispatcher, DispatchOptions } from "../dispatch/dispatcher.ts";
import type { DispatchState } from "../dispatch/state.ts";
import type { Transition } from "../dispatch/transition.ts";
import { waitingFor } from "../dispatch/waiting.ts";
import type { Finding } from "../estimation/diagnosis/finding.ts";
import type { Estimates } from "../estimation/estimates.ts";
import type { Charge } from "../model/battery-status.ts";
import { costs, totalCost } from "../model/cost.ts";
import { isLate } from "../model/order.ts";
import { modelOf } from "../model/plant-model.ts";
import type { AbortedTrip, MeasuredTrip } from "../model/trip.ts";
import { InputError } from "../support/input-error.ts";
import { listOf, quote } from "../support/wording.ts";
import { RunDiagnosis } from "./run-diagnosis.ts";
import { type BatteryOutcome, runLoop } from "./run-loop.ts";
import { parseScenario, type Scenario, type ScenarioInput } from "./scenario.ts";
import type { Move } from "./simulated-robot.ts";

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
  const diagnosis = options.findings ? new RunDiagnosis(modelOf(scenario.plant)) : undefined;
  const run = runLoop(scenario, options, {
    observe(transition) {
      diagnosis?.observe(transition);
      observe?.(transition);
    },
  });
  const { dispatcher, state, orders, finished, abortedTrips, charges, batteries, moves } = run;
  const trips = orders.map(({ id }) => finished.get(id) ?? neverDelivered(dispatcher, state, id));
  const j2 = totalCost(costs.j2, trips);
  return {
    policy: dispatcher.policy.name,
    j2,
    rootJ2: Math.sqrt(j2),
    trips,
    abortedTrips,
    late: trips.filter((trip) => isLate(trip, trip.delivered)).length,
    charges,
    batteries,
    estimates: state.estimates,
    ...(moves && { moves }),
    ...(diagnosis && { findings: diagnosis.findings(trips, state) }),
  };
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
