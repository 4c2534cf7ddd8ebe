import { item } from "../support/item.ts";
import type { Graph } from "./layout/graph.ts";
import { type PlantLayout, statedMetres } from "./layout/places.ts";
import type { Plant } from "./plant.ts";

type Table = readonly (readonly number[])[];

/** Metres, by index in the plant's lists. */
export interface Distances {
  /** [loading station][station] */
  readonly out: Table;
  /** [station][loading station] */
  readonly back: Table;
  /** [loading station][loading station] */
  readonly between: Table;
  /** [robot][loading station]: from where the robot waits. */
  readonly approach: Table;
  /** [robot][loading station]: to where the robot waits. */
  readonly retreat: Table;
  /** [robot][station]: to where the robot waits. */
  readonly homeward: Table;
}

/** The shortest ways through a layout. */
interface Ways {
  /** [loading station][station] */
  readonly out: Table;
  /** [loading station][station] */
  readonly back: Table;
  readonly between: Table;
  /** By robot, for those that have a parking place. */
  readonly parked: readonly (Record<"approach" | "retreat" | "homeward", readonly number[]> | undefined)[];
}

/** A stated distance counts as it stands; `checkLayout` has seen that it agrees with the layout. */
export function distancesOf(plant: Plant, homes: readonly number[], layout: PlantLayout | undefined): Distances {
  const { loadingStations, stations } = plant;
  const ways = layout && keptWays(plant, layout);
  const legTable = (leg: "out" | "back") =>
    loadingStations.map(({ id }, from) =>
      stations.map((station, to) => statedMetres(station, id, leg) ?? ways?.[leg][from]?.[to] ?? Infinity),
    );
  const [out, backTo] = [legTable("out"), legTable("back")];

  const pastAStation = (start: number, end: number) =>
    item(out, start).reduce(
      (least, metres, station) => Math.min(least, metres + item(item(backTo, end), station)),
      Infinity,
    );
  // As on a station, `out` in an entry leads from the loading station that it names to the one that holds it.
  const between = loadingStations.map((start, startIndex) =>
    loadingStations.map((end, endIndex) =>
      start === end
        ? 0
        : (statedMetres(end, start.id, "out") ??
          statedMetres(start, end.id, "back") ??
          ways?.between[startIndex]?.[endIndex] ??
          pastAStation(startIndex, endIndex)),
    ),
  );
  const betweenTo = transposed(between);
  return {
    out,
    back: transposed(backTo),
    between,
    approach: homes.map((home, robot) => ways?.parked[robot]?.approach ?? item(between, home)),
    retreat: homes.map((home, robot) => ways?.parked[robot]?.retreat ?? item(betweenTo, home)),
    homeward: homes.map((home, robot) => ways?.parked[robot]?.homeward ?? item(backTo, home)),
  };
}

function transposed(table: Table): Table {
  return item(table, 0).map((_, column) => table.map((row) => item(row, column)));
}

const latestWays = new WeakMap<Graph, { readonly places: string; readonly ways: Ways }>();

/** A study makes a model for each of its runs. */
function keptWays({ robots }: Plant, layout: PlantLayout): Ways {
  const parking = robots.map((robot) => robot.parking);
  const places = JSON.stringify([layout.loadingNodes, layout.stationNodes, parking]);
  const latest = latestWays.get(layout.graph);
  if (latest?.places === places) return latest.ways;
  const ways = waysThrough(layout, parking);
  latestWays.set(layout.graph, { places, ways });
  return ways;
}

function waysThrough(layout: PlantLayout, parking: readonly (string | undefined)[]): Ways {
  const { graph, nodes } = layout;
  const loading = layout.loadingNodes.map((id) => nodes.indexOf(id));
  const stations = layout.stationNodes.map((id) => nodes.indexOf(id));
  const pick = (metres: ArrayLike<number>, ends: readonly number[]) => ends.map((end) => item(metres, end));
  const toLoading = loading.map((node) => graph.metresTo(node));
  const fromLoading = loading.map((node) => graph.metresFrom(node));
  const parkedAt = (node: number) => ({
    approach: toLoading.map((metres) => item(metres, node)),
    retreat: fromLoading.map((metres) => item(metres, node)),
    homeward: pick(graph.metresTo(node), stations),
  });
  return {
    out: fromLoading.map((metres) => pick(metres, stations)),
    back: toLoading.map((metres) => pick(metres, stations)),
    between: fromLoading.map((metres) => pick(metres, loading)),
    parked: parking.map((id) => (id === undefined ? undefined : parkedAt(nodes.indexOf(id)))),
  };
}
