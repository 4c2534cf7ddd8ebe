import type { Database } from "./driver.ts";
import type { PlantOutline } from "../../dispatch/plant-outline.ts";
import { memoryIn } from "./memory.ts";

export const PLANT_KEY = "plant";
const ORDERS_LOOKED_AT = 10_000;

/** Whose data a folder holds. */
export interface Ownership {
  /** What `serve` has noted there. */
  note(key: string): unknown;
  /** Absent while it holds no order. */
  readonly plant: PlantOutline | undefined;
}

/** It only reads, and only what every format has, so that data can be refused before it is migrated. */
export function ownershipOf(database: Database): Ownership {
  const note = memoryIn(database).get;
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
