import { astar } from "./astar.ts";
import { exact } from "./exact.ts";
import { exhaustive } from "./exhaustive.ts";
import { mcts } from "./mcts.ts";
import type { Search } from "./search.ts";

export const searches = { exact, exhaustive, astar, mcts } as const satisfies Record<string, Search>;

export type SearchName = keyof typeof searches;

export const DEFAULT_SEARCH: SearchName = "exact";
