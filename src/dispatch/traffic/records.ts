import type { LaneRecord } from "../../estimation/lanes.ts";
import type { Between } from "../../model/floor/traffic-rules.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Closure, Itinerary } from "./state.ts";

/** An itinerary as it is stored: by node IDs, which outlast an edit of the layout. */
export interface SavedItinerary extends Pick<Itinerary, "first" | "starts" | "stops" | "keys"> {
  readonly nodes: readonly string[];
}

export interface SavedTraffic {
  readonly itineraries: readonly (SavedItinerary & { readonly id: string })[];
  readonly closures: readonly Closure[];
  readonly lanes: readonly (LaneRecord & { readonly between: Between })[];
}

export interface ItineraryChange {
  readonly type: "itinerary";
  readonly robot: string;
  readonly itinerary: SavedItinerary | undefined;
}

export function itineraryChange(
  { nodes: { roster } }: PlantModel,
  robot: string,
  itinerary: Itinerary | undefined,
): ItineraryChange {
  if (!itinerary) return { type: "itinerary", robot, itinerary };
  const { first, links, starts, stops, keys } = itinerary;
  const nodes = links.map(({ node }) => roster.ids[node] as string);
  return { type: "itinerary", robot, itinerary: { first, nodes, starts, stops, keys } };
}
