import { item } from "../../support/item.ts";
import type { Direction, Roads } from "./roads.ts";

export interface Station {
  readonly id: string;
  readonly node: number;
}

/** A station that a robot cannot get to or, by `entries`, back from. */
export interface CutOff {
  readonly station: Station;
  readonly direction: Direction;
  /** As `Roads.reach` gives it. */
  readonly reached: Uint8Array;
}

type LaneTest = (lane: number) => boolean;

/** Nodes that are all joined to one another while no robot is in the way. */
interface Group {
  /** A robot of the group is never sent to any other. */
  readonly stations: readonly Station[];
  /** By node, 1 if free lanes lead from it to each of the stations or, under `entries`, from each to it. */
  readonly gates: Readonly<Record<Direction, Uint8Array | undefined>>;
}

const DIRECTIONS = ["exits", "entries"] as const;

/**
 * Whether robots of one kind get to their stations and back. The free lanes, which no parked robot blocks, are
 * searched once for all of them, so that most need only a look at the lanes beside their parking places.
 */
export class StationAccess {
  readonly #roads: Roads;
  readonly #stations: readonly Station[];
  readonly #isFree: LaneTest;
  readonly #robotCount: number;
  readonly #groupOf: (Group | undefined)[];

  constructor(roads: Roads, stations: readonly Station[], isFree: LaneTest, robotCount: number) {
    this.#roads = roads;
    this.#stations = stations;
    this.#isFree = isFree;
    this.#robotCount = robotCount;
    this.#groupOf = roads.exits.map(() => undefined);
  }

  /** The lanes that are open to a robot are the free ones, and those that it alone blocks. */
  cutOffFrom(parking: number, isOpen: LaneTest): CutOff | undefined {
    const { stations, gates } = this.#groupOf[parking] ?? this.#newGroup(parking);
    if (stations.length === 0) return undefined;
    for (const direction of DIRECTIONS) {
      if (this.#isBesideGate(parking, isOpen, direction, gates[direction])) continue;
      const reached = this.#roads.reach(parking, isOpen, direction);
      const station = stations.find(({ node }) => !reached[node]);
      if (station) return { station, direction, reached };
    }
    return undefined;
  }

  #isBesideGate(parking: number, isOpen: LaneTest, direction: Direction, gates: Uint8Array | undefined): boolean {
    const near = new Set(gates && [parking]);
    for (const node of near) {
      if (gates?.[node]) return true;
      for (const link of item(this.#roads[direction], node)) {
        if (isOpen(link.lane) && !this.#isFree(link.lane)) near.add(link.node);
      }
    }
    return false;
  }

  #newGroup(root: number): Group {
    const [out, back] = [this.#roads.reach(root, () => true), this.#roads.reach(root, () => true, "entries")];
    const stations = this.#stations.filter(({ node }) => out[node] && back[node]);
    const gates = { exits: this.#gates(root, stations, "exits"), entries: this.#gates(root, stations, "entries") };
    const group = { stations, gates };
    for (let node = 0; node < out.length; node++) if (out[node] && back[node]) this.#groupOf[node] = group;
    return group;
  }

  /** Undefined where finding them would take more searches than they spare. */
  #gates(root: number, stations: readonly Station[], direction: Direction): Uint8Array | undefined {
    const roads = this.#roads;
    const metres = direction === "exits" ? roads.ways.from(root) : roads.ways.to(root);
    // Whatever gets to a station gets to those beyond it too, so the nearest settles most of the others.
    let unsettled = stations
      .map(({ node }) => node)
      .sort((first, second) => item(metres, first) - item(metres, second));
    const gates = new Uint8Array(roads.exits.length).fill(1);
    for (let searches = 2; unsettled.length > 0; searches += 2) {
      if (searches > this.#robotCount) return undefined;
      const station = item(unsettled, 0);
      const beyond = roads.reach(station, this.#isFree, direction);
      const before = roads.reach(station, this.#isFree, direction === "exits" ? "entries" : "exits");
      for (let node = 0; node < gates.length; node++) if (!before[node]) gates[node] = 0;
      unsettled = unsettled.filter((node) => !beyond[node]);
    }
    return gates;
  }
}
