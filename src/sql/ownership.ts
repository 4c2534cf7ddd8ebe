import type { PlantOutline } from "../dispatch/plant-outline.ts";
import type { Ownership } from "../storage/store.ts";
import { loadNotes, PLANT_KEY } from "./notes.ts";
import { db, firstOf, rowsOf, type Work } from "./work.ts";

const ORDERS_LOOKED_AT = 10_000;

/** It only reads, and only what every format has, so that data can be refused before it is migrated. */
export function* ownership(): Work<Ownership> {
  const notes = yield* loadNotes();
  const note = (key: string) => notes.get(key) ?? undefined;
  if (!(yield* firstOf(db.selectFrom("orders").select("id").limit(1)))) return { note, plant: undefined };
  const recorded = note(PLANT_KEY) as PlantOutline | undefined;
  if (recorded) return { note, plant: recorded };

  // Format 1 does not record its plant, but its latest orders name the places that are in use.
  const latest = yield* rowsOf(
    db.selectFrom("orders").select(["loading_station", "station"]).orderBy("number", "desc").limit(ORDERS_LOOKED_AT),
  );
  const named = (column: "loading_station" | "station") => [...new Set(latest.map((order) => order[column]))];
  const robots = yield* rowsOf(db.selectFrom("robots").select("id"));
  const stations = named("station").map((id) => ({ id }));
  return { note, plant: { loadingStations: named("loading_station"), stations, robots } };
}
