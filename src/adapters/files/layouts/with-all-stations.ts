import { networkOf } from "../../../model/layout/layout.ts";
import { LayoutWays } from "../../../model/ways/layout-ways.ts";
import { InputError } from "../../../support/input-error.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { type Choice, chosenStations } from "./chosen-stations.ts";
import { type Crew, Draft, numberedVehicles, type PlantDraft } from "./draft.ts";
import { type Placed, Placing } from "./placing.ts";
import { largestGroupOf, type Reach } from "./reach.ts";
import { aboutRoles, offers, splitByRole } from "./roles.ts";
import { ROLES, type Site, type SiteStation, warningOn } from "./site.ts";
import { withMixedLanes, withTypedLanes } from "./typed-lanes.ts";
import { fleetOn, trafficFor } from "./with-traffic.ts";

const NEEDED = { count: 2, otherwise: "has only one station, and a load needs a second to go to" };

const usedFor = (stations: readonly SiteStation[], ...uses: SiteStation["use"][]) =>
  stations.filter(({ use }) => uses.includes(use));

/** The plant of `--all-stations`. Throws an InputError where the layout makes none. */
export function draftWithAllStations(read: Site, choice: Choice): PlantDraft {
  const site = choice.robots === undefined ? read : withEqualRobots(read, choice.robots);
  const { others: all } = chosenStations(site, choice);
  const byType = site.byVehicleType?.();
  if (!byType) return draftOf(site, all, choice);
  const typed = withTypedLanes(site, byType);
  if (!typed.layout.edges.some(({ types }) => types)) return draftOf(typed, all, choice);
  const types = [...byType.keys()];
  const forLoads = usedFor(all, "loads", "charging").flatMap(splitByRole);
  if (types.some((type) => drivesBetweenStations(groupOf(typed, forLoads, type))))
    return draftOf(typed, all, choice, types);
  // A file that lists its types carelessly is still of use for its lanes.
  const warning = "no vehicle type can drive from one station to another and back, so every edge is opened to all";
  return draftOf({ ...site, warnings: [warning, ...withMixedLanes(site).warnings] }, all, choice);
}

/** They are as fast as the slowest of the file's vehicles, so that a fleet is never sized too small. */
function withEqualRobots(site: Site, count: number): Site {
  const speeds = site.vehicles.flatMap(({ speed }) => speed ?? []);
  const speed = speeds.length > 0 ? Math.min(...speeds) : undefined;
  const replaced = site.vehicles.map(({ id }) => id);
  return {
    ...site,
    vehicles: numberedVehicles(count, speed),
    warnings: [...site.warnings, ...warningOn("--robots replaces the map's own vehicles", replaced)],
  };
}

function draftOf(site: Site, given: readonly SiteStation[], choice: Choice, types?: readonly string[]): PlantDraft {
  const areEqual = choice.robots !== undefined;
  if (areEqual && types) {
    const known = listOf(types.map(quote));
    throw new InputError(`has lanes for several vehicle types, so --robots needs --vehicle-type with one of ${known}`);
  }
  const draft = new Draft(site);
  const { traffic, floor } = trafficFor(draft, site, choice.clearance);
  const all = given.flatMap(splitByRole);
  const halves = given.filter((station) => splitByRole(station).length > 1).map(({ id }) => id);
  draft.warnings.push(...warningOn("stations that pick on one node and drop on another become two", halves));
  const marked = usedFor(all, "loads");
  if (site.hasGoalsAnywhere && marked.length < NEEDED.count) all.push(...draft.assumedStations(floor, marked));

  const forLoads = groupOf(site, usedFor(all, "loads"));
  const { reach } =
    forLoads.stations.length >= NEEDED.count ? forLoads : groupOf(site, usedFor(all, "loads", "charging"));
  const placing = new Placing(site, reach, draft.warnings);
  const stations = placing.stations(all, NEEDED);
  const chargers = placing.chargers();
  placing.warnOfUnusedNodes([...stations, ...chargers]);
  const crews = types ? crewsByType(site, types, stations, draft.warnings) : [{ reach }];
  return draft.finish({
    returnHome: false,
    ...(choice.keepRoles ? byRole(draft, stations) : bothWays(draft, stations)),
    ...fleetOn(floor, draft, { site, stations, chargers, crews, areEqual }),
    traffic,
    layout: site.layout,
  });
}

function bothWays(draft: Draft, stations: readonly Placed[]) {
  draft.warnings.push(...ROLES.flatMap((role) => aboutRoles(stations, role, " (--keep-roles keeps to the file)")));
  return { stations: stations.map((station) => draft.twoWayStation(station)) };
}

function byRole(draft: Draft, stations: readonly Placed[]) {
  const lacking = ROLES.find((role) => !stations.some((station) => offers(station, role)));
  if (lacking) throw new InputError(`offers ${lacking} at no station, so with --keep-roles no load could be carried`);
  return {
    loadingStations: stations
      .filter((station) => !offers(station, "drop"))
      .map((station) => draft.loadingStation(station)),
    stations: stations
      .filter((station) => offers(station, "drop"))
      .map((station) => (offers(station, "pick") ? draft.twoWayStation(station) : draft.station(station))),
  };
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
