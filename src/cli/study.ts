import { type Command, Option } from "commander";
import type { PolicyName } from "../policies/policies.ts";
import { checkPolicies, DEFAULT_RUNS, studyOptionsSchema } from "../study/design.ts";
import { placedAt } from "../support/input-error.ts";
import { addScenarioOptions, addSettingsOptions, numberOption } from "./options.ts";
import type { StudyFlags } from "./study-action.ts";

export function addStudyCommand(program: Command): void {
  const { runs, workers } = studyOptionsSchema.shape;
  const runsHelp = `runs of each policy (default: ${DEFAULT_RUNS.paper} for paper, otherwise ${DEFAULT_RUNS.other})`;
  const command = program
    .command("study")
    .description("compare policies over many runs, each on the same orders")
    .argument(
      "<scenario>",
      "a scenario file; paper, for the paper's study; or one of its scenarios, as paper:faults-70",
    )
    .addOption(new Option("--policies <names>", "the policies to compare, with commas between").argParser(policyList))
    .addOption(numberOption("--runs <number>", runsHelp, runs))
    .addOption(numberOption("--workers <number>", "threads to run on; the results do not depend on it", workers))
    .option("--report <file>", "write the tables and figures to one HTML file")
    .option("--csv <file>", "write a row for each run of each policy")
    // Loaded here, so that the other commands start without what only a study needs.
    .action(async (subject: string, flags: StudyFlags) =>
      (await import("./study-action.ts")).runCommand(subject, flags),
    );
  addScenarioOptions(command);
  addSettingsOptions(command);
}

function policyList(text: string): PolicyName[] {
  const names = text.split(",").flatMap((name) => name.trim() || []) as PolicyName[];
  placedAt(["--policies"], () => checkPolicies(names));
  return names;
}
