import { type Command, Option } from "commander";
import { z } from "zod";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { readScenario } from "../adapters/files/scenario-file.ts";
import { settingsSchema } from "../dispatch/dispatcher.ts";
import { CHARGING_STRATEGIES } from "../model/battery.ts";
import { DEFAULT_POLICY, POLICY_NAMES } from "../policies/policies.ts";
import { POLICY_COSTS } from "../policies/policy.ts";
import { type Scenario, seedSchema } from "../simulation/scenario.ts";
import { paperScenario } from "../study/paper-scenarios.ts";
import { InputError, placedAt } from "../support/input-error.ts";
import { validate } from "../support/validate.ts";
import { warn } from "./output.ts";

export const DEFAULT_DATA = "tropifleet-data";
const PAPER_PREFIX = "paper:";
export const SCENARIOS_HELP = `scenario files, in YAML or JSON; or one of the paper's, such as ${PAPER_PREFIX}faults-70`;

/** An option whose value is a number that the schema accepts. The schema's default is the option's. */
export function numberOption(flags: string, description: string, schema: z.ZodType<number | undefined>): Option {
  const option = new Option(flags, description).default(schema.safeParse(undefined).data);
  return option.argParser((text) => {
    const value = text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text);
    return placedAt([option.long ?? flags], () => validate(schema, value));
  });
}

export function portOption(standard: number): Option {
  const schema = z.int().min(0).max(65_535).default(standard);
  return numberOption("--port <number>", "the port to listen on; 0 picks a free one", schema);
}

export function timeScaleOption(): Option {
  const schema = z.number().positive().min(0.001).max(1_000_000).default(1);
  return numberOption("--time-scale <factor>", "the plant's seconds for each real one", schema);
}

export function policyOption(): Option {
  return new Option("--policy <name>", "how robots are chosen").choices(POLICY_NAMES).default(DEFAULT_POLICY);
}

export function addSettingsOptions(command: Command): void {
  const { horizon, alpha, ageing } = settingsSchema.shape;
  command
    .addOption(new Option("--cost <name>", "what adaptive and matching minimise").choices(POLICY_COSTS).default("j2"))
    .addOption(new Option("--charging <rule>", "when robots charge").choices(CHARGING_STRATEGIES).default("planned"))
    .addOption(numberOption("--horizon <orders>", "how far mpc-tree and ft-tree look ahead", horizon))
    .addOption(numberOption("--alpha <weight>", "the weight of the past in the learned delays", alpha))
    .addOption(numberOption("--ageing <seconds>", "the wait that counts as much as one level of priority", ageing));
}

export function encodingOption(): Option {
  return new Option("--encoding <name>", "the encoding of files that are not in Unicode, such as windows-1250");
}

export function addReadOptions(command: Command): void {
  command
    .addOption(encodingOption())
    .addOption(new Option("--dates <order>", "how to read 01/02/2026 in a table").choices(["day-first", "month-first"]))
    .addOption(new Option("--decimal <mark>", "how to read 1,234 in a table").choices(["point", "comma"]));
}

export interface ScenarioFlags extends ReadOptions {
  readonly orders?: string;
  readonly seed: number;
  readonly json?: true;
}

export function addScenarioOptions(command: Command): void {
  command
    .option("--orders <file>", "a table of orders to use in place of the scenario's; a plant file is then enough")
    .addOption(numberOption("--seed <number>", "fixes all that is random", seedSchema))
    .option("--json", "print one line of JSON for each scenario");
  addReadOptions(command);
}

/** Reads every file before any is run, so that bad input prints no half of a result. */
export async function readScenarios(files: readonly string[], flags: ScenarioFlags & { readonly policy?: string }) {
  const scenarios: { readonly file: string; readonly scenario: Scenario }[] = [];
  for (const file of files) scenarios.push({ file, scenario: await scenarioNamed(file, flags) });
  return scenarios;
}

async function scenarioNamed(name: string, flags: ScenarioFlags & { readonly policy?: string }): Promise<Scenario> {
  const ofPaper = paperScenarioIn(name, flags);
  return ofPaper === undefined
    ? readScenario(name, { ...flags, onWarning: warn })
    : paperScenario(ofPaper, flags.policy ?? DEFAULT_POLICY);
}

/** `faults-70` of `paper:faults-70`; undefined for the name of a file. */
export function paperScenarioIn(name: string, { orders }: ScenarioFlags): string | undefined {
  if (!name.startsWith(PAPER_PREFIX)) return undefined;
  if (orders !== undefined) throw new InputError("the paper's scenarios draw their own", ["--orders"]);
  return name.slice(PAPER_PREFIX.length);
}
