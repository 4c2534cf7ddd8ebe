import type { Roads } from "../model/floor/roads.ts";
import { item } from "../support/item.ts";
import { finishTimes, lastVisitOf, nodeAt, restOf } from "./plan.ts";
import type { Replanner } from "./replanner.ts";
import { type Traveller, travellerOf } from "./scene.ts";
import { nearestNodes } from "./waiting-places.ts";

/** A node at which the next order may start. The chances of all add up to 1. */
export interface LikelyPick {
  readonly node: number;
  readonly chance: number;
}

const PLACES_TRIED = 24;
const MOST_ROBOTS_MOVED = 32;
/** What a second of driving to wait elsewhere must save the coming orders, in seconds. */
const PRICE_OF_MOVING = 0.1;
/** A busy robot covers its drop as if it were this share of its remaining time away, since the order comes later. */
const SHARE_OF_BUSY_TIME = 0.5;

/**
 * Moves idle robots toward the likely next picks, each to the waiting place nearby that most shortens the expected way
 * of the nearest robot: a local search for the k-median. `turn` rotates which robots are looked at in a large fleet.
 */
export function spreadIdleRobots(replanner: Replanner, picks: readonly LikelyPick[], turn: number): void {
  const { table, scene } = replanner;
  const available = scene.travellers.filter((traveller): traveller is Traveller => traveller?.isAvailable === true);
  const idle = available.filter(
    ({ goals, restsAt, staysPut }) => goals.length === 0 && restsAt === "waiting-place" && !staysPut,
  );
  if (idle.length === 0) return;
  const coverage = new Coverage(replanner, picks, available);
  for (let count = 0; count < Math.min(idle.length, MOST_ROBOTS_MOVED); count++) {
    const traveller = item(idle, (turn * MOST_ROBOTS_MOVED + count) % idle.length);
    const { robot, laterSecondsPerMetre } = traveller;
    const plan = table.planOf(robot);
    const expectedWayFrom = coverage.without(robot);
    const metresLeft = plan.links.slice(plan.released + 1).reduce((sum, { metres }) => sum + metres, 0);
    // With more idle robots, more orders come before this one is needed.
    const costOf = (node: number, metres: number) =>
      idle.length * expectedWayFrom(node) + PRICE_OF_MOVING * metres * laterSecondsPerMetre;
    let best = { node: restOf(plan), cost: costOf(restOf(plan), metresLeft) * (1 - 1e-9) };
    for (const [node, metres] of placesNear(replanner, traveller)) {
      const cost = costOf(node, metres);
      if (cost < best.cost) best = { node, cost };
    }
    if (best.node === restOf(plan)) continue;
    if (replanner.replan([replanner.whole(robot, 0, replanner.restAt(traveller, best.node))])) coverage.update(robot);
  }
}

function placesNear({ table, scene }: Replanner, { robot, roads, home }: Traveller): [node: number, metres: number][] {
  const plan = table.planOf(robot);
  const places: [number, number][] = [];
  const isOpen = ({ lane }: { lane: number }) => scene.laneFactors[lane] !== Infinity;
  nearestNodes(roads, nodeAt(plan, plan.released), isOpen, (node, metres) => {
    const isPlace = node === home || scene.isWaitingPlace(roads, node);
    if (isPlace && [-1, robot].includes(table.resters[node] as number)) places.push([node, metres]);
    return places.length >= PLACES_TRIED;
  });
  return places;
}

/** For each likely pick, the seconds that the two nearest robots need to get there. */
class Coverage {
  readonly #replanner: Replanner;
  readonly #picks: readonly LikelyPick[];
  /** By robot, and then by pick. */
  readonly #seconds = new Map<number, Float64Array>();
  readonly #nearest: Int32Array;
  readonly #least: Float64Array;
  readonly #secondLeast: Float64Array;
  readonly #rows = new Map<Roads, ArrayLike<number>[]>();

  constructor(replanner: Replanner, picks: readonly LikelyPick[], robots: readonly Traveller[]) {
    this.#replanner = replanner;
    this.#picks = picks;
    this.#nearest = new Int32Array(picks.length);
    this.#least = new Float64Array(picks.length);
    this.#secondLeast = new Float64Array(picks.length);
    for (const { robot } of robots) this.#measure(robot);
    for (const pick of picks.keys()) this.#rank(pick);
  }

  update(robot: number): void {
    const before = this.#seconds.get(robot) ?? [];
    const after = this.#measure(robot);
    for (const pick of this.#picks.keys()) {
      if (Math.min(item(before, pick), item(after, pick)) <= item(this.#secondLeast, pick)) this.#rank(pick);
    }
  }

  /** The expected seconds to the next pick, as they depend on where this robot waits. */
  without(robot: number): (node: number) => number {
    const { roads, laterSecondsPerMetre } = travellerOf(this.#replanner.scene, robot);
    const [picks, rows] = [this.#picks, this.#rowsFor(roads)];
    const others = this.#least.map((least, pick) =>
      this.#nearest[pick] === robot ? item(this.#secondLeast, pick) : least,
    );
    return (node) => {
      let expected = 0;
      for (let pick = 0; pick < picks.length; pick++) {
        const own = ((rows[pick] as ArrayLike<number>)[node] as number) * laterSecondsPerMetre;
        const seconds = Math.min(own, others[pick] as number);
        if (seconds < Infinity) expected += (picks[pick] as LikelyPick).chance * seconds;
      }
      return expected;
    };
  }

  #measure(robot: number): Float64Array {
    const { table, scene } = this.#replanner;
    const [traveller, plan] = [travellerOf(scene, robot), table.planOf(robot)];
    const busyFor = (finishTimes(traveller, plan).at(-1) ?? scene.now) - scene.now;
    const node = nodeAt(plan, plan.stops.at(-1) ?? lastVisitOf(plan));
    const rows = this.#rowsFor(traveller.roads);
    const seconds = new Float64Array(rows.length);
    for (let pick = 0; pick < rows.length; pick++) {
      const metres = (rows[pick] as ArrayLike<number>)[node] as number;
      seconds[pick] = SHARE_OF_BUSY_TIME * busyFor + metres * traveller.laterSecondsPerMetre;
    }
    this.#seconds.set(robot, seconds);
    return seconds;
  }

  #rank(pick: number): void {
    let [nearest, least, secondLeast] = [-1, Infinity, Infinity];
    this.#seconds.forEach((row, robot) => {
      const seconds = row[pick] as number;
      secondLeast = Math.min(secondLeast, Math.max(least, seconds));
      if (seconds >= least) return;
      nearest = robot;
      least = seconds;
    });
    this.#nearest[pick] = nearest;
    this.#least[pick] = least;
    this.#secondLeast[pick] = secondLeast;
  }

  #rowsFor(roads: Roads): ArrayLike<number>[] {
    const rows = this.#rows.get(roads) ?? this.#picks.map(({ node }) => roads.ways.to(node));
    this.#rows.set(roads, rows);
    return rows;
  }
}
