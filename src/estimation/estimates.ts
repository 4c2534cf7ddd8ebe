import type { DelayMatrix } from "./delay-matrix.ts";

/** What measured trips have taught the dispatcher. It learns under every policy, so a change of policy loses nothing. */
export interface Estimates {
  readonly delays: DelayMatrix;
}
