import type { PlantOutline } from "../../dispatch/plant-outline.ts";
import type { Ownership } from "../../storage/store.ts";
import type { Database } from "./driver.ts";

export const PLANT_KEY = "plant";
const ORDERS_LOOKED_AT = 10_000;

/** It only reads, and only what every format has, so that data can be refused before it is migrated. */
export function ownershipOf(database: Database): Ownership {
  const read = database.prepare<[string], string>("SELECT json FROM memory WHERE key = ?").pluck();
  const note = (key: string): unknown => JSON.parse(read.get(key) ?? "null") ?? undefined;
  const column = (sql: string) => database.prepare<[], string>(sql).pluck().all();
  if (column("SELECT id FROM orders LIMIT 1").length === 0) return { note, plant: undefined };
  const recorded = note(PLANT_KEY) as PlantOutline | undefined;
  if (recorded) return { note, plant: recorded };

  // Format 1 does not record its plant, but its latest orders name the places that are in use.
  const named = (key: string) =>
    column(`SELECT DISTINCT ${key} FROM (SELECT * FROM orders ORDER BY number DESC LIMIT ${ORDERS_LOOKED_AT})`);
  const withIds = (ids: readonly string[]) => ids.map((id) => ({ id }));
  const robots = withIds(column("SELECT id FROM robots"));
  return { note, plant: { loadingStations: named("loading_station"), stations: withIds(named("station")), robots } };
}
