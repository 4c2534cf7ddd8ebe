import type { ScenarioInput } from "../simulation/scenario.ts";
import { type Design, designStudy, type StudyOptions } from "./design.ts";
import type { StudyResult } from "./results.ts";

/**
 * A paired Monte Carlo comparison: in each run, every policy meets the same orders and the same noise. "paper" stands
 * for the six scenarios of the paper's section 4.
 */
export async function study(scenario: "paper" | ScenarioInput, options: StudyOptions = {}): Promise<StudyResult> {
  return runStudy(designStudy(scenario, options), options);
}

export async function runStudy(design: Design, options: StudyOptions): Promise<StudyResult> {
  // Loaded here, so that whoever runs no study does not wait for the thread pool and the statistics.
  const [{ runAll }, { summarise }] = await Promise.all([import("./run-all.ts"), import("./summarise.ts")]);
  return summarise(design, await runAll(design, options));
}
