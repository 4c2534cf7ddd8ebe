import { item } from "../../support/item.ts";
import type { Robot } from "../state.ts";
import type { Itinerary } from "./state.ts";

// Where a robot is on its itinerary, by the index of the visit.

export function reachedOn({ first }: Itinerary, { visit = 0, drive }: Robot): number {
  return visit + Math.max(0, drive?.reached ?? 0) - first;
}

/** One that has stopped between two nodes keeps both. */
export function releasedOn({ first }: Itinerary, { visit = 0, drive, isBetweenNodes }: Robot): number {
  return visit + (drive ? drive.released : isBetweenNodes ? 1 : 0) - first;
}

export function anchorOf(itinerary: Itinerary, robot: Robot): number {
  return item(itinerary.links, releasedOn(itinerary, robot)).node;
}

/** The nodes that it holds. */
export function stretchOf(itinerary: Itinerary, robot: Robot): number[] {
  return itinerary.links.slice(reachedOn(itinerary, robot), releasedOn(itinerary, robot) + 1).map(({ node }) => node);
}
