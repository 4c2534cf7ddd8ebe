import { item } from "../support/item.ts";
import { type ChargingModel, chargingModelOf } from "./chargers.ts";
import { type TrafficModel, trafficModelOf } from "./floor/traffic-model.ts";
import { loadingPlacesOf, type Place, type PlantLayout, plantLayoutOf, unloadingPlacesOf } from "./layout/places.ts";
import type { Plant } from "./plant.ts";
import { type Roster, rosterOf } from "./roster.ts";
import type { Timing } from "./timing.ts";
import { type Distances, distancesOf } from "./ways/distances.ts";
import { LayoutWays, waysThrough } from "./ways/layout-ways.ts";
import { PlaceDistances } from "./ways/place-distances.ts";
import type { NodeIndex, Ways } from "./ways/ways.ts";

/** A plant with everything worked out that planning looks up. */
export interface PlantModel {
  readonly plant: Plant;
  /** Every place that loads: the plant's loading stations, and then its stations that have a `loadTime`. */
  readonly loadingStations: Roster;
  /** Every place that unloads: the plant's stations, and then its loading stations that have an `unloadTime`. */
  readonly stations: Roster;
  readonly robots: Roster;
  readonly callBoxes: Roster;
  /** Each robot's loading station. A robot with a parking place waits there instead. */
  readonly homes: readonly number[];
  /** Absent where the plant file gives distances alone. */
  readonly layout: PlantLayout | undefined;
  readonly distances: Distances;
  /** Times as the plant file gives them: τt = d(s) / v(r). */
  readonly nominal: Timing;
  /** @internal The paper's rule: home after every drop. */
  readonly returnsHome: boolean;
  /** @internal By robot. */
  readonly ways: readonly Ways[];
  /** @internal Over every edge, and with no regard to speed limits. */
  readonly plainWays: Ways;
  /** @internal */
  readonly nodes: NodeIndex;
  /** @internal The nodes that have a place or a charger in use on them, each with the ID of one of those. */
  readonly stationNodes: ReadonlyMap<string, string>;
  /** @internal Absent in a plant without traffic control. */
  readonly traffic: TrafficModel | undefined;
  /** @internal Absent in a plant without batteries. */
  readonly charging: ChargingModel | undefined;
}

export function modelOf(plant: Plant): PlantModel {
  const [loading, unloading] = [loadingPlacesOf(plant), unloadingPlacesOf(plant)];
  const loadingStations = rosterOf("loading station", loading);
  const homes = plant.robots.map(({ home }) => (home === undefined ? 0 : loadingStations.indexOf(home)));
  const speeds = plant.robots.map(({ speed }) => speed);
  const layout = plantLayoutOf(plant, homes);
  const plain = layout ? new LayoutWays(layout, undefined) : new PlaceDistances(plant);
  const ways = layout ? waysThrough(layout, plant.robots) : speeds.map(() => plain);
  const indexOf = ({ id, node = id }: Place) => plain.nodes.indexOf(node);
  const nodes = {
    roster: plain.nodes,
    loading: loading.map(indexOf),
    stations: unloading.map(indexOf),
    waiting: plant.robots.map(({ parking }, robot) =>
      parking === undefined ? indexOf(item(loading, item(homes, robot))) : plain.nodes.indexOf(parking),
    ),
  };
  const secondsTo = (robot: number, start: number, end: number) =>
    item(item(ways, robot).to(end), start) / item(speeds, robot);
  const traffic = trafficModelOf(plant);
  const charging = chargingModelOf({ plant, ways, nodes, traffic });
  const chargers = (charging && plant.chargers) ?? [];
  return {
    plant,
    loadingStations,
    stations: rosterOf("station", unloading),
    robots: rosterOf("robot", plant.robots),
    callBoxes: rosterOf("call box", plant.callBoxes),
    homes,
    layout,
    distances: distancesOf(plain, nodes),
    nominal: {
      loadTime: loading.map(({ loadTime }) => loadTime),
      unloadTime: unloading.map(({ unloadTime }) => unloadTime),
      robotCount: plant.robots.length,
      approach: (robot, from) => secondsTo(robot, item(nodes.waiting, robot), item(nodes.loading, from)),
      out: (robot, from, station) =>
        item(item(ways, robot).from(item(nodes.loading, from)), item(nodes.stations, station)) / item(speeds, robot),
      back: (robot, station) => secondsTo(robot, item(nodes.stations, station), item(nodes.waiting, robot)),
    },
    returnsHome: plant.returnHome ?? true,
    ways,
    plainWays: plain,
    nodes,
    stationNodes: new Map([...chargers, ...unloading, ...loading].map(({ id, node = id }) => [node, id])),
    traffic,
    charging,
  };
}

/** The node of a place of either kind. */
export function nodeOfPlace({ loadingStations, stations, nodes }: PlantModel, place: string): string {
  return nodes.roster.idAt(
    loadingStations.has(place)
      ? item(nodes.loading, loadingStations.indexOf(place))
      : item(nodes.stations, stations.indexOf(place)),
  );
}

/** A node as people know it: by the station or charger on it, if there is one. */
export function nodeInWords({ stationNodes }: PlantModel, node: string): string {
  return stationNodes.get(node) ?? node;
}

/** The robot's parking place, or else the node of its home. */
export function waitingNodeOf({ robots, nodes }: PlantModel, robot: string): string {
  return nodes.roster.idAt(item(nodes.waiting, robots.indexOf(robot)));
}

export function waysOf({ robots, ways }: PlantModel, robot: string): Ways {
  return item(ways, robots.indexOf(robot));
}

export function speedOf({ robots, plant }: PlantModel, robot: string): number {
  return item(plant.robots, robots.indexOf(robot)).speed;
}

/** A load that is put back where it was picked takes that place's loading time. */
export function handlingTime(
  { loadingStations, stations, nominal }: PlantModel,
  place: string,
  work: "load" | "unload",
): number {
  const unloads = stations.has(place) && (work === "unload" || !loadingStations.has(place));
  return unloads
    ? item(nominal.unloadTime, stations.indexOf(place))
    : item(nominal.loadTime, loadingStations.indexOf(place));
}
