import { DEFAULT_RESERVE, DEFAULT_THRESHOLDS, type Thresholds } from "../../src/model/battery.ts";
import type { Scenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { InputError } from "../../src/support/input-error.ts";
import { least } from "../../src/support/least.ts";
import { mean } from "../../src/support/statistics.ts";
import { type DemandShape, randomShift } from "./plants.ts";

const GRID: readonly Thresholds[] = [20, 25, 30, 40].flatMap((critical) =>
  [critical + 15, 60, 80].flatMap((sufficient) =>
    [Math.max(sufficient, 70), 90].map((good) => ({ critical, sufficient, good })),
  ),
);
const OTHER_ORDERS = 2;

/** √J2 under each way to charge. */
export type Costs = Readonly<Record<"planned" | "standard" | "best" | "unlimited", number>>;

export interface ShiftResult {
  /** On the orders for which the best thresholds were searched. */
  readonly searched: Costs;
  /** The mean on other orders in the same plant. */
  readonly others: Costs;
  /** Under planned charging. */
  readonly lowest: number;
}

/** A run in which so many robots ran flat that it could not end costs Infinity. */
function run(scenario: Scenario, seed: number, thresholds?: Thresholds) {
  const plant = thresholds ? { ...scenario.plant, charging: { thresholds } } : scenario.plant;
  try {
    const { rootJ2, batteries } = runScenario(
      { ...scenario, plant },
      { seed, charging: thresholds ? "thresholds" : "planned" },
    );
    return { thresholds, cost: rootJ2, lowest: Math.min(...batteries.map(({ lowest }) => lowest)) };
  } catch (error) {
    if (thresholds && error instanceof InputError) return { thresholds, cost: Infinity, lowest: 0 };
    throw error;
  }
}

function withoutBatteries(scenario: Scenario): Scenario {
  const robots = scenario.plant.robots.map(({ battery: _, ...robot }) => robot);
  return { ...scenario, plant: { ...scenario.plant, robots } };
}

/** The default thresholds may go below the reserve. Others count only if they keep it, or go no lower than those. */
export function measureShift({ plant, shape }: { plant: number; shape: DemandShape }): ShiftResult {
  const shiftOf = (number: number) => {
    const seed = plant * (OTHER_ORDERS + 1) + number;
    const scenario = randomShift(plant, shape, seed);
    const [planned, standard] = [run(scenario, seed), run(scenario, seed, DEFAULT_THRESHOLDS)];
    return { seed, scenario, planned, standard, unlimited: run(withoutBatteries(scenario), seed) };
  };
  const first = shiftOf(0);
  const floor = Math.min(DEFAULT_RESERVE, first.standard.lowest);
  const isNew = (thresholds: Thresholds) => JSON.stringify(thresholds) !== JSON.stringify(DEFAULT_THRESHOLDS);
  const tried = GRID.filter(isNew).map((thresholds) => run(first.scenario, first.seed, thresholds));
  const allowed = [first.standard, ...tried].filter(({ lowest }) => lowest >= floor);
  const best = least(allowed, ({ cost }) => cost) ?? first.standard;
  const others = Array.from({ length: OTHER_ORDERS }, (_, number) => shiftOf(number + 1)).map((shift) => ({
    ...shift,
    best: best === first.standard ? shift.standard : run(shift.scenario, shift.seed, best.thresholds),
  }));
  const costsOf = (shifts: typeof others): Costs => {
    const meanOf = (way: keyof Costs) => mean(shifts.map((shift) => shift[way].cost));
    return {
      planned: meanOf("planned"),
      standard: meanOf("standard"),
      best: meanOf("best"),
      unlimited: meanOf("unlimited"),
    };
  };
  return {
    searched: costsOf([{ ...first, best }]),
    others: costsOf(others),
    lowest: Math.min(...[first, ...others].map(({ planned }) => planned.lowest)),
  };
}
