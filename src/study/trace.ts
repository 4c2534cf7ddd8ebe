import type { Trip } from "../model/trip.ts";
import type { Fault } from "../simulation/fault.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { runScenario, type SimulationOptions, type SimulationResult } from "../simulation/simulate.ts";

/** A new value of one entry of F. */
export interface DelayUpdate {
  readonly at: number;
  readonly robot: string;
  readonly station: string;
  readonly seconds: number;
}

/** When a fault held in one run. `until` is Infinity for one that stays. */
export interface FaultSpell {
  readonly fault: Fault;
  /** Its place in the scenario's list. */
  readonly position: number;
  readonly from: number;
  readonly until: number;
}

/** One run, with all that its figures show. */
export interface Trace extends SimulationResult {
  readonly scenario: Scenario;
  readonly delayUpdates: readonly DelayUpdate[];
  readonly faults: readonly FaultSpell[];
}

export function traceRun(scenario: Scenario, options: SimulationOptions): Trace {
  const delayUpdates: DelayUpdate[] = [];
  const result = runScenario(scenario, options, ({ state, changes }) => {
    for (const change of changes) {
      if (change.type !== "delay") continue;
      delayUpdates.push({ at: state.now, robot: change.robot, station: change.station, seconds: change.seconds });
    }
  });
  return { ...result, scenario, delayUpdates, faults: spellsOf(scenario.faults, result.trips) };
}

/** A fault that counts trips begins at another time under each policy, and perhaps never. */
function spellsOf(faults: readonly Fault[], trips: readonly Trip[]): FaultSpell[] {
  const loadStarts = Float64Array.from(trips, ({ loadStart }) => loadStart).sort();
  return faults.flatMap((fault, position) => {
    const fromTrip = "fromTrip" in fault ? fault.fromTrip : undefined;
    const from = Math.max(fault.from ?? 0, fromTrip === undefined ? 0 : (loadStarts[fromTrip - 1] ?? Infinity));
    const { until = Infinity } = fault;
    return from < until ? [{ fault, position, from, until }] : [];
  });
}
