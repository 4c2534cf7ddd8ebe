import { deleting, replacing } from "./rows.ts";
import { db, rowsOf, type Work } from "./work.ts";

/** The note that holds the outline of the plant which the data belongs to. */
export const PLANT_KEY = "plant";

const NOTES = db.selectFrom("memory").selectAll();
const replace = replacing("memory", ["key"], ["json"]);
const forget = deleting("memory", "key");

export function* loadNotes(): Work<Map<string, unknown>> {
  return new Map((yield* rowsOf(NOTES)).map(({ key, json }) => [key, JSON.parse(json)]));
}

export function* saveNotes(notes: Readonly<Record<string, unknown>>): Work {
  const entries = Object.entries(notes);
  yield* forget(entries.flatMap(([key, value]) => (value === undefined ? key : [])));
  yield* replace(entries.flatMap(([key, value]) => (value === undefined ? [] : { key, json: JSON.stringify(value) })));
}
