import type { Link, Roads } from "../model/floor/roads.ts";
import type { TrafficModel } from "../model/floor/traffic-model.ts";
import { item } from "../support/item.ts";
import { Queue } from "../support/queue.ts";

/** A robot that costs those who pass it no more metres than this is in nobody's way. */
const LONGEST_DETOUR = 4;

/** Where any idle robot may wait: the spare parking places, and the stations that others can easily drive round. */
export class WaitingPlaces {
  readonly #model: TrafficModel;
  readonly #parking: ReadonlySet<number>;
  readonly #stations: ReadonlySet<number>;
  readonly #verdicts = new Map<Roads, Map<number, boolean>>();

  constructor(model: TrafficModel) {
    const { floor, spareParking, stations } = model;
    this.#model = model;
    this.#parking = new Set(spareParking);
    this.#stations = new Set(floor.rules.waitAtStations === false ? [] : stations.map(({ node }) => node));
  }

  readonly has = (roads: Roads, node: number): boolean => {
    if (this.#parking.has(node)) return true;
    if (!this.#stations.has(node)) return false;
    const known = this.#verdicts.get(roads) ?? new Map<number, boolean>();
    const verdict = known.get(node) ?? this.#isOutOfTheWay(roads, node);
    this.#verdicts.set(roads, known.set(node, verdict));
    return verdict;
  };

  /** Every way through the lanes that a robot there would block must have one round them that is not much longer. */
  #isOutOfTheWay(roads: Roads, node: number): boolean {
    const { floor } = this.#model;
    const blocked = new Set(floor.lanesBlockedBy([node]));
    const isOpen = ({ lane }: Link) => !blocked.has(lane);
    const ends = new Set([...blocked].flatMap((lane) => item(floor.lanes.ends, lane)));
    if ([...ends].some((end) => end !== node && this.#stations.has(end) && !item(roads.entries, end).some(isOpen)))
      return false;
    const rim = [...ends].filter((end) => [...item(roads.exits, end), ...item(roads.entries, end)].some(isOpen));
    return rim.every((start) => {
      const through = nearestNodes(roads, start, (link) => !isOpen(link));
      const farthest = Math.max(...rim.map((end) => through.get(end) ?? 0));
      const round = nearestNodes(roads, start, isOpen, (_, metres) => metres > farthest + LONGEST_DETOUR);
      return rim.every((end) => (round.get(end) ?? Infinity) <= (through.get(end) ?? Infinity) + LONGEST_DETOUR);
    });
  }
}

/** The metres to each node, nearest first, up to the first node at which `isEnough` holds. */
export function nearestNodes(
  roads: Roads,
  start: number,
  isOpen: (link: Link) => boolean,
  isEnough: (node: number, metres: number) => boolean = () => false,
): Map<number, number> {
  const [open, nodes, settled] = [new Queue(), [start], new Map<number, number>()];
  open.push(0, start);
  while (open.size > 0) {
    const entry = open.pop();
    const [node, metres] = [item(nodes, entry), open.keyOf(entry)];
    if (settled.has(node)) continue;
    if (isEnough(node, metres)) break;
    settled.set(node, metres);
    for (const link of item(roads.exits, node)) {
      if (!settled.has(link.node) && isOpen(link)) nodes[open.push(metres + link.metres, link.node)] = link.node;
    }
  }
  return settled;
}
