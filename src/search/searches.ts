import { exhaustive } from "./exhaustive.ts";
import type { Search } from "./search.ts";

export const searches = { exhaustive } as const satisfies Record<string, Search>;

export type SearchName = keyof typeof searches;

export const DEFAULT_SEARCH: SearchName = "exhaustive";
