import { item } from "../../support/item.ts";
import type { Network } from "../layout/layout.ts";
import type { LayoutWays } from "../ways/layout-ways.ts";
import { lanesOf } from "./lanes.ts";

/** An edge as seen from one of its ends. */
export interface Link {
  /** The node at the other end. */
  readonly node: number;
  readonly lane: number;
  /** As in Ways, a speed limit makes it longer. */
  readonly metres: number;
}

export type Direction = "exits" | "entries";

/** The edges that one kind of robot may use, by node. */
export class Roads {
  readonly ways: LayoutWays;
  readonly exits: readonly Link[][];
  readonly entries: readonly Link[][];
  /** By node, in metres; 0 where there is none. */
  readonly shortestExit: Float64Array;
  readonly shortestEntry: Float64Array;

  constructor(network: Network, ways: LayoutWays) {
    const { ofEdge } = lanesOf(network);
    this.ways = ways;
    this.exits = network.nodes.ids.map(() => []);
    this.entries = network.nodes.ids.map(() => []);
    for (const [edge, { from, to }] of network.arcs.entries()) {
      const [lane, metres] = [item(ofEdge, edge), ways.metresOfEdge(edge)];
      if (from === to || metres === undefined) continue;
      item(this.exits, from).push({ node: to, lane, metres });
      item(this.entries, to).push({ node: from, lane, metres });
    }
    const shortest = (links: readonly Link[]) =>
      links.length > 0 ? Math.min(...links.map(({ metres }) => metres)) : 0;
    this.shortestExit = Float64Array.from(this.exits, shortest);
    this.shortestEntry = Float64Array.from(this.entries, shortest);
  }

  link(from: number, to: number): Link | undefined {
    for (const link of item(this.exits, from)) if (link.node === to) return link;
    return undefined;
  }

  /** By node, 1 if open lanes lead to it from `start` or, by `entries`, from it to `start`. */
  reach(start: number, isOpen: (lane: number) => boolean, direction: Direction = "exits"): Uint8Array {
    const reached = new Uint8Array(this.exits.length);
    const open = [start];
    reached[start] = 1;
    for (const node of open) {
      for (const link of item(this[direction], node)) {
        if (reached[link.node] || !isOpen(link.lane)) continue;
        reached[link.node] = 1;
        open.push(link.node);
      }
    }
    return reached;
  }
}

const kept = new WeakMap<LayoutWays, Roads>();

export function roadsOf(network: Network, ways: LayoutWays): Roads {
  const roads = kept.get(ways) ?? new Roads(network, ways);
  kept.set(ways, roads);
  return roads;
}
