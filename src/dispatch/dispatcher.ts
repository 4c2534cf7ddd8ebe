import { z } from "zod";
import { CHARGING_STRATEGIES } from "../model/battery.ts";
import { secondsSchema } from "../model/fields.ts";
import type { Order } from "../model/order.ts";
import { checkTakesWholeTrips, orderBeyondPaper, plantBeyondPaper } from "../model/paper-trips.ts";
import type { PlantModel } from "../model/plant-model.ts";
import {
  DEFAULT_HORIZON,
  DEFAULT_POLICY,
  type PolicyName,
  type PolicySettings,
  policyNamed,
} from "../policies/policies.ts";
import { POLICY_COSTS, type Policy } from "../policies/policy.ts";
import { InputError } from "../support/input-error.ts";
import { validate } from "../support/validate.ts";
import { quote } from "../support/wording.ts";
import { reviewStragglers } from "./stragglers.ts";

export const settingsSchema = z.object({
  /** Np: how many orders the tree policies look ahead. */
  horizon: z.int().min(1).max(20).default(DEFAULT_HORIZON),
  /** α of equation 17: the weight of the past in the delays F. */
  alpha: z.number().min(0).max(1).default(0.7),
  /** The seconds of waiting that count as much as one level of priority. */
  ageing: secondsSchema.default(300),
  /** What `adaptive` and `matching` minimise. */
  cost: z.enum(POLICY_COSTS).default("j2"),
  /** When robots with a battery charge. */
  charging: z.enum(CHARGING_STRATEGIES).default("planned"),
});

export type Settings = z.output<typeof settingsSchema>;

export interface DispatchOptions extends z.input<typeof settingsSchema> {
  /** One of ours by its name, or your own. */
  readonly policy?: PolicyName | Policy | undefined;
}

/**
 * What the robots are like. `simulated` ones take no room, and only take turns to load and unload. Real `vehicles` are
 * let onto a station one at a time. A fleet that takes `whole-trips` routes its robots and lines them up itself.
 */
export type FleetKind =
  | { readonly kind: "simulated" | "whole-trips" }
  | { readonly kind: "vehicles"; readonly limits: readonly VehicleLimits[] };

/** By robot. */
export interface VehicleLimits {
  /** At or below this percentage it gets no new order; 0 for no limit. */
  readonly leastCharge: number;
  /** The plant's seconds for which it may be unfit before an order that it has not begun moves on. */
  readonly patience: number;
}

/** What stays the same while the dispatcher runs. */
export interface Dispatcher {
  readonly model: PlantModel;
  readonly policy: Policy;
  readonly settings: Settings;
  readonly fleet: FleetKind;
  /** Differs from run to run, so that no robot takes a new drive for one that it has seen. */
  readonly runId: string;
  /** New orders are refused while this many wait. */
  readonly maxQueue?: number | undefined;
  /** See Situation. */
  readonly linkDelay?: number | undefined;
  /** With `dispatch`, a station serves simulated robots as they began to load, and not as they arrive. */
  readonly stationOrder?: "arrival" | "dispatch" | undefined;
  /** A robot is sent as soon as it has an order, even while another is about to load there. */
  readonly sendsAtOnce?: boolean | undefined;
  /** For the benchmark of what switching gains. See RoundRequest. */
  readonly keepsFirstOrder?: boolean | undefined;
  /** With foresight: every order of the run, in the sequence in which they will be placed. */
  readonly foreseen?: readonly Order[] | undefined;
}

/** One of ours, with the rule for taking orders back filled in, so that a policy built on it can call that too. */
export function createPolicy(name: PolicyName, options: PolicySettings = {}): Policy {
  return { review: reviewStragglers, ...policyNamed(name, options) };
}

/** Throws an InputError if the policy or the fleet cannot run this plant. */
export function createDispatcher(
  model: PlantModel,
  options: DispatchOptions = {},
  fleet: FleetKind = { kind: "simulated" },
): Dispatcher {
  const settings = validate(settingsSchema, options);
  const { policy: chosen = DEFAULT_POLICY } = options;
  const policy = typeof chosen === "string" ? policyNamed(chosen, settings) : chosen;
  const beyond = policy.keepsToPaper && plantBeyondPaper(model);
  if (beyond) throw new InputError(beyondPolicy(policy, `a plant with ${beyond}`));
  if (fleet.kind === "whole-trips") checkTakesWholeTrips(model);
  return { model, settings, policy, fleet, runId: "" };
}

/** Throws an InputError for an order that the policy cannot serve. */
export function checkSuitsPolicy({ policy }: Dispatcher, order: Omit<Order, "at">): void {
  const key = policy.keepsToPaper && orderBeyondPaper(order);
  if (key) throw new InputError(beyondPolicy(policy, `order ${quote(order.id)}, which has \`${key}\``));
}

function beyondPolicy({ name }: Policy, what: string): string {
  return `the policy ${name} keeps to the paper's model, and cannot serve ${what}; choose another, such as ${DEFAULT_POLICY}`;
}
