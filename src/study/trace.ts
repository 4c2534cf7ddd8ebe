import type { Finding } from "../estimation/diagnosis/finding.ts";
import { expectedFactor } from "../estimation/factor.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { modelOf } from "../model/plant-model.ts";
import type { Trip } from "../model/trip.ts";
import { type Fault, lastsUntil } from "../simulation/fault.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { runScenario, type SimulationOptions, type SimulationResult } from "../simulation/simulate.ts";

/** A new value of one entry of F. */
export interface DelayUpdate {
  readonly at: number;
  readonly robot: string;
  readonly station: string;
  readonly seconds: number;
}

/** A new value of the factor of a robot, or of the route to a station, as of its last measured leg. */
interface FactorUpdate {
  readonly at: number;
  readonly id: string;
  readonly factor: number;
}

/** A robot's charge in percent, as it reported it. */
export type ChargeReading = readonly [at: number, charge: number];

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
  readonly findings: readonly Finding[];
  readonly delayUpdates: readonly DelayUpdate[];
  readonly factorUpdates: Readonly<Record<"robot" | "station", readonly FactorUpdate[]>>;
  /** By robot, no more than a point of charge apart where the robot reported that often. */
  readonly chargeReadings: ReadonlyMap<string, readonly ChargeReading[]>;
  readonly faults: readonly FaultSpell[];
}

export function traceRun(scenario: Scenario, options: SimulationOptions): Trace {
  const delayUpdates: DelayUpdate[] = [];
  const factorUpdates: Record<"robot" | "station", FactorUpdate[]> = { robot: [], station: [] };
  const chargeReadings = new Map(scenario.plant.robots.map(({ id }): [string, ChargeReading[]] => [id, []]));
  const typicalTrip = typicalTripOf(modelOf(scenario.plant));
  const { findings = [], ...result } = runScenario(scenario, { ...options, findings: true }, ({ state, changes }) => {
    for (const change of changes) {
      if (change.type === "robot" && change.robot.battery) {
        const [{ at, charge }, readings] = [change.robot.battery, chargeReadings.get(change.robot.id)];
        if (charge !== readings?.at(-1)?.[1]) readings?.push([at, charge]);
      }
      if (change.type === "factor") {
        const factor = expectedFactor(change.factor, change.factor.seenAt, typicalTrip);
        factorUpdates[change.of === "robot" ? "robot" : "station"].push({ at: state.now, id: change.id, factor });
      }
      if (change.type !== "delay") continue;
      delayUpdates.push({ at: state.now, robot: change.robot, station: change.station, seconds: change.seconds });
    }
  });
  return {
    ...result,
    scenario,
    findings,
    delayUpdates,
    factorUpdates,
    chargeReadings,
    faults: spellsOf(scenario.faults, result.trips),
  };
}

/** A fault that counts trips begins at another time under each policy, and perhaps never. */
function spellsOf(faults: readonly Fault[], trips: readonly Trip[]): FaultSpell[] {
  const loadStarts = Float64Array.from(trips, ({ loadStart }) => loadStart).sort();
  return faults.flatMap((fault, position) => {
    const fromTrip = "fromTrip" in fault ? fault.fromTrip : undefined;
    const from = Math.max(fault.from ?? 0, fromTrip === undefined ? 0 : (loadStarts[fromTrip - 1] ?? Infinity));
    const until = lastsUntil(fault);
    return from < until ? [{ fault, position, from, until }] : [];
  });
}
