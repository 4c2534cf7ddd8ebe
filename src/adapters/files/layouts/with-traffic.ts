import { Floor } from "../../../model/floor/floor.ts";
import { roadsOf } from "../../../model/floor/roads.ts";
import { inMetres, LIKELY_MILLIMETRES, trafficSchema } from "../../../model/floor/traffic-rules.ts";
import { networkOf } from "../../../model/layout/layout.ts";
import { waysThrough } from "../../../model/ways/layout-ways.ts";
import { InputError, placedAt } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { validate } from "../../../support/validate.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { type Arrangement, indexed, parkWithChargers } from "./charger-access.ts";
import type { Parker } from "./clear-parking.ts";
import { clearanceFor } from "./clearance.ts";
import type { Crew, Draft } from "./draft.ts";
import { freeOf, markedParking, offeredParking, otherNodes } from "./parking.ts";
import type { Charger, Placed } from "./placing.ts";
import { type Site, type SiteVehicle, warningOn } from "./site.ts";
import { spareParking } from "./spare-parking.ts";

/** Of the clearance, to try where robots find no room. */
const SMALLER_SHARES = [0.75, 0.5, 0.25];

interface Hall {
  readonly site: Site;
  readonly stations: readonly Placed[];
  readonly chargers: readonly Charger[];
  readonly crews: readonly Crew[];
  /** The robots are written as one entry with a `count`, which is easy to change. */
  readonly areEqual: boolean;
}

/** The `traffic` of a plant, and the floor that it makes of the layout. */
export function trafficFor(draft: Draft, site: Site, givenClearance: number | undefined) {
  const read = site.traffic?.() ?? { radii: [], warnings: [] };
  const { metres, remark } = clearanceFor(read, givenClearance);
  draft.warnings.push(...read.warnings, ...(metres >= LIKELY_MILLIMETRES ? [inMetres(metres)] : []));
  const traffic = { clearance: metres, zones: site.zones.length > 0 ? site.zones : undefined };
  return { traffic: draft.remarked(traffic, [], remark), floor: floorFor(site, traffic) };
}

/** The robots, parking places and chargers with which a plant passes the check at loading. */
export function fleetOn(floor: Floor, draft: Draft, hall: Hall) {
  const { site, stations, crews } = hall;
  const vehicles = draft.vehicles(crews.length);
  const parkers = parkersOf(hall, vehicles);
  const parkOn = (on: Floor) => parkWithChargers({ floor: on, robots: parkers, stations, chargers: hall.chargers });
  const arrangement = parkOn(floor);
  const { places, chargers } = arrangement;

  const homes = new Set(places.map((place) => place?.node));
  const inUse = new Set([...homes, ...[...stations, ...hall.chargers].map(({ node }) => node)]);
  const unused = [...markedParking(site)].filter((node) => !inUse.has(node));
  const parkingPlaces = spareParking(
    floor,
    places.flatMap((named, robot) => (named ? [{ kind: item(parkers, robot).kind, named }] : [])),
    unused.map((node) => ({ node, assumed: false })),
    indexed(floor, [...stations, ...chargers.filter(({ node }) => !homes.has(node))]),
  );
  const spare = new Set(parkingPlaces);
  draft.warnings.push(
    ...aboutParking(
      vehicles,
      arrangement,
      unused.filter((node) => !spare.has(node)),
    ),
    ...aboutChargers(vehicles, arrangement, hall.chargers),
  );

  const leftOut = listOf(vehicles.filter((_, robot) => !places[robot]).map(({ id }) => quote(id)));
  if (leftOut) {
    const { clearance } = floor.rules;
    const fits = (metres: number) =>
      parkOn(floorFor(site, { ...floor.rules, clearance: metres })).places.every(Boolean);
    const smaller = largestThatFits(clearance, fits);
    const advice = smaller === undefined ? "" : `, or give --clearance ${smaller} if the vehicles are that small`;
    draft.warnings.push(
      `with a clearance of ${clearance} m, these robots find no parking place out of the others' way, and are left out: ${leftOut}; add parking places beside the lanes${advice}`,
    );
  }
  if (hall.areEqual) {
    const taken = places.flatMap((place) => place ?? []);
    return {
      robots: [draft.equalRobots(item(vehicles, 0), taken)],
      parkingPlaces: [...taken.map(({ node }) => node), ...parkingPlaces],
      chargers: [...chargers],
    };
  }
  const robots = places.flatMap((place, robot) =>
    place ? [draft.robot(item(vehicles, robot), place, item(crews, robot % crews.length).type)] : [],
  );
  return { robots, parkingPlaces, chargers: [...chargers] };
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

function parkersOf({ site, stations, chargers, crews }: Hall, vehicles: readonly SiteVehicle[]): Parker[] {
  const network = networkOf(site.layout);
  const served = { loading: stations.map(({ node }) => node), others: [] };
  const isFreeWithin = freeOf(network, stations);
  const isFree = (node: string, robot: number) => isFreeWithin(node, item(crews, robot % crews.length).reach);
  const offered = offeredParking(site, network, served);
  const all = [...offered, ...otherNodes(site, network, served, offered)];
  const kinds = crews.map(({ type, reach }, crew) => {
    const within = (places: readonly Charger[]) =>
      indexed(
        network,
        places.filter(({ node }) => !reach(node)),
      );
    return {
      roads: roadsOf(network, item(waysThrough(network, [{ speed: 1, type }]), 0)),
      stations: within(stations),
      chargers: within(chargers),
      places: all.filter(({ node }) => isFree(node, crew)),
    };
  });
  return vehicles.map(({ parking: node }, robot) => ({
    kind: item(kinds, robot % kinds.length),
    named: node !== undefined && isFree(node, robot) ? { node, assumed: false } : undefined,
  }));
}

/** Names what differs from the file's own parking. */
function aboutParking(vehicles: readonly SiteVehicle[], { places }: Arrangement, unused: readonly string[]): string[] {
  const moved = listOf(
    vehicles.flatMap(({ id, parking }, robot) => {
      const node = places[robot]?.node;
      const isMoved = parking !== undefined && node !== undefined && node !== parking;
      return isMoved ? [`${quote(id)} on ${quote(node)}, not ${quote(parking)}`] : [];
    }),
  );
  return [
    ...(moved ? [`robots that cannot have the parking place that they name park elsewhere: ${moved}`] : []),
    ...warningOn(
      "parking places that are cut off, or on which a robot would be in another's way, are not used",
      unused,
    ),
  ];
}

function aboutChargers(vehicles: readonly SiteVehicle[], { chargers, unserved }: Arrangement, all: readonly Charger[]) {
  const shut = all.filter((charger) => !chargers.includes(charger)).map(({ id }) => id);
  const stranded = unserved.map((robot) => item(vehicles, robot).id);
  return [
    ...warningOn("chargers that a parked robot shuts off, or that no robot's type reaches, are left out", shut),
    ...warningOn("these robots have no way to a charger, and so can be given no battery", stranded),
  ];
}

function largestThatFits(clearance: number, fits: (metres: number) => boolean): number | undefined {
  if (clearance === 0 || !fits(0)) return undefined;
  return SMALLER_SHARES.map((share) => Number((share * clearance).toFixed(2))).find(fits) ?? 0;
}
