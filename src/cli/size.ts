import { type Command, Option } from "commander";
import { sizingOptionsSchema } from "../sizing/design.ts";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import { addScenarioOptions, addSettingsOptions, numberOption, policyOption } from "./options.ts";
import type { SizeFlags } from "./size-action.ts";

export function addSizeCommand(program: Command): void {
  const { p95, runs, max, workers } = sizingOptionsSchema.shape;
  const command = program
    .command("size")
    .description("find the least fleet that delivers 95% of the orders within a time")
    .argument("<scenario>", "a scenario file, in YAML or JSON")
    .addOption(
      numberOption("--p95 <seconds>", "the target: 95% of orders take at most this long", p95).makeOptionMandatory(),
    )
    .option("--robot <id>", "the robot whose count is varied, if the plant has several kinds")
    .addOption(numberOption("--runs <number>", "runs of each size (default: 4 to 40, more for fewer orders)", runs))
    .addOption(numberOption("--max <robots>", "the largest size to try, whether or not more robots seem to help", max))
    .addOption(
      new Option("--chargers <counts>", "numbers of chargers to try, such as 1,2,4 or 1-3").argParser(countsIn),
    )
    .addOption(policyOption())
    .addOption(numberOption("--workers <number>", "threads to run on; the results do not depend on it", workers))
    .option("--report <file>", "write the tables and figures to one HTML file")
    // Loaded here, so that the other commands start without what only sizing needs.
    .action(async (file: string, flags: SizeFlags) => (await import("./size-action.ts")).runCommand(file, flags));
  addScenarioOptions(command);
  addSettingsOptions(command);
}

function countsIn(text: string): number[] {
  return text.split(",").flatMap((part) => {
    const [, first = "0", last = first] = /^\s*(\d{1,4})(?:-(\d{1,4}))?\s*$/.exec(part) ?? [];
    const [least, most] = [Number(first), Number(last)];
    if (least < 1 || most < least)
      throw new InputError(`must be numbers from 1 on, such as 1,2,4 or 1-3, not ${quote(text)}`, ["--chargers"]);
    return Array.from({ length: most - least + 1 }, (_, index) => least + index);
  });
}
