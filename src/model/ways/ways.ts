import type { Roster } from "../roster.ts";

/** Where a robot is: on a node, or some metres along the edge from it to another. */
export interface Spot {
  readonly node: string;
  readonly toward?: string | undefined;
  readonly metres?: number | undefined;
}

/** The nodes that a robot drives along. */
export interface Route {
  readonly nodes: readonly string[];
  /** The metres of each edge. */
  readonly edges: readonly number[];
  /** How much of the first edge lies behind the robot at the start. */
  readonly offset: number;
}

/**
 * How one kind of robot gets about. The nodes are those of the layout or, without one, the places themselves. Metres
 * are those that the robot could drive in the same time, so an edge with a speed limit counts as longer.
 */
export interface Ways {
  readonly nodes: Roster;
  /** By node, the metres to it. Infinity where no way leads. */
  from(start: number): ArrayLike<number>;
  /** By node, the metres from it. */
  to(end: number): ArrayLike<number>;
  /** The metres of the edge between two nodes, if this robot may use one. */
  edge(from: string, to: string): number | undefined;
  /** The length of the quickest route to a node, by its index. Infinity where there is none. */
  metres(start: Spot, end: number): number;
  /** The quickest route, if any leads there. */
  route(start: Spot, end: string): Route | undefined;
}

/** The node of each place, by index in the rosters of the model and of its ways. */
export interface NodeIndex {
  readonly roster: Roster;
  readonly loading: readonly number[];
  readonly stations: readonly number[];
  /** By robot. */
  readonly waiting: readonly number[];
}

export function lengthOf({ edges, offset }: Route): number {
  return edges.reduce((sum, metres) => sum + metres, -offset);
}

/** Where a robot is that has come `metres` beyond one of a route's nodes, but not past the next. */
export function spotOn({ nodes, edges, offset }: Route, index: number, metres: number): Spot {
  const [node = "", toward] = [nodes[index], nodes[index + 1]];
  const along = Math.min(edges[index] ?? 0, metres + (index === 0 ? offset : 0));
  return along > 0 ? { node, toward, metres: along } : { node };
}

/** To the node that a robot is driving toward; 0 for one that is on a node. */
export function metresLeftOnEdge(ways: Ways, { node, toward, metres = 0 }: Spot): number {
  return toward === undefined ? 0 : Math.max(0, (ways.edge(node, toward) ?? Infinity) - metres);
}
