import { deleting, latestOf, replacing } from "./rows.ts";
import type { Work } from "./work.ts";

type DocumentTable = "robots" | "call_boxes" | "itineraries" | "closures" | "slow_lanes" | "failed_orders";

/** Each record replaces the one with its ID, and undefined forgets that. */
export function savingDocuments(table: DocumentTable) {
  const [replace, forget] = [replacing(table, ["id"], ["json"]), deleting(table, "id")];
  return function* (records: readonly (readonly [id: string, record: object | undefined])[]): Work {
    const latest = latestOf(records, ([id]) => id);
    yield* forget(latest.flatMap(([id, record]) => (record ? [] : id)));
    yield* replace(latest.flatMap(([id, record]) => (record ? { id, json: JSON.stringify(record) } : [])));
  };
}
