import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { textTable } from "../src/cli/text-table.ts";
import { paperPlant } from "../src/model/paper-plant.ts";
import { modelOf } from "../src/model/plant-model.ts";
import { POLICY_NAMES } from "../src/policies/policies.ts";
import { generateOrders } from "../src/simulation/order-generator.ts";
import { seededRandom } from "../src/support/random.ts";
import { inScratchFolder, measureCommand, type Usage } from "./process.ts";

/** Seconds between orders. The paper's plant can take one about every 33 s, so at 10 the queue only grows. */
const LOADS = { steady: 45, overloaded: 10 };

export function benchSimulate(): Promise<void> {
  return inScratchFolder((folder) => {
    const [plant, orders] = [join(folder, "plant.json"), join(folder, "orders.csv")];
    writeFileSync(plant, JSON.stringify(paperPlant));
    const run = (policy: string, count: number, interval: number): Usage => {
      const listed = generateOrders(modelOf(paperPlant), { generate: "poisson", count, interval }, seededRandom(1));
      writeFileSync(
        orders,
        ["at,station", ...listed.map(({ at, station }) => `${at.toFixed(2)},${station}`)].join("\n"),
      );
      return measureCommand(["simulate", plant, "--orders", orders, "--policy", policy, "--json"]);
    };
    const cells = ({ seconds, peakMegabytes }: Usage) => [seconds.toFixed(2), peakMegabytes.toFixed(0)];

    const growth = Object.entries(LOADS).map(([load, interval]) => {
      const [small, large] = [run("fifo", 10_000, interval), run("fifo", 100_000, interval)];
      return [load, ...cells(small), ...cells(large), (large.seconds / small.seconds).toFixed(1)];
    });
    console.log(textTable(["fifo", "10,000 orders: s", "MB", "100,000: s", "MB", "Ratio of times"], growth));

    const policies = POLICY_NAMES.map((policy) => [
      policy,
      ...Object.values(LOADS).flatMap((interval) => cells(run(policy, 10_000, interval))),
    ]);
    console.log(`\n${textTable(["10,000 orders", "Steady: s", "MB", "Overloaded: s", "MB"], policies)}`);
  });
}
