import { paperPlant } from "../model/paper-plant.ts";
import type { Policy } from "../policies/policy.ts";
import type { Fault } from "../simulation/fault.ts";
import { parseScenario, type Scenario } from "../simulation/scenario.ts";
import { named } from "../support/named.ts";

/** In the sequence of the paper's tables. */
export const PAPER_POLICIES = ["paper-fifo", "hungarian", "mpc-tree", "ft-tree"] as const;

/** The paper's "after step k = 5" counts from 0, so the fault holds from the 7th trip on. */
const FAULTS: readonly Fault[] = [
  { kind: "slowdown", robot: "R1", factor: 0.5, fromTrip: 7 },
  { kind: "obstacle", station: "S3", factor: 1.2, fromTrip: 12 },
  { kind: "slowdown", robot: "R2", factor: 0.5, fromTrip: 17 },
  { kind: "obstacle", station: "S1", factor: 1.1, fromTrip: 17 },
];

const VARIANTS = {
  "healthy-40": { interval: 40, faults: [] },
  "healthy-50": { interval: 50, faults: [] },
  "healthy-70": { interval: 70, faults: [] },
  "faults-40": { interval: 40, faults: FAULTS },
  "faults-50": { interval: 50, faults: FAULTS },
  "faults-70": { interval: 70, faults: FAULTS },
} as const;

export type PaperScenarioName = keyof typeof VARIANTS;
export const PAPER_SCENARIOS = Object.keys(VARIANTS) as readonly PaperScenarioName[];

export function isPaperPolicy(policy: string | Policy): boolean {
  return PAPER_POLICIES.some((name) => name === policy);
}

/** A scenario of section 4. Only the paper's own policies get foresight: the others run as in a live plant. */
export function paperScenario(name: string, policy: string | Policy): Scenario {
  const { interval, faults } = named("scenario", VARIANTS, name as PaperScenarioName);
  return parseScenario({
    plant: paperPlant,
    orders: { generate: "periodic", count: 30, interval, jitter: 5 },
    faults,
    stationOrder: "dispatch",
    foresight: isPaperPolicy(policy),
  });
}
