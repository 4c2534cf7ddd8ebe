import { fileURLToPath } from "node:url";
import { readScenario } from "../src/adapters/files/scenario-file.ts";
import { textTable } from "../src/cli/text-table.ts";
import type { PolicyName } from "../src/policies/policies.ts";
import type { Fault } from "../src/simulation/fault.ts";
import type { Scenario } from "../src/simulation/scenario.ts";
import { runScenario } from "../src/simulation/simulate.ts";
import { PAPER_SCENARIOS, paperScenario } from "../src/study/paper-scenarios.ts";
import { item } from "../src/support/item.ts";
import { mean } from "../src/support/statistics.ts";

const RUNS = 200;
const EXAMPLES = ["limping-robot", "repaired-robot", "mixed-fleet", "order-bursts", "wear-and-detour", "three-docks"];
const BASELINES: readonly PolicyName[] = ["fifo", "nearest", "earliest-finish"];
const SEEDS = Array.from({ length: RUNS }, (_, run) => run + 1);

/** The moment moves from run to run, since under a steady beat one moment always catches the robot at the same task. */
function tenMinuteStop(seed: number): Fault {
  const from = 200 + (500 * seed) / RUNS;
  return { kind: "stop", robot: "R1", from, until: from + 600 };
}

/** The ratio of the means, with the half-width of its 95% confidence interval from the paired runs. */
function share(ours: readonly number[], theirs: readonly number[]): string {
  const ratio = mean(ours) / mean(theirs);
  const variance = mean(ours.map((cost, run) => (cost - ratio * item(theirs, run)) ** 2));
  return `${ratio.toFixed(3)} ± ${((1.96 * Math.sqrt(variance / (RUNS - 1))) / mean(theirs)).toFixed(3)}`;
}

function compare(scenarioOf: (seed: number) => Scenario) {
  const costsUnder = (policy: PolicyName) =>
    SEEDS.map((seed) => runScenario(scenarioOf(seed), { policy, seed }).rootJ2);
  const [ours, baselines] = [costsUnder("adaptive"), BASELINES.map(costsUnder)];
  const best = baselines.reduce((least, costs) => (mean(costs) < mean(least) ? costs : least));
  return { ofFifo: share(ours, item(baselines, 0)), ofBest: share(ours, best) };
}

/** Nothing here depends on the machine. */
export async function benchPolicies(): Promise<void> {
  const scenarios = new Map<string, Scenario>(PAPER_SCENARIOS.map((name) => [name, paperScenario(name, "adaptive")]));
  for (const name of EXAMPLES) {
    scenarios.set(name, await readScenario(fileURLToPath(new URL(`../examples/${name}.yaml`, import.meta.url))));
  }
  const rows = [...scenarios].map(([name, scenario]) => {
    const { ofFifo, ofBest } = compare(() => scenario);
    const noisy = compare(() => ({ ...scenario, travelNoise: 0.1 }));
    const stopped = compare((seed) => ({ ...scenario, faults: [...scenario.faults, tenMinuteStop(seed)] }));
    return [name, ofFifo, ofBest, noisy.ofBest, stopped.ofBest];
  });
  console.log(`Mean √J2 of adaptive as a share of a baseline's, over ${RUNS} paired runs`);
  console.log(textTable(["Scenario", "Of fifo", "Of the best", "With 10% noise", "With a stop"], rows));
}
