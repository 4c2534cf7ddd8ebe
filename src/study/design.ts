import { z } from "zod";
import { checkSuitsPolicy, createDispatcher, type Settings, settingsSchema } from "../dispatch/dispatcher.ts";
import { modelOf } from "../model/plant-model.ts";
import { POLICY_NAMES, type PolicyName, policyNamed } from "../policies/policies.ts";
import type { Policy } from "../policies/policy.ts";
import { expectedOrders } from "../simulation/flows.ts";
import { ordersOf, parseScenario, type Scenario, type ScenarioInput, seedSchema } from "../simulation/scenario.ts";
import { InputError, placedAt } from "../support/input-error.ts";
import { seededRandom } from "../support/random.ts";
import { validate } from "../support/validate.ts";
import { quote } from "../support/wording.ts";
import { isPaperPolicy, PAPER_POLICIES, PAPER_SCENARIOS, paperScenario } from "./paper-scenarios.ts";

export const DEFAULT_RUNS = { paper: 500, other: 100 };

export const studyOptionsSchema = z.object({
  /** For each scenario and policy. */
  runs: z.int().min(1).max(100_000).optional(),
  /** Fixes the seeds of the runs. */
  seed: seedSchema,
  /** Threads to run on. The results do not depend on it. */
  workers: z.int().min(1).max(64).optional(),
  /** What the results call the scenario. */
  name: z.string().default("scenario"),
});

export interface StudyOptions extends z.input<typeof studyOptionsSchema>, z.input<typeof settingsSchema> {
  /** Ours by their names, or your own, which run on the calling thread. */
  readonly policies?: readonly (PolicyName | Policy)[] | undefined;
  readonly onProgress?: ((runsDone: number, runsInAll: number) => void) | undefined;
}

/** One policy in one scenario. */
export interface Entry {
  readonly scenarioName: string;
  readonly scenario: Scenario;
  readonly policy: PolicyName | Policy;
}

/** All that decides a study's results. */
export interface Design {
  readonly isPaper: boolean;
  readonly entries: readonly Entry[];
  readonly settings: Settings;
  readonly seed: number;
  /** One for each run. Every entry gets the same, which is what pairs the runs. */
  readonly seeds: readonly number[];
}

/** Throws an InputError that names the place and the cause. */
export function designStudy(
  subject: "paper" | ScenarioInput,
  options: StudyOptions,
  paperScenarios: readonly string[] = PAPER_SCENARIOS,
): Design {
  const isPaper = subject === "paper";
  const { name, seed, runs = DEFAULT_RUNS[isPaper ? "paper" : "other"] } = validate(studyOptionsSchema, options);
  const { policies = defaultPolicies(isPaper) } = options;
  placedAt(["policies"], () => checkPolicies(policies));
  const entries = isPaper ? paperEntries(paperScenarios, policies) : entriesFor(name, parseScenario(subject), policies);
  return { isPaper, entries, settings: validate(settingsSchema, options), seed, seeds: runSeeds(seed, runs) };
}

function defaultPolicies(isPaper: boolean): PolicyName[] {
  if (!isPaper) return POLICY_NAMES.filter((name) => !isPaperPolicy(name));
  return [...PAPER_POLICIES, ...["fifo", "adaptive"].flatMap((rival) => POLICY_NAMES.filter((name) => name === rival))];
}

export function checkPolicies(policies: readonly (PolicyName | Policy)[]): void {
  if (policies.length === 0) throw new InputError("must not be empty");
  const names = policies.map((policy) => (typeof policy === "string" ? policyNamed(policy) : policy).name);
  const repeated = names.find((name, position) => names.indexOf(name) < position);
  if (repeated !== undefined) throw new InputError(`the policy ${quote(repeated)} is repeated`);
}

function paperEntries(names: readonly string[], policies: readonly (PolicyName | Policy)[]): Entry[] {
  const impostor = policies.find((policy) => typeof policy !== "string" && isPaperPolicy(policy.name));
  if (impostor) throw new InputError(`${quote(nameOf(impostor))} is the name of a policy of the paper`, ["policies"]);
  return names.flatMap((scenarioName) =>
    policies.map((policy) => ({ scenarioName, scenario: paperScenario(scenarioName, policy), policy })),
  );
}

function entriesFor(scenarioName: string, scenario: Scenario, policies: readonly (PolicyName | Policy)[]): Entry[] {
  if (orderCount(scenario) === 0)
    throw new InputError(`${scenarioName}: has no orders, so there is nothing to compare`);
  checkCanServe(scenario, policies);
  return policies.map((policy) => ({ scenarioName, scenario, policy }));
}

/** Before the first run, since a refusal in a thread would come late, and look like a crash. */
export function checkCanServe(scenario: Scenario, policies: readonly (PolicyName | Policy)[]): void {
  const model = modelOf(scenario.plant);
  const isDrawnAlike = !Array.isArray(scenario.orders) && scenario.orders.generate !== "flows";
  const orders = isDrawnAlike ? [] : ordersOf(model, scenario, 0);
  for (const policy of policies) {
    const dispatcher = createDispatcher(model, { policy });
    for (const order of orders) checkSuitsPolicy(dispatcher, order);
  }
}

/** Drawn and not counted up, so that studies with neighbouring seeds share no runs. More runs extend the list. */
export function runSeeds(seed: number, runs: number): number[] {
  const random = seededRandom(seed);
  const seeds = new Set<number>();
  while (seeds.size < runs) seeds.add(random.index(2 ** 32));
  return [...seeds];
}

/** Every run of such a scenario is the same. */
export function isFixed({ orders, travelNoise }: Scenario): boolean {
  return Array.isArray(orders) && travelNoise === 0;
}

export function nameOf(policy: PolicyName | Policy): string {
  return typeof policy === "string" ? policy : policy.name;
}

/** For flows, the mean count. */
export function orderCount({ orders }: Scenario): number {
  if (Array.isArray(orders)) return orders.length;
  return orders.generate === "flows" ? Math.ceil(expectedOrders(orders)) : orders.count;
}
