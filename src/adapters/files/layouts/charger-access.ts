import type { Floor } from "../../../model/floor/floor.ts";
import { findObstruction } from "../../../model/floor/well-formed.ts";
import { item } from "../../../support/item.ts";
import { clearParking, type Kind, type Parker } from "./clear-parking.ts";
import type { Parking } from "./parking.ts";
import type { Charger, Placed } from "./placing.ts";

/** Each costs a whole search for parking places. */
const MOST_TRIED_ALONE = 3;

interface Hall {
  readonly floor: Floor;
  readonly robots: readonly Parker[];
  readonly stations: readonly Placed[];
  readonly chargers: readonly Charger[];
}

interface Attempt {
  /** The chargers that every robot must leave open. */
  readonly shared: readonly Charger[];
  readonly mayTake: (place: Parking) => boolean;
}

export interface Arrangement {
  /** By robot; undefined where none was found. */
  readonly places: readonly (Parking | undefined)[];
  /** Each is a robot's own, or open to all that can drive there. */
  readonly chargers: readonly Charger[];
  /** The robots that have a place, but no way to a charger. */
  readonly unserved: readonly number[];
}

/**
 * Parks robots so that the plant still loads once they have batteries: a charger on a robot's parking place serves that
 * robot alone, and each needs a way to some charger while the others are parked.
 */
export function parkWithChargers(hall: Hall): Arrangement {
  const { floor, robots, stations, chargers } = hall;
  if (chargers.length === 0) {
    return { places: clearParking(floor, robots, indexed(floor, stations)), chargers, unserved: [] };
  }
  const busy = new Set(stations.map(({ node }) => node));
  const merits = ({ places, unserved, chargers: kept }: Arrangement) => {
    const parked = places.filter(Boolean).length;
    const onStations = places.filter((place) => place && busy.has(place.node)).length;
    return [parked - unserved.length, -unserved.length, -onStations, kept.length];
  };
  let best: Arrangement | undefined;
  for (const attempt of attemptsIn(hall)) {
    const tried = arranged(hall, attempt);
    if (isAhead(merits(tried), best ? merits(best) : [])) best = tried;
    if (!isAhead([robots.length, 0, 0, chargers.length], merits(tried))) break;
  }
  return best ?? arranged(hall, { shared: [], mayTake: () => true });
}

export function indexed({ nodes }: Pick<Floor, "nodes">, places: readonly (Placed | Charger)[]) {
  return places.map(({ id, node }) => ({ id, node: nodes.indexOf(node) }));
}

function isAhead(merits: readonly number[], others: readonly number[]): boolean {
  const at = merits.findIndex((merit, index) => merit !== others[index]);
  return at >= 0 && item(merits, at) > (others[at] ?? -Infinity);
}

/** The best first: the file's own parking places, then guessed ones, and only then chargers that it does not mark so. */
function attemptsIn({ robots, chargers }: Hall): Attempt[] {
  const nodes = new Set(chargers.map(({ node }) => node));
  const named = new Set(robots.map((robot) => robot.named?.node));
  const unnamed = chargers.filter(({ node }) => !named.has(node));
  const offered = new Map(robots.flatMap(({ kind }) => kind.places).map((place) => [place.node, place]));
  const isMarked = ({ assumed }: Parking) => !assumed;
  const isCharger = ({ node }: Parking) => nodes.has(node);
  const sparing: Attempt[] = [
    { shared: unnamed, mayTake: (place) => isMarked(place) && !isCharger(place) },
    { shared: [], mayTake: (place) => isMarked(place) && isCharger(place) },
  ];
  const hasRoom = ({ mayTake }: Attempt) =>
    [...offered.values()].filter((place) => mayTake(place) && !named.has(place.node)).length >=
    robots.filter((robot) => !robot.named).length;
  return [
    ...sparing.filter(hasRoom),
    { shared: unnamed, mayTake: (place) => !isCharger(place) },
    { shared: [], mayTake: isCharger },
    ...chargers.slice(0, MOST_TRIED_ALONE).map((charger) => ({ shared: [charger], mayTake: () => true })),
  ];
}

function arranged({ floor, robots, stations, chargers }: Hall, { shared, mayTake }: Attempt): Arrangement {
  const taboo = new Set(shared.map(({ node }) => node));
  const narrowed = (kind: Kind): Kind => ({
    ...kind,
    stations: [...kind.stations, ...kind.chargers.filter(({ node }) => taboo.has(floor.nodes.idAt(node)))],
    places: kind.places.filter((place) => mayTake(place) && !taboo.has(place.node)),
  });
  const kinds = new Map([...new Set(robots.map(({ kind }) => kind))].map((kind) => [kind, narrowed(kind)]));
  const parkers = robots.map(({ kind, named }) => ({
    kind: kinds.get(kind) ?? kind,
    named: named && !taboo.has(named.node) ? named : undefined,
  }));
  const places = clearParking(floor, parkers, indexed(floor, [...stations, ...shared]));
  const parked = places.flatMap((place, robot) => {
    const { kind } = item(robots, robot);
    return place ? [{ robot, kind, node: floor.nodes.indexOf(place.node), roads: kind.roads }] : [];
  });

  const homes = new Set(parked.map(({ node }) => node));
  const all = indexed(floor, chargers);
  const inReach = new Set(parked.flatMap(({ kind }) => kind.chargers.map(({ node }) => node)));
  let open = all.filter(({ node }) => !homes.has(node) && inReach.has(node));
  for (;;) {
    const shut = findObstruction(floor, parked, open)?.way?.station;
    if (!shut) break;
    open = open.filter((charger) => charger !== shut);
  }
  const openNodes = new Set(open.map(({ node }) => node));
  const isServed = ({ kind, node: home }: (typeof parked)[number]) =>
    kind.chargers.some(({ node }) => node === home || openNodes.has(node));
  return {
    places,
    chargers: chargers.filter((_, index) => [homes, openNodes].some((nodes) => nodes.has(item(all, index).node))),
    unserved: parked.filter((robot) => !isServed(robot)).map(({ robot }) => robot),
  };
}
