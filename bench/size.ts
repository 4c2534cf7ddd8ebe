import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { textTable } from "../src/cli/text-table.ts";
import { inScratchFolder, measureCommand } from "./process.ts";
import { factory, factoryFlows } from "./size-factory.ts";

const TARGET_SECONDS = 60;
const [SHIFT, P95] = [8 * 3600, 240];

/** The whole command with its default options, and with the report. */
export function benchSize(): Promise<void> {
  return inScratchFolder((folder) => {
    const [scenario, report] = [join(folder, "factory.json"), join(folder, "report.html")];
    const orders = { generate: "flows", duration: SHIFT, flows: factoryFlows() };
    writeFileSync(scenario, JSON.stringify({ plant: factory(), orders, travelNoise: 0.1 }));
    const { seconds, cpuSeconds, peakMegabytes } = measureCommand([
      "size",
      scenario,
      "--p95",
      `${P95}`,
      "--report",
      report,
    ]);
    const answer = /The least fleet is [^<]*/.exec(readFileSync(report, "utf8"))?.[0];
    if (answer === undefined) throw new Error("The benchmark's factory has no least fleet");
    const row = ["20 stations, 8 hours", seconds.toFixed(1), cpuSeconds.toFixed(1), peakMegabytes.toFixed(0)];
    console.log(textTable([`size --p95 ${P95}`, "s", "CPU s", "MB"], [row]));
    console.log(answer);
    console.log(`The target of ${TARGET_SECONDS} s is ${seconds < TARGET_SECONDS ? "met" : "MISSED"}.`);
  });
}
