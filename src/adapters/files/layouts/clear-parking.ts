import type { Floor } from "../../../model/floor/floor.ts";
import type { Roads } from "../../../model/floor/roads.ts";
import type { Station } from "../../../model/floor/station-access.ts";
import { findObstruction, type Parked } from "../../../model/floor/well-formed.ts";
import { item } from "../../../support/item.ts";
import type { Parking } from "./parking.ts";

/** A place that fails costs a search of the layout. This many nodes take a few seconds. */
const MOST_NODES_SEARCHED = 4_000_000;

/** Robots that the same lanes are open to. */
export interface Kind {
  readonly roads: Roads;
  /** Those that it serves. */
  readonly stations: readonly Station[];
  /** Those that it can drive to and back from. */
  readonly chargers: readonly Station[];
  /** Where it might park, the best first. */
  readonly places: readonly Parking[];
}

export interface Parker {
  readonly kind: Kind;
  /** The place that the file gives it. */
  readonly named: Parking | undefined;
}

/** By robot, places that together pass the check at loading; undefined where none was found. One always gets one. */
export function clearParking(floor: Floor, robots: readonly Parker[], stations: readonly Station[]) {
  const named = ({ named }: Parker) => (named ? [named] : []);
  const inTurn = new Lot(floor, robots, stations).fill(named).fill(({ kind }) => kind.places);
  if (inTurn.count === robots.length) return inTurn.places;
  // A good place near the stations may shut off several behind it.
  const reversed = new Map(robots.map(({ kind }) => [kind, kind.places.toReversed()]));
  const fromBehind = new Lot(floor, robots, stations).fill(({ kind }) => reversed.get(kind) ?? []);
  return (fromBehind.count > inTurn.count ? fromBehind : inTurn).fillForEachKind().places;
}

interface Move {
  readonly robot: number;
  readonly place: Parking;
}

/** Parks robots one by one. Each only narrows the others' ways, so a place that has failed never passes later. */
class Lot {
  readonly places: (Parking | undefined)[];
  readonly #floor: Floor;
  readonly #robots: readonly Parker[];
  readonly #stations: readonly Station[];
  readonly #parked: Parked[] = [];
  /** By kind, the nodes that are taken or have failed. */
  readonly #spent: ReadonlyMap<Kind, Set<string>>;

  constructor(floor: Floor, robots: readonly Parker[], stations: readonly Station[]) {
    this.places = robots.map(() => undefined);
    this.#floor = floor;
    this.#robots = robots;
    this.#stations = stations;
    this.#spent = new Map(robots.map(({ kind }) => [kind, new Set()]));
  }

  get count(): number {
    return this.#parked.length;
  }

  /** While places pass, ever more are tried at once. */
  fill(placesOf: (robot: Parker) => readonly Parking[]): this {
    const waiting = [...this.places.keys()].filter((robot) => !this.places[robot]);
    let [stride, failures] = [1, 0];
    while (waiting.length > 0 && failures < this.#mostFailures) {
      const moves = this.#movesFor(waiting.slice(0, stride), placesOf);
      if (this.#leavesRoom(moves) && this.#park(moves)) {
        waiting.splice(0, stride);
        stride *= 2;
      } else if (stride > 1) stride = 1;
      else {
        const { robot, place } = item(moves, 0);
        this.#spent.get(item(this.#robots, robot).kind)?.add(place.node);
        failures++;
      }
    }
    return this;
  }

  /** A robot that shares its lanes with no other may stand anywhere on them, even on a station. */
  fillForEachKind(): this {
    for (const kind of this.#unparkedKinds()) {
      const robot = this.#robots.findIndex((parker) => parker.kind === kind);
      const { named } = item(this.#robots, robot);
      const onStations = kind.stations.map(({ node }) => ({ node: this.#floor.nodes.idAt(node), assumed: true }));
      const places = [...(named ? [named] : []), ...kind.places, ...onStations];
      places.slice(0, this.#mostFailures).some((place) => this.#park([{ robot, place }]));
    }
    return this;
  }

  get #mostFailures(): number {
    return MOST_NODES_SEARCHED / this.#floor.nodes.ids.length;
  }

  #unparkedKinds(): Kind[] {
    const parked = new Set(this.#robots.filter((_, robot) => this.places[robot]).map(({ kind }) => kind));
    return [...this.#spent.keys()].filter((kind) => !parked.has(kind));
  }

  #movesFor(robots: readonly number[], placesOf: (robot: Parker) => readonly Parking[]): Move[] {
    const chosen = new Set<string>();
    return robots.flatMap((robot) => {
      const parker = item(this.#robots, robot);
      const spent = this.#spent.get(parker.kind);
      const place = placesOf(parker).find(({ node }) => !spent?.has(node) && !chosen.has(node));
      if (place) chosen.add(place.node);
      return place ? [{ robot, place }] : [];
    });
  }

  /** The first robot passes the check wherever it stands, but in a corridor it would leave no room for a second. */
  #leavesRoom(moves: readonly Move[]): boolean {
    if (this.#robots.length === 1) return true;
    const nodes = moves.map(({ place }) => this.#floor.nodes.indexOf(place.node));
    return this.#unparkedKinds().every(({ roads, stations }) =>
      nodes.every((node) => {
        const blocked = new Set(this.#floor.lanesBlockedBy([node]));
        return (["exits", "entries"] as const).every((direction) => {
          const reached = roads.reach(item(stations, 0).node, (lane) => !blocked.has(lane), direction);
          return stations.every((station) => reached[station.node]);
        });
      }),
    );
  }

  #park(moves: readonly Move[]): boolean {
    const added = moves.map(({ robot, place }) => ({
      node: this.#floor.nodes.indexOf(place.node),
      roads: item(this.#robots, robot).kind.roads,
    }));
    if (findObstruction(this.#floor, [...this.#parked, ...added], this.#stations)) return false;
    this.#parked.push(...added);
    for (const { robot, place } of moves) {
      this.places[robot] = place;
      for (const spent of this.#spent.values()) spent.add(place.node);
    }
    return true;
  }
}
