import { inserting } from "./rows.ts";
import type { Tables } from "./tables.ts";
import { db, run, type Work } from "./work.ts";

export const ROWS_A_BATCH = 2000;

export interface Batch {
  readonly table: string;
  /** By the names of its columns. */
  readonly rows: readonly object[];
}

/** Every row of a plant's data at one moment. Both databases have the same tables, so either can take it. */
export interface Snapshot {
  readonly format: number;
  readonly batches: Iterable<Batch> | AsyncIterable<Batch>;
}

/** The first migration puts in a row, and the snapshot has its own. */
export function clearNewTables(): Work {
  return run(db.deleteFrom("progress"));
}

export function restore({ table, rows }: Batch): Work<unknown> {
  return inserting(table as keyof Tables)(rows as never[]);
}
