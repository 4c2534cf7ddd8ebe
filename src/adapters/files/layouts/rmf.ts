import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { validate } from "../../../support/validate.ts";
import { counted, listOf, quote, unknownName } from "../../../support/wording.ts";
import { checked, type Source } from "../source.ts";
import { asNavLevel } from "./rmf-building.ts";
import { levelSite } from "./rmf-level.ts";
import { type BuildingLevel, buildingSchema, type NavLevel, navGraphSchema } from "./rmf-schema.ts";
import { type Site, warningOn } from "./site.ts";

export interface RmfChoice {
  readonly level?: string | undefined;
  /** The `graph_idx` of a fleet's lanes. */
  readonly graph?: number | undefined;
}

type Lanes = Pick<NavLevel, "lanes">;
type Lines = readonly { readonly from: number; readonly to: number }[];

const graphOf = ({ parameters }: NavLevel["lanes"][number]) => parameters.graph_idx ?? 0;

/** Reads one fleet's graph on one level of an Open-RMF `building.yaml`. */
export function rmfBuildingSite(source: Source, choice: RmfChoice): Site {
  const building = checked(source, (value) => checkedEnds(validate(buildingSchema, value)));
  return checked({ ...source, value: building }, ({ levels }) => {
    const { name, level, warnings } = chosenLevel(levels, choice);
    const graph = chosenGraph(name, level, choice.graph);
    const inMetres = asNavLevel(building, name, {
      ...level,
      lanes: level.lanes.filter((lane) => graphOf(lane) === graph.number),
    });
    const site = levelSite(name, inMetres.level);
    const strays = aboutStrays(level);
    return { ...site, warnings: [...warnings, ...graph.warnings, ...inMetres.warnings, ...site.warnings, ...strays] };
  });
}

/** Reads one level of the nav graph that Open-RMF's tools make of a building for one fleet. */
export function rmfNavGraphSite(source: Source, choice: RmfChoice): Site {
  return checked(source, (value) => {
    const { name, level, warnings } = chosenLevel(checkedEnds(validate(navGraphSchema, value)).levels, choice);
    const site = levelSite(name, level);
    return { ...site, warnings: [...warnings, ...site.warnings, ...aboutStrays(level)] };
  });
}

/** Names the vertices that are marked for robots, but that no lane of any graph reaches. */
function aboutStrays({ vertices, lanes }: NavLevel | BuildingLevel): string[] {
  const onLanes = new Set(lanes.flatMap(({ from, to }) => [from, to]));
  const strays = vertices.flatMap((vertex, index) => {
    const { name, is_charger, is_parking_spot, pickup_dispenser, dropoff_ingestor, spawn_robot_name } =
      vertex.parameters;
    const isMarked = is_charger || is_parking_spot || pickup_dispenser || dropoff_ingestor || spawn_robot_name;
    return isMarked && !onLanes.has(index) ? [("name" in vertex ? vertex.name : name) ?? `v${index}`] : [];
  });
  return warningOn("stations, chargers, parking places and robots that are on no lane are left out", strays);
}

function checkedEnds<
  File extends { levels: Record<string, { vertices: unknown[]; lanes: Lines; measurements?: Lines; doors?: Lines }> },
>(file: File): File {
  for (const [name, level] of Object.entries(file.levels)) {
    const count = level.vertices.length;
    for (const list of ["lanes", "measurements", "doors"] as const) {
      for (const [index, { from, to }] of (level[list] ?? []).entries()) {
        if (from < count && to < count) continue;
        const problem = `ends on vertex ${Math.max(from, to)}, but the level has ${count}, numbered from 0`;
        throw new InputError(problem, ["levels", name, list, index]);
      }
    }
  }
  return file;
}

/** Unless the user names one, the first that has lanes of the graph. */
function chosenLevel<Level extends Lanes>(levels: Record<string, Level>, { level: typed, graph }: RmfChoice) {
  const all = Object.entries(levels);
  const driven = all.filter(([, { lanes }]) => lanes.length > 0);
  if (driven.length === 0) throw new InputError("has no lanes on any level; draw them in the traffic editor");
  const chosen =
    typed === undefined
      ? (driven.find(([, { lanes }]) => lanes.some((lane) => graphOf(lane) === graph)) ?? item(driven, 0))
      : all.find(([name]) => name === typed.normalize());
  if (!chosen) throw new InputError(`--level: ${unknownName("level", typed ?? "", Object.keys(levels))}`);
  const [name, level] = chosen;
  const others = listOf(driven.flatMap(([other]) => (other === name ? [] : [quote(other)])));
  if (level.lanes.length === 0) throw new InputError(`--level: ${quote(name)} has no lanes; these have: ${others}`);
  const warnings = others ? [`only level ${quote(name)} is imported; --level chooses another: ${others}`] : [];
  return { name, level, warnings };
}

/** Unless the user names one, that with the most lanes. */
function chosenGraph(name: string, { lanes }: Lanes, typed: number | undefined) {
  const counts = new Map<number, number>();
  for (const lane of lanes) counts.set(graphOf(lane), (counts.get(graphOf(lane)) ?? 0) + 1);
  const graphs = [...counts].sort(([first], [second]) => first - second);
  const [largest] = graphs.reduce((best, graph) => (graph[1] > best[1] ? graph : best));
  const number = typed ?? largest;
  const others = listOf(
    graphs.flatMap(([graph, count]) => (graph === number ? [] : [`${graph} (${counted(count, "lane")})`])),
  );
  if (!counts.has(number))
    throw new InputError(`--graph: level ${quote(name)} has no graph ${number}, but only ${others}`);
  return { number, warnings: others ? [`only graph ${number} is imported; --graph chooses another: ${others}`] : [] };
}
