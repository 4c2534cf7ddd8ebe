import { z } from "zod";
import { settingsSchema } from "../dispatch/dispatcher.ts";
import { positiveSchema } from "../model/fields.ts";
import { MOST_ROBOTS } from "../model/fleet.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { DEFAULT_POLICY, type PolicyName } from "../policies/policies.ts";
import { ordersOf, parseScenario, type Scenario } from "../simulation/scenario.ts";
import { checkCanServe, isFixed, orderCount, runSeeds, studyOptionsSchema } from "../study/design.ts";
import { InputError, placedAt } from "../support/input-error.ts";
import { validate } from "../support/validate.ts";
import { counted } from "../support/wording.ts";
import { type Demand, demandOf } from "./demand.ts";
import { robotsNamed, scenarioWith, VariedFleet } from "./fleet.ts";
import type { Setting } from "./trial.ts";

export const sizingOptionsSchema = studyOptionsSchema.extend({
  /** The target: the seconds within which 95% of the orders are to be delivered. */
  p95: positiveSchema,
  robot: z.string().optional(),
  /** The largest size to try. */
  max: z.int().min(1).max(MOST_ROBOTS).optional(),
  /** The numbers of chargers to try. The plant's first so many are kept. */
  chargers: z.array(z.int().min(1)).min(1).optional(),
});

export interface SizingOptions extends z.input<typeof sizingOptionsSchema>, z.input<typeof settingsSchema> {
  readonly policy?: PolicyName | undefined;
}

/** All that decides a sizing's results. */
export interface SizingDesign extends Setting {
  readonly name: string;
  /** The robots of the plant that are varied. */
  readonly varied: Plant["robots"];
  /** From the most to the fewest. */
  readonly chargerCounts: readonly number[];
  readonly max: number | undefined;
  readonly demand: Demand;
  readonly seed: number;
  /** One for each run. Every size gets the same, which pairs the runs. */
  readonly seeds: readonly number[];
  /** No count of runs was asked for, so a size that misses the target halfway through them gets no more. */
  readonly savesRuns: boolean;
}

/** Unasked, a size gets enough runs for this many orders. An order takes far longer to simulate in traffic. */
const ORDERS_FOR_A_SIZE = { inTraffic: 3000, otherwise: 10_000 };
const DEFAULT_RUNS = { least: 4, most: 40 };
/** No fleet is overloaded for taking less than this many times a long trip. */
const TRIPS_OF_PATIENCE = 3;

/** Throws an InputError that names the place and the cause. */
export function designSizing(scenario: Scenario, options: SizingOptions): SizingDesign {
  const { name, p95: target, robot, max, chargers, seed, runs } = validate(sizingOptionsSchema, options);
  const { policy = DEFAULT_POLICY } = options;
  const varied = placedAt(["--robot"], () => robotsNamed(scenario.plant, robot));
  const chargerCounts = placedAt(["--chargers"], () => chargerCountsOf(scenario, varied, chargers));
  checkCanServe(scenario, [policy]);
  const seeds = runSeeds(seed, runs ?? defaultRuns(scenario));
  const model = modelOf(scenario.plant);
  const orders = ordersOf(model, scenario, seeds[0] ?? 0);
  if (orders.length === 0)
    throw new InputError(`${name}: has no orders in its first run, so there is nothing to size for`);
  const demand = demandOf(model, orders, target);
  const patience = Math.max(target, TRIPS_OF_PATIENCE * demand.longTrip.seconds);
  const settings = validate(settingsSchema, options);
  const savesRuns = runs === undefined;
  return {
    name,
    scenario,
    settings,
    policy,
    target,
    patience,
    varied,
    chargerCounts,
    max,
    demand,
    seed,
    seeds,
    savesRuns,
  };
}

function defaultRuns(scenario: Scenario): number {
  if (isFixed(scenario)) return 1;
  const orders = ORDERS_FOR_A_SIZE[scenario.plant.traffic ? "inTraffic" : "otherwise"];
  // In fours, so that each half keeps two cores busy.
  const runs = 4 * Math.round(orders / orderCount(scenario) / 4);
  return Math.min(DEFAULT_RUNS.most, Math.max(DEFAULT_RUNS.least, runs));
}

function chargerCountsOf(scenario: Scenario, varied: Plant["robots"], asked: readonly number[] | undefined): number[] {
  const { chargers = [], robots } = scenario.plant;
  if (!asked) return [chargers.length];
  if (!robots.some(({ battery }) => battery)) throw new InputError("no robot of the plant has a battery");
  const counts = [...new Set(asked)].sort((first, second) => second - first);
  for (const count of counts) {
    if (count > chargers.length) {
      const advice = "list every charger that you might build, in the order in which you would build them";
      throw new InputError(`${count} is more than the plant's ${counted(chargers.length, "charger")}; ${advice}`);
    }
    const variant = new VariedFleet(scenario, varied, count).variantOf(varied.length);
    placedAt([`with ${counted(count, "charger")}`], () => parseScenario(scenarioWith(scenario, variant)));
  }
  return counts;
}
