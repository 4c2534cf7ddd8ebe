import { InputError, type InputPath, placedAt } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { type Layout, type Network, networkOf } from "./layout.ts";

type Legs = number | { readonly out: number; readonly back: number };

export interface Place {
  readonly id: string;
  readonly node?: string | undefined;
  readonly loadTime?: number | undefined;
  readonly unloadTime?: number | undefined;
  readonly position?: { readonly x: number; readonly y: number } | undefined;
  readonly distance?: number | Readonly<Record<string, Legs>> | undefined;
}

/** The parts of a plant that say where things are. */
export interface Places {
  readonly loadingStations: readonly Place[];
  readonly stations: readonly Place[];
  readonly robots: readonly { readonly home?: string | undefined; readonly parking?: string | undefined }[];
  readonly parkingPlaces?: readonly string[] | undefined;
  readonly layout?: Layout | undefined;
}

/** A layout, and the ID of the node of each place, by index in the model's rosters. */
export interface PlantLayout extends Network {
  readonly loadingNodes: readonly string[];
  readonly stationNodes: readonly string[];
  /** Each robot's parking place, or else the node of its home. */
  readonly waitingNodes: readonly string[];
}

/** The loading stations, and then the stations that load too. */
export function loadingPlacesOf({ loadingStations, stations }: Places): (Place & { readonly loadTime: number })[] {
  return [...loadingStations, ...stations].filter((place) => hasTime(place, "loadTime"));
}

/** The stations, and then the loading stations that unload too. */
export function unloadingPlacesOf({ loadingStations, stations }: Places): (Place & { readonly unloadTime: number })[] {
  return [...stations, ...loadingStations].filter((place) => hasTime(place, "unloadTime"));
}

function hasTime<Key extends "loadTime" | "unloadTime">(place: Place, key: Key): place is Place & Record<Key, number> {
  return place[key] !== undefined;
}

export function plantLayoutOf(places: Places, homes: readonly number[]): PlantLayout | undefined {
  const { layout, robots } = places;
  if (!layout) return undefined;
  const loadingNodes = loadingPlacesOf(places).map((place) => nodeOf(place, [place.id]));
  return {
    ...placedAt(["layout"], () => networkOf(layout)),
    loadingNodes,
    stationNodes: unloadingPlacesOf(places).map((place) => nodeOf(place, [place.id])),
    waitingNodes: robots.map(({ parking }, robot) => parking ?? item(loadingNodes, item(homes, robot))),
  };
}

export function nodeOf({ node }: Place, path: InputPath): string {
  if (node !== undefined) return node;
  throw new InputError("is missing; in a plant with a layout, every place is on a node", [...path, "node"]);
}

/** What a place's `distance` says of one leg. `out` leads from the place that it names to the one that holds it. */
export function statedMetres({ distance }: Place, other: string, leg: "out" | "back"): number | undefined {
  if (typeof distance !== "object") return distance;
  const legs = Object.hasOwn(distance, other) ? distance[other] : undefined;
  return typeof legs === "object" ? legs[leg] : legs;
}
