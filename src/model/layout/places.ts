import { InputError, type InputPath, placedAt } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { type Layout, type Network, networkOf } from "./layout.ts";

type Legs = number | { readonly out: number; readonly back: number };

export interface Place {
  readonly id: string;
  readonly node?: string | undefined;
  readonly distance?: number | Readonly<Record<string, Legs>> | undefined;
}

/** The parts of a plant that say where things are. */
export interface Places {
  readonly loadingStations: readonly Place[];
  readonly stations: readonly Place[];
  readonly robots: readonly { readonly home?: string | undefined; readonly parking?: string | undefined }[];
  readonly layout?: Layout | undefined;
}

/** A layout, and the ID of the node of each place, by index in the plant's lists. */
export interface PlantLayout extends Network {
  readonly loadingNodes: readonly string[];
  readonly stationNodes: readonly string[];
  /** Each robot's parking place, or else the node of its home. */
  readonly waitingNodes: readonly string[];
}

export function plantLayoutOf(places: Places, homes: readonly number[]): PlantLayout | undefined {
  const { layout, loadingStations, stations, robots } = places;
  if (!layout) return undefined;
  const loadingNodes = loadingStations.map((place, index) => nodeOf(place, ["loadingStations", index]));
  return {
    ...placedAt(["layout"], () => networkOf(layout)),
    loadingNodes,
    stationNodes: stations.map((place, index) => nodeOf(place, ["stations", index])),
    waitingNodes: robots.map(({ parking }, robot) => parking ?? item(loadingNodes, item(homes, robot))),
  };
}

export function nodeOf({ node }: Place, path: InputPath): string {
  if (node !== undefined) return node;
  throw new InputError("is missing; in a plant with a layout, every place is on a node", [...path, "node"]);
}

/** What a place's `distance` says of one leg. `out` leads from the loading station to the place. */
export function statedMetres({ distance }: Place, loading: string, leg: "out" | "back"): number | undefined {
  if (typeof distance !== "object") return distance;
  const legs = Object.hasOwn(distance, loading) ? distance[loading] : undefined;
  return typeof legs === "object" ? legs[leg] : legs;
}
