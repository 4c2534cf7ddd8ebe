import { z } from "zod";
import { secondsSchema } from "../model/fields.ts";
import type { Order } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { DEFAULT_HORIZON, DEFAULT_POLICY, type PolicyName, policyNamed } from "../policies/policies.ts";
import type { Policy } from "../policies/policy.ts";
import { validate } from "../support/validate.ts";
import { reviewStragglers } from "./withdrawal.ts";

export const settingsSchema = z.object({
  /** Np: how many orders the tree policies look ahead. */
  horizon: z.int().min(1).max(20).default(DEFAULT_HORIZON),
  /** α of equation 17: the weight of the past in the delays F. */
  alpha: z.number().min(0).max(1).default(0.7),
  /** The seconds of waiting that count as much as one level of priority. */
  ageing: secondsSchema.default(300),
});

export type Settings = z.output<typeof settingsSchema>;

export interface DispatchOptions extends z.input<typeof settingsSchema> {
  /** One of ours by its name, or your own. */
  readonly policy?: PolicyName | Policy | undefined;
}

/** What stays the same while the dispatcher runs. */
export interface Dispatcher {
  readonly model: PlantModel;
  readonly policy: Policy;
  readonly settings: Settings;
  /** New orders are refused while this many wait. */
  readonly maxQueue?: number | undefined;
  /** See Situation. */
  readonly linkDelay?: number | undefined;
  /** With foresight: every order of the run, in the sequence in which they will be placed. */
  readonly foreseen?: readonly Order[] | undefined;
}

/** One of ours, with the rule for taking orders back filled in, so that a policy built on it can call that too. */
export function createPolicy(name: PolicyName, options: { horizon?: number } = {}): Policy {
  return { review: reviewStragglers, ...policyNamed(name, options) };
}

export function createDispatcher(model: PlantModel, options: DispatchOptions = {}): Dispatcher {
  const settings = validate(settingsSchema, options);
  const { policy = DEFAULT_POLICY } = options;
  return { model, settings, policy: typeof policy === "string" ? policyNamed(policy, settings) : policy };
}
