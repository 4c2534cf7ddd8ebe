import type { Belief } from "../estimation/paper-beliefs.ts";
import { costs } from "../model/cost.ts";
import { exhaustive } from "../search/exhaustive.ts";
import { paperPolicy } from "./paper-line.ts";
import type { Policy } from "./policy.ts";

/** The tree has robots^horizon leaves, so a large fleet gets a shorter horizon. */
const MOST_LEAVES = 2_000_000;

function treePolicy(name: string, belief: Belief, horizon: number): Policy {
  return paperPolicy(name, belief, ({ timing, state, usable, tasks }) => {
    const affordable = Math.floor(Math.log(MOST_LEAVES) / Math.log(Math.max(2, usable.length)));
    const window = tasks(Math.min(horizon, affordable));
    return exhaustive({ timing, start: state, tasks: window, cost: costs.j2, robots: usable }).robots[0];
  });
}

/** Section 2.3: the first step of the best assignment over the horizon, on nominal times. */
export function mpcTree(horizon: number): Policy {
  return treePolicy("mpc-tree", "nominal", horizon);
}

/** Section 2.4: the same with the learned delays F. */
export function ftTree(horizon: number): Policy {
  return treePolicy("ft-tree", "corrected", horizon);
}
