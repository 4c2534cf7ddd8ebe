import type { PolicyName } from "./policies.ts";

/** Which of the learned estimates to show beside a policy, and whether its choices rest on them. */
export interface Basis {
  readonly shown: "factors" | "delays";
  readonly isPlannedWith: boolean;
}

const BASES: Readonly<Record<string, Basis>> = {
  adaptive: { shown: "factors", isPlannedWith: true },
  fifo: { shown: "factors", isPlannedWith: false },
  nearest: { shown: "factors", isPlannedWith: false },
  "earliest-finish": { shown: "factors", isPlannedWith: false },
  matching: { shown: "factors", isPlannedWith: false },
  "paper-fifo": { shown: "delays", isPlannedWith: false },
  hungarian: { shown: "delays", isPlannedWith: false },
  "mpc-tree": { shown: "delays", isPlannedWith: false },
  "ft-tree": { shown: "delays", isPlannedWith: true },
} satisfies Record<PolicyName, Basis>;

export function basisOf(policy: string): Basis {
  return BASES[policy] ?? { shown: "factors", isPlannedWith: false };
}

export function basisInWords(policy: string): string {
  const { shown, isPlannedWith } = basisOf(policy);
  const estimates = shown === "delays" ? "the paper's matrix F" : "the learned robot and route factors";
  if (!isPlannedWith) return `The policy ${policy} goes by the plant file alone, and does not use ${estimates}.`;
  const standIn = shown === "delays" ? "0" : "the plant file's time";
  return `The policy ${policy} plans with ${estimates}, and with ${standIn} where nothing is known.`;
}
