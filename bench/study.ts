import { textTable } from "../src/cli/text-table.ts";
import { PAPER_POLICIES } from "../src/study/paper-scenarios.ts";
import { measureCommand } from "./process.ts";

/** For the paper's four policies on two threads. */
const TARGET = { seconds: 20, megabytes: 500 };

export function benchStudy(): void {
  const paperOnly = ["--policies", PAPER_POLICIES.join(",")];
  const run = (workers: number, flags: readonly string[]) =>
    measureCommand(["study", "paper", "--json", "--workers", `${workers}`, ...flags]);
  const [two, one, all] = [run(2, paperOnly), run(1, paperOnly), run(2, [])];
  const rows = Object.entries({
    "The paper's four, 2 threads": two,
    "The paper's four, 1 thread": one,
    "With the live policies, 2 threads": all,
  }).map(([name, { seconds, cpuSeconds, peakMegabytes }]) => [
    name,
    seconds.toFixed(1),
    cpuSeconds.toFixed(1),
    peakMegabytes.toFixed(0),
  ]);
  console.log(textTable(["study paper, 500 runs", "s", "CPU s", "MB"], rows));
  const verdict = two.seconds < TARGET.seconds && two.peakMegabytes < TARGET.megabytes ? "met" : "MISSED";
  console.log(`Two threads are ${(one.seconds / two.seconds).toFixed(2)} times as fast as one.`);
  console.log(`The target of ${TARGET.seconds} s and ${TARGET.megabytes} MB is ${verdict}.`);
}
