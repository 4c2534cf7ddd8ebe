import type { Cost } from "../model/cost.ts";
import type { PlantState, Task } from "../model/step.ts";
import type { Timing } from "../model/timing.ts";

/** The paper's section 2.5: choose a robot for each task, with the tasks in the given sequence. */
export interface SearchProblem {
  readonly timing: Timing;
  readonly start: PlantState;
  readonly tasks: readonly Task[];
  readonly cost: Cost;
  /** The robots to choose from; all of them by default. */
  readonly robots?: readonly number[];
}

export interface SearchOptions {
  /** How many nodes of the tree may be visited. Counting nodes and not time makes a run repeat exactly. */
  readonly budget?: number | undefined;
  /** Asked now and then, for a caller's deadline. Once it is true, the search returns the best that it has. */
  readonly shouldStop?: (() => boolean) | undefined;
  /** For the random choices of `mcts`. The other searches make none. */
  readonly seed?: number | undefined;
}

export interface SearchResult {
  /** π: a robot for each task. Complete even when the budget ran out. */
  readonly robots: readonly number[];
  readonly cost: number;
  /** True only when proved. */
  readonly optimal: boolean;
  /** No assignment costs less. -Infinity where a cost that is not monotone leaves nothing to go by. */
  readonly lowerBound: number;
  /** A node is one robot tried for one task. Never more than the budget; greedy passes are not counted. */
  readonly nodes: number;
}

export type Search = (problem: SearchProblem, options?: SearchOptions) => SearchResult;
