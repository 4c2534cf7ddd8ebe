import { networkOf } from "../../../model/layout/layout.ts";
import { LayoutWays } from "../../../model/ways/layout-ways.ts";
import { InputError } from "../../../support/input-error.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { type Choice, chosenStations } from "./chosen-stations.ts";
import { type Crew, Draft, type Placed, type PlantDraft } from "./draft.ts";
import { largestGroupOf, type Reach } from "./reach.ts";
import type { Site, SiteStation } from "./site.ts";
import { withTypedLanes } from "./typed-lanes.ts";
import { withTraffic } from "./with-traffic.ts";

const NEEDED = { count: 2, otherwise: "has only one station, and a load needs a second to go to" };

/** The plant of `--all-stations`. Throws an InputError where the layout makes none. */
export function draftWithAllStations(site: Site, choice: Choice): PlantDraft {
  const { others: all } = chosenStations(site, choice);
  const byType = site.byVehicleType?.();
  if (!byType) return draftOf(site, all, choice);
  const typed = withTypedLanes(site, byType);
  if (!typed.layout.edges.some(({ types }) => types)) return draftOf(typed, all, choice);
  const types = [...byType.keys()];
  const forLoads = all.filter(({ use }) => use !== "parking");
  if (types.some((type) => drivesBetweenStations(groupOf(typed, forLoads, type))))
    return draftOf(typed, all, choice, types);
  // A file that lists its types carelessly is still of use for its lanes.
  const warning = "no vehicle type can drive from one station to another and back, so every edge is opened to all";
  return draftOf({ ...site, warnings: [warning, ...site.warnings] }, all, choice);
}

function draftOf(
  site: Site,
  all: readonly SiteStation[],
  { clearance }: Choice,
  types?: readonly string[],
): PlantDraft {
  const draft = new Draft(site);
  const groupFor = (...uses: string[]) =>
    groupOf(
      site,
      all.filter(({ use }) => uses.includes(use)),
    );
  const forLoads = groupFor("loads");
  const { reach } = forLoads.stations.length >= NEEDED.count ? forLoads : groupFor("loads", "charging");
  const stations = draft.placeAll(all, reach, NEEDED);
  const crews = types ? crewsByType(site, types, stations, draft.warnings) : [{ reach }];
  const hall = { site, stations, chargers: draft.chargers(reach), crews };
  const { traffic, robots, chargers } = withTraffic(draft, hall, clearance);
  return draft.finish({
    returnHome: false,
    stations: stations.map((station) => draft.twoWayStation(station)),
    robots,
    chargers: [...chargers],
    traffic,
    layout: site.layout,
  });
}

function crewsByType(site: Site, types: readonly string[], placed: readonly Placed[], warnings: string[]): Crew[] {
  const stations = placed.map((station) => ({ ...station, nodes: [station.node] }));
  const groups = types.map((type) => ({ type, ...groupOf(site, stations, type) }));
  const working = groups.filter(drivesBetweenStations);
  const idle = listOf(groups.filter((group) => !working.includes(group)).map(({ type }) => quote(type)));
  if (working.length === 0) throw new InputError(`no vehicle type can drive between two stations and back: ${idle}`);
  if (idle) warnings.push(`vehicle types that cannot drive between two stations and back get no robot: ${idle}`);
  const served = new Set(working.flatMap((group) => group.stations));
  const unserved = listOf(stations.filter((station) => !served.has(station)).map(({ id }) => quote(id)));
  if (unserved) warnings.push(`no robot's type can serve these stations, so their orders will be refused: ${unserved}`);
  return working.map(({ type, reach }) => ({ type, reach }));
}

/** Without a type, over every edge. */
function groupOf<Station extends SiteStation>({ layout }: Site, stations: readonly Station[], type?: string) {
  const robot = type === undefined ? undefined : { speed: 1, type };
  return largestGroupOf(new LayoutWays(networkOf(layout), robot), stations);
}

/** Stations that share a node are joined for any type, even for one that may not go there. */
function drivesBetweenStations({ reach, stations }: { reach: Reach; stations: readonly SiteStation[] }): boolean {
  return new Set(stations.map(({ nodes }) => nodes.find((node) => !reach(node)))).size > 1;
}
