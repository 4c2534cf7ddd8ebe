import { named } from "../support/named.ts";
import { adaptive } from "./adaptive/adaptive.ts";
import { earliestFinish } from "./earliest-finish.ts";
import { fifo } from "./fifo.ts";
import { hungarian } from "./hungarian.ts";
import { matching } from "./matching.ts";
import { nearest } from "./nearest.ts";
import { paperFifo } from "./paper-fifo.ts";
import type { Policy, PolicyCost } from "./policy.ts";
import { ftTree, mpcTree } from "./tree.ts";

/** Np in the paper's study. */
export const DEFAULT_HORIZON = 6;

export interface PolicySettings {
  /** For the tree policies. */
  horizon?: number;
  /** For `adaptive` and `matching`. */
  cost?: PolicyCost;
}

const makers = {
  adaptive: ({ cost }) => adaptive(cost),
  fifo: () => fifo,
  nearest: () => nearest,
  "earliest-finish": () => earliestFinish,
  matching: ({ cost }) => matching(cost),
  "paper-fifo": () => paperFifo,
  hungarian: () => hungarian,
  "mpc-tree": ({ horizon }) => mpcTree(horizon),
  "ft-tree": ({ horizon }) => ftTree(horizon),
} as const satisfies Record<string, (settings: Required<PolicySettings>) => Policy>;

export type PolicyName = keyof typeof makers;
export const POLICY_NAMES = Object.keys(makers) as readonly PolicyName[];
export const DEFAULT_POLICY: PolicyName = "adaptive";

export function policyNamed(name: PolicyName, { horizon = DEFAULT_HORIZON, cost = "j2" }: PolicySettings = {}): Policy {
  return named("policy", makers, name)({ horizon, cost });
}
