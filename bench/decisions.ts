import { textTable } from "../src/cli/text-table.ts";
import { policyNamed } from "../src/policies/policies.ts";
import type { Policy } from "../src/policies/policy.ts";
import type { ScenarioInput } from "../src/simulation/scenario.ts";
import { simulate } from "../src/simulation/simulate.ts";
import { PAPER_SCENARIOS, paperScenario } from "../src/study/paper-scenarios.ts";
import { mean, quantile } from "../src/support/statistics.ts";
import { largeHall, largePlant } from "./large-plant.ts";

const adaptive = policyNamed("adaptive");

/** Times only the calls in which the policy planned; most of the others return at once, as no robot is docked. */
function timeDecisions(scenarios: readonly ScenarioInput[], leastWaiting: number): string[] {
  const times: number[] = [];
  const decide: Policy["decide"] = (situation) => {
    const start = performance.now();
    const decision = adaptive.decide(situation);
    const hasPlanned = decision.assignments.length > 0 || decision.holds !== undefined;
    if (hasPlanned && situation.queue.size >= leastWaiting) times.push(performance.now() - start);
    return decision;
  };
  for (const [seed, scenario] of scenarios.entries()) simulate(scenario, { policy: { ...adaptive, decide }, seed });
  const figures = [mean(times), quantile(times, 0.99)].map((ms) => ms.toFixed(2));
  return [String(times.length), ...figures, (process.resourceUsage().maxRSS / 1024).toFixed(0)];
}

export async function benchDecisions(): Promise<void> {
  const paper = PAPER_SCENARIOS.flatMap((name) => Array.from({ length: 50 }, () => paperScenario(name, "adaptive")));
  const orders = { generate: "periodic", count: 1500, size: 750, interval: 600, jitter: 5 } as const;
  const rows = [
    ["The paper's six scenarios", ...timeDecisions(paper, 1)],
    [
      "100 robots, 50 stations, 500 or more waiting",
      ...timeDecisions([{ plant: largePlant(100), orders, travelNoise: 0.1 }], 500),
    ],
    ["The same, between the stations", ...timeDecisions([{ plant: largeHall(100), orders, travelNoise: 0.1 }], 500)],
  ];
  console.log(textTable(["adaptive", "Decisions", "Mean (ms)", "99th percentile (ms)", "Peak MB"], rows));
}
