import { item } from "../../support/item.ts";
import { Graph } from "../layout/graph.ts";
import type { Network, RouteEdge } from "../layout/layout.ts";
import type { Roster } from "../roster.ts";
import { metresLeftOnEdge, type Route, type Spot, type Ways } from "./ways.ts";

interface Build {
  readonly speed: number;
  readonly type?: string | undefined;
}

/** A study makes a model for each of its runs, and the searches are worth keeping. */
const kept = new WeakMap<Graph, Map<string, LayoutWays>>();

/** Robots that the same edges are closed to and that the same limits slow share their ways. */
export function waysThrough(network: Network, robots: readonly Build[]): LayoutWays[] {
  const known = kept.get(network.graph) ?? new Map<string, LayoutWays>();
  kept.set(network.graph, known);
  const lowestLimit = network.edges.reduce((lowest, { maxSpeed = Infinity }) => Math.min(lowest, maxSpeed), Infinity);
  const hasTypes = network.edges.some(({ types }) => types);
  return robots.map((robot) => {
    const key = JSON.stringify([robot.speed > lowestLimit && robot.speed, hasTypes && robot.type]);
    const ways = known.get(key) ?? new LayoutWays(network, hasTypes || robot.speed > lowestLimit ? robot : undefined);
    known.set(key, ways);
    return ways;
  });
}

export class LayoutWays implements Ways {
  readonly nodes: Roster;
  readonly #network: Network;
  readonly #lengths: readonly number[];
  readonly #graph: Graph;

  /** Without a robot, every edge is open and counts as it is. */
  constructor(network: Network, robot: Build | undefined) {
    const { nodes, arcs, edges, graph } = network;
    this.nodes = nodes;
    this.#network = network;
    this.#lengths = edges.map((edge) => (robot ? metresFor(robot, edge) : edge.length));
    const own = arcs.map((arc, index) => ({ ...arc, length: item(this.#lengths, index) }));
    this.#graph = robot ? new Graph(nodes.ids.length, own) : graph;
  }

  from(start: number): ArrayLike<number> {
    return this.#graph.metresFrom(start);
  }

  to(end: number): ArrayLike<number> {
    return this.#graph.metresTo(end);
  }

  edge(from: string, to: string): number | undefined {
    const metres = this.#lengths[this.#arcBetween(from, to) ?? -1];
    return metres === Infinity ? undefined : metres;
  }

  /** By its index in the layout. Undefined if it is closed to this robot, or a shorter one joins the same nodes. */
  metresOfEdge(edge: number): number | undefined {
    const [{ from, to }, metres] = [item(this.#network.arcs, edge), item(this.#lengths, edge)];
    return metres < Infinity && this.#graph.arcBetween(from, to) === edge ? metres : undefined;
  }

  /** Of several between the same nodes, the one that a route takes. */
  layoutEdge(from: string, to: string): RouteEdge | undefined {
    return this.#network.edges[this.#arcBetween(from, to) ?? -1];
  }

  metres(spot: Spot, end: number): number {
    const start = spot.toward ?? spot.node;
    return this.nodes.has(start)
      ? metresLeftOnEdge(this, spot) + item(this.to(end), this.nodes.indexOf(start))
      : Infinity;
  }

  /** Edges are one-way, so a robot on one drives to its end first. */
  route({ node, toward, metres = 0 }: Spot, end: string): Route | undefined {
    const { nodes } = this;
    const start = toward ?? node;
    const way = nodes.has(start) ? this.#graph.wayTo(nodes.indexOf(end), nodes.indexOf(start)) : undefined;
    const begun = toward === undefined ? [] : [this.edge(node, toward) ?? Infinity];
    if (!way || begun[0] === Infinity) return undefined;
    return {
      nodes: [...(toward === undefined ? [] : [node]), start, ...way.map(({ to }) => nodes.idAt(to))],
      edges: [...begun, ...way.map(({ length }) => length)],
      offset: Math.min(metres, begun[0] ?? 0),
    };
  }

  #arcBetween(from: string, to: string): number | undefined {
    const { nodes } = this;
    return nodes.has(from) && nodes.has(to)
      ? this.#graph.arcBetween(nodes.indexOf(from), nodes.indexOf(to))
      : undefined;
  }
}

function metresFor({ speed, type }: Build, { length, maxSpeed = speed, types }: RouteEdge): number {
  if (types && (type === undefined || !types.includes(type))) return Infinity;
  return length * Math.max(1, speed / maxSpeed);
}
