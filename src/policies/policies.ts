import { named } from "../support/named.ts";
import { adaptive } from "./adaptive/adaptive.ts";
import { earliestFinish } from "./earliest-finish.ts";
import { fifo } from "./fifo.ts";
import { hungarian } from "./hungarian.ts";
import { nearest } from "./nearest.ts";
import { paperFifo } from "./paper-fifo.ts";
import type { Policy } from "./policy.ts";
import { ftTree, mpcTree } from "./tree.ts";

/** Np in the paper's study. */
export const DEFAULT_HORIZON = 6;

const makers = {
  adaptive: () => adaptive,
  fifo: () => fifo,
  nearest: () => nearest,
  "earliest-finish": () => earliestFinish,
  "paper-fifo": () => paperFifo,
  hungarian: () => hungarian,
  "mpc-tree": mpcTree,
  "ft-tree": ftTree,
} as const satisfies Record<string, (horizon: number) => Policy>;

export type PolicyName = keyof typeof makers;
export const POLICY_NAMES = Object.keys(makers) as readonly PolicyName[];
export const DEFAULT_POLICY: PolicyName = "adaptive";

export function policyNamed(name: PolicyName, { horizon = DEFAULT_HORIZON }: { horizon?: number } = {}): Policy {
  return named("policy", makers, name)(horizon);
}
