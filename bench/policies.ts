import { fileURLToPath } from "node:url";
import { readScenario } from "../src/adapters/files/scenario-file.ts";
import { textTable } from "../src/cli/text-table.ts";
import type { PolicyName } from "../src/policies/policies.ts";
import type { Scenario } from "../src/simulation/scenario.ts";
import { runScenario } from "../src/simulation/simulate.ts";
import { PAPER_SCENARIOS, paperScenario } from "../src/study/paper-scenarios.ts";
import { item } from "../src/support/item.ts";
import { mean } from "../src/support/statistics.ts";
import {
  CONDITIONS,
  type Condition,
  FIRST_TUNING_SEED,
  KINDS,
  type Kind,
  randomFaults,
  randomScenario,
} from "./random-plants.ts";
import { meanShare } from "./shares.ts";

const BASELINES: readonly PolicyName[] = ["fifo", "nearest", "earliest-finish", "matching"];
const EXAMPLES = ["limping-robot", "repaired-robot", "mixed-fleet", "order-bursts", "wear-and-detour", "three-docks"];
const [PLANTS, RUNS_A_PLANT, RUNS_AN_EXAMPLE] = [100, 5, 100];
/** About as long as a run of an example. */
const EXAMPLE_SECONDS = 1500;

const seedsFrom = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

/** The cost of each run under `adaptive`, and under each baseline. */
function costsOf(seeds: readonly number[], scenarioOf: (seed: number) => Scenario) {
  const runs = seeds.map((seed) => ({ seed, scenario: scenarioOf(seed) }));
  const under = (policy: PolicyName) =>
    runs.map(({ seed, scenario }) => runScenario(scenario, { policy, seed }).rootJ2);
  const baselines = BASELINES.map(under);
  const best = baselines.reduce((least, costs) => (mean(costs) < mean(least) ? costs : least));
  return { ours: under("adaptive"), baselines, best };
}

function onRandomPlants(kind: Kind, condition: Condition, firstPlant: number): string[] {
  const plants = seedsFrom(firstPlant, PLANTS).map((plant) =>
    costsOf(seedsFrom(plant * RUNS_A_PLANT, RUNS_A_PLANT), (seed) => randomScenario(kind, plant, condition, seed)),
  );
  const sharesOf = (rival: number) => plants.map(({ ours, baselines }) => mean(ours) / mean(item(baselines, rival)));
  // This flatters the baselines, the more the noisier the runs are, since it picks whichever was lucky on each plant.
  const ofBestInHindsight = plants.map(({ ours, best }) => mean(ours) / mean(best));
  return [condition, ...BASELINES.map((_, rival) => meanShare(sharesOf(rival))), meanShare(ofBestInHindsight)];
}

/** Nothing here depends on the machine. `TUNING=1` takes other plants, on which a change may be tried out. */
export async function benchPolicies(): Promise<void> {
  const firstPlant = process.env.TUNING ? FIRST_TUNING_SEED : 1;
  console.log(`Mean √J2 of adaptive as a share of a baseline's, on ${PLANTS} random plants of ${RUNS_A_PLANT} runs`);
  for (const kind of KINDS.toReversed()) {
    const rows = CONDITIONS.map((condition) => onRandomPlants(kind, condition, firstPlant));
    console.log(`\n${textTable([kind, ...BASELINES, "Each plant's best"], rows)}`);
  }
}

/** The ratio of the means, with the half-width of its 95% confidence interval from the paired runs. */
function share(ours: readonly number[], theirs: readonly number[]): string {
  const ratio = mean(ours) / mean(theirs);
  const variance = mean(ours.map((cost, run) => (cost - ratio * item(theirs, run)) ** 2));
  return `${ratio.toFixed(3)} ± ${((1.96 * Math.sqrt(variance / (ours.length - 1))) / mean(theirs)).toFixed(3)}`;
}

export async function benchExamples(): Promise<void> {
  const scenarios = new Map<string, Scenario>(PAPER_SCENARIOS.map((name) => [name, paperScenario(name, "adaptive")]));
  for (const name of EXAMPLES) {
    scenarios.set(name, await readScenario(fileURLToPath(new URL(`../examples/${name}.yaml`, import.meta.url))));
  }
  const seeds = seedsFrom(1, RUNS_AN_EXAMPLE);
  const rows = [...scenarios].map(([name, scenario]) => {
    const plain = costsOf(seeds, () => scenario);
    const stopped = costsOf(seeds, (seed) => ({
      ...scenario,
      faults: [...scenario.faults, ...randomFaults("a silent stop", scenario.plant, EXAMPLE_SECONDS, seed)],
    }));
    return [
      name,
      share(plain.ours, item(plain.baselines, 0)),
      share(plain.ours, plain.best),
      share(stopped.ours, stopped.best),
    ];
  });
  console.log(`Mean √J2 of adaptive as a share of a baseline's, over ${RUNS_AN_EXAMPLE} paired runs`);
  console.log(textTable(["Scenario", "Of fifo", "Of the best", "With a silent stop"], rows));
}
