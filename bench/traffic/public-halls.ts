import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import type { Trip } from "../../src/model/trip.ts";
import type { Scenario } from "../../src/simulation/scenario.ts";

/** Other people's floor plans have licences of their own, so they lie beside the checkout and not in it. */
const HALLS = fileURLToPath(new URL("../../../shared/halls", import.meta.url));

export function lacksHalls(): boolean {
  if (!existsSync(HALLS)) console.log("Skipped: this needs the public halls beside the checkout.");
  return !existsSync(HALLS);
}

export function warehouseFiles(robots: number, orders: string): [plant: string, orders: string] {
  return [join(HALLS, `warehouse-${robots}.json`), join(HALLS, `warehouse-orders-${orders}.csv`)];
}

export function warehouse(robots: number, orders: string): Promise<Scenario> {
  const [plant, table] = warehouseFiles(robots, orders);
  return readScenario(plant, { orders: table });
}

export function laneHall(name: string): Promise<Scenario> {
  return readScenario(join(HALLS, `${name}.json`));
}

export function timesToDelivery({ trips }: { readonly trips: readonly Trip[] }): number[] {
  return trips.map(({ at, delivered }) => delivered - at);
}
