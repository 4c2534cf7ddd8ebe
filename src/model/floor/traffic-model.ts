import { InputError } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { type Layout, networkOf } from "../layout/layout.ts";
import { loadingPlacesOf, nodeOf, type Places } from "../layout/places.ts";
import { waysThrough } from "../ways/layout-ways.ts";
import { type Floor, floorOf } from "./floor.ts";
import { obstructionError } from "./obstruction-error.ts";
import { type Roads, roadsOf } from "./roads.ts";
import type { TrafficRules } from "./traffic-rules.ts";
import { findObstruction } from "./well-formed.ts";

/** What traffic control looks up. Nodes go by their indices. */
export interface TrafficModel {
  readonly floor: Floor;
  /** By robot. */
  readonly roads: readonly Roads[];
  /** By robot: its own parking place, where no other robot ever rests. */
  readonly homes: readonly number[];
  /** The parking places that are no robot's own, and have no charger that robots need. */
  readonly spareParking: readonly number[];
  readonly stations: readonly { readonly id: string; readonly node: number }[];
}

interface TrafficPlant extends Places {
  readonly robots: readonly (Places["robots"][number] & {
    readonly id: string;
    readonly speed: number;
    readonly type?: string | undefined;
    readonly battery?: object | undefined;
  })[];
  readonly chargers?: readonly { readonly node: string }[] | undefined;
  readonly traffic?: TrafficRules | undefined;
}

export function trafficModelOf(plant: TrafficPlant): TrafficModel | undefined {
  const { traffic, layout } = plant;
  if (!traffic) return undefined;
  if (!layout) throw new InputError("needs a `layout`, whose lanes it controls", ["traffic"]);
  return modelOn(plant, layout, traffic);
}

function modelOn(plant: TrafficPlant, layout: Layout, rules: TrafficRules): TrafficModel {
  const network = networkOf(layout);
  const stations = [...plant.loadingStations, ...plant.stations].map((place) => ({
    id: place.id,
    node: network.nodes.indexOf(nodeOf(place, [place.id])),
  }));
  const homes = plant.robots.map(({ parking, home }) => {
    if (parking !== undefined) return network.nodes.indexOf(parking);
    const place = home ?? item(loadingPlacesOf(plant), 0).id;
    return stations.find(({ id }) => id === place)?.node ?? 0;
  });
  const spare = new Set(plant.parkingPlaces?.map((node) => network.nodes.indexOf(node)));
  const chargers = plant.robots.some(({ battery }) => battery) ? (plant.chargers ?? []) : [];
  for (const node of [...homes, ...chargers.map(({ node }) => network.nodes.ids.indexOf(node))]) spare.delete(node);
  return {
    floor: floorOf(layout, rules),
    roads: waysThrough(network, plant.robots).map((ways) => roadsOf(network, ways)),
    homes,
    spareParking: [...spare],
    stations,
  };
}

/** Throws an InputError unless a way exists for every order, wherever the other robots are. */
export function checkTraffic(plant: TrafficPlant): void {
  const model = trafficModelOf(plant);
  if (!model) return;
  const { floor, roads, homes, stations } = model;
  const robots = plant.robots.map((robot, index) => ({
    ...robot,
    node: item(homes, index),
    roads: item(roads, index),
  }));
  const obstruction = findObstruction(floor, robots, stations);
  if (obstruction) throw obstructionError(floor, robots, stations, obstruction);
}
