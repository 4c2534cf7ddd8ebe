import { Floor } from "../../../model/floor/floor.ts";
import { roadsOf } from "../../../model/floor/roads.ts";
import { inMetres, LIKELY_MILLIMETRES, trafficSchema } from "../../../model/floor/traffic-rules.ts";
import { networkOf } from "../../../model/layout/layout.ts";
import { waysThrough } from "../../../model/ways/layout-ways.ts";
import { InputError, placedAt } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { validate } from "../../../support/validate.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { indexed, parkWithChargers } from "./charger-access.ts";
import type { Parker } from "./clear-parking.ts";
import { clearanceFor } from "./clearance.ts";
import type { Charger, Crew, Draft, Placed } from "./draft.ts";
import { freeOf, offeredParking, otherNodes, type Parking, parkingFor } from "./parking.ts";
import type { Site, SiteVehicle } from "./site.ts";

/** Of the clearance, to try where robots find no room. */
const SMALLER_SHARES = [0.75, 0.5, 0.25];

interface Hall {
  readonly site: Site;
  readonly stations: readonly Placed[];
  readonly chargers: readonly Charger[];
  readonly crews: readonly Crew[];
}

/** The `traffic` of a plant, and the robots and chargers with which it passes the check at loading. */
export function withTraffic(draft: Draft, hall: Hall, givenClearance: number | undefined) {
  const { site, stations, crews } = hall;
  const read = site.traffic?.() ?? { zones: [], radii: [], warnings: [] };
  const clearance = clearanceFor(read, givenClearance);
  const traffic = { clearance: clearance.metres, zones: read.zones.length > 0 ? read.zones : undefined };
  const floorWith = (metres: number) => floorFor(site, { ...traffic, clearance: metres });
  const floor = floorWith(clearance.metres);

  const vehicles = draft.vehicles(crews.length);
  const { parkers, suggested } = parkersOf(hall, vehicles);
  const parkOn = (on: Floor) => parkWithChargers({ floor: on, robots: parkers, stations, chargers: hall.chargers });
  const { places, chargers, unserved } = parkOn(floor);
  draft.warnings.push(...read.warnings, ...aboutMoves(vehicles, suggested, places));
  const leftOut = vehicles.filter((_, robot) => !places[robot]).map(({ id }) => quote(id));
  if (clearance.metres >= LIKELY_MILLIMETRES) draft.warnings.push(inMetres(clearance.metres));
  if (leftOut.length > 0) {
    const smaller = largestThatFits(clearance.metres, (metres) => parkOn(floorWith(metres)).places.every(Boolean));
    const advice = smaller === undefined ? "" : `, or give --clearance ${smaller} if the vehicles are that small`;
    draft.warnings.push(
      `with a clearance of ${clearance.metres} m, these robots find no parking place out of the others' way, and are left out: ${listOf(leftOut)}; add parking places beside the lanes${advice}`,
    );
  }

  const robots = places.flatMap((place, robot) =>
    place ? [draft.robot(item(vehicles, robot), place, item(crews, robot % crews.length).type)] : [],
  );
  const shut = listOf(hall.chargers.filter((charger) => !chargers.includes(charger)).map(({ id }) => quote(id)));
  if (shut)
    draft.warnings.push(
      `chargers that a parked robot shuts off, or that no robot's type reaches, are left out: ${shut}`,
    );
  const stranded = listOf(unserved.map((robot) => quote(item(vehicles, robot).id)));
  if (stranded)
    draft.warnings.push(`these robots have no way to a charger, and so can be given no battery: ${stranded}`);
  return { traffic: draft.remarked(traffic, [], clearance.remark), robots, chargers };
}

function floorFor({ layout }: Site, traffic: object): Floor {
  try {
    return new Floor(
      layout,
      placedAt(["traffic"], () => validate(trafficSchema, traffic)),
    );
  } catch (error) {
    if (!(error instanceof InputError) || error.path.at(-1) !== "clearance") throw error;
    throw new InputError(`the clearance ${error.problem} (--clearance sets another)`);
  }
}

/** `suggested` are the places that they would get if none could be in another's way. */
function parkersOf({ site, stations, chargers, crews }: Hall, vehicles: readonly SiteVehicle[]) {
  const network = networkOf(site.layout);
  const served = { loading: stations.map(({ node }) => node), others: [] };
  const isFreeWithin = freeOf(network, stations);
  const isFree = (node: string, robot: number) => isFreeWithin(node, item(crews, robot % crews.length).reach);
  const offered = offeredParking(site, network, served);
  const all = [...offered, ...otherNodes(network, served, offered)];
  const kinds = crews.map(({ type, reach }, crew) => ({
    roads: roadsOf(network, item(waysThrough(network, [{ speed: 1, type }]), 0)),
    stations: indexed(
      network,
      stations.filter(({ node }) => !reach(node)),
    ),
    chargers: indexed(
      network,
      chargers.filter(({ node }) => !reach(node)),
    ),
    places: all.filter(({ node }) => isFree(node, crew)),
  }));
  const parkers = vehicles.map(
    ({ parking: node }, robot): Parker => ({
      kind: item(kinds, robot % kinds.length),
      named: node !== undefined && isFree(node, robot) ? { node, assumed: false } : undefined,
    }),
  );
  const onChargers = new Set(chargers.map(({ node }) => node));
  return {
    parkers,
    suggested: parkingFor(
      vehicles,
      offered.filter(({ node }) => !onChargers.has(node)),
      isFree,
    ),
  };
}

type Places = readonly (Parking | undefined)[];

/** Names what differs from the file's own parking. */
function aboutMoves(vehicles: readonly SiteVehicle[], suggested: Places, places: Places): string[] {
  const moved = vehicles.flatMap(({ id, parking }, robot) => {
    const node = places[robot]?.node;
    const isMoved = parking !== undefined && node !== undefined && node !== parking;
    return isMoved ? [`${quote(id)} on ${quote(node)}, not ${quote(parking)}`] : [];
  });
  const unnamed = (list: Places) =>
    list.flatMap((place, robot) => (place && item(vehicles, robot).parking === undefined ? [place] : []));
  const notAmong = (others: Places, list: readonly Parking[]) => {
    const nodes = new Set(others.map((place) => place?.node));
    return listOf(list.filter(({ node }) => !nodes.has(node)).map(({ node }) => quote(node)));
  };
  const areAllMarked = places.every((place) => place && !place.assumed);
  const marked = areAllMarked ? [] : unnamed(suggested).filter(({ assumed }) => !assumed);
  const [unused, instead] = [notAmong(places, marked), notAmong(suggested, unnamed(places))];
  return [
    moved.length > 0 && `robots that cannot have the parking place that they name park elsewhere: ${listOf(moved)}`,
    unused &&
      `parking places on which a robot would be in another's way are not used: ${unused}${instead && `; robots park instead on ${instead}`}`,
  ].flatMap((warning) => warning || []);
}

function largestThatFits(clearance: number, fits: (metres: number) => boolean): number | undefined {
  if (clearance === 0 || !fits(0)) return undefined;
  return SMALLER_SHARES.map((share) => Number((share * clearance).toFixed(2))).find(fits) ?? 0;
}
