import type { LayoutNode, Route, RouteEdge } from "../../model/layout/layout.ts";
import type { PlantLayout } from "../../model/layout/places.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import type { VehicleState } from "./vehicle-state.ts";

type Point = { readonly x: number; readonly y: number };

const NOWHERE: Point = { x: Infinity, y: Infinity };
/** A layout gives only the ends of an edge; a quarter circle strays from its chord by a fifth of the chord's length. */
const BULGE = 0.25;
/** In node tolerances: a vehicle may leave its node to pick or drop. */
const MANOEUVRE = 4;

/** Where a vehicle is: on a node, or on an edge that leaves it. */
export interface Spot {
  readonly node: string;
  readonly edge?: RouteEdge;
  /** Metres from the node. */
  readonly offset: number;
}

/** The plant's layout, as a master needs it. */
export class Site {
  /** With several, each node's own map counts; with one, a vehicle may have its own name for it. */
  readonly hasSeveralMaps: boolean;
  readonly #model: PlantModel;
  readonly #layout: PlantLayout;
  readonly #nodes: readonly LayoutNode[];
  readonly #edges: readonly RouteEdge[];
  readonly #stationOn = new Map<string, string>();

  constructor(model: PlantModel) {
    const { layout, plant } = model;
    if (!layout || !plant.layout) {
      throw new InputError("vehicles need a plant with a `layout`; `tropifleet import` makes one from a layout file");
    }
    this.#model = model;
    this.#layout = layout;
    this.#nodes = plant.layout.nodes;
    this.#edges = plant.layout.edges.map((edge, index) => ({
      ...edge,
      id: edge.id ?? `${edge.from}-${edge.to}`,
      length: item(layout.arcs, index).length,
    }));
    this.hasSeveralMaps = new Set(this.#nodes.flatMap(({ map }) => map ?? [])).size > 1;
    for (const id of [...model.stations.ids, ...model.loadingStations.ids]) this.#stationOn.set(this.nodeOf(id), id);
  }

  /** The node of a station of either kind. */
  nodeOf(station: string): string {
    const { loadingStations, stations } = this.#model;
    return loadingStations.has(station)
      ? item(this.#layout.loadingNodes, loadingStations.indexOf(station))
      : item(this.#layout.stationNodes, stations.indexOf(station));
  }

  isAt(station: string, node: string): boolean {
    const { loadingStations, stations } = this.#model;
    return (loadingStations.has(station) || stations.has(station)) && this.nodeOf(station) === node;
  }

  hasPlaces({ from, station }: { readonly from: string; readonly station: string }): boolean {
    return this.#model.loadingStations.has(from) && this.#model.stations.has(station);
  }

  /** Whether a route that was planned before a restart is still one of the layout. */
  hasRoute({ nodes, edges }: Route): boolean {
    const isInPlace = (node: LayoutNode) => metresBetween(this.pointOf(node.id) ?? NOWHERE, node) === 0;
    const exists = ({ from, to }: RouteEdge) => this.#edges.some((edge) => edge.from === from && edge.to === to);
    return nodes.every(isInPlace) && edges.every(exists);
  }

  parkingOf(robot: string): string {
    return item(this.#layout.waitingNodes, this.#model.robots.indexOf(robot));
  }

  stationOn(node: string): string | undefined {
    return this.#stationOn.get(node);
  }

  readonly isStation = (node: string): boolean => this.#stationOn.has(node);

  node(id: string): LayoutNode {
    return this.#layout.node(id);
  }

  pointOf(node: string): Point | undefined {
    return this.#layout.nodes.has(node) ? this.#layout.node(node) : undefined;
  }

  /** Edges are one-way, so a vehicle on one drives to its end first. Undefined where no way leads. */
  route({ node, edge }: Omit<Spot, "offset">, target: string): Route | undefined {
    const { nodes, graph } = this.#layout;
    const start = edge?.to ?? node;
    if (!nodes.has(start) || !graph.way(nodes.indexOf(start), nodes.indexOf(target))) return undefined;
    const rest = this.#layout.route(start, target);
    if (!edge) return rest;
    return {
      nodes: [this.#layout.node(node), ...rest.nodes],
      edges: [edge, ...rest.edges],
      length: edge.length + rest.length,
    };
  }

  /** The position counts for more than the last node, which a vehicle that was moved by hand does not update. */
  locate({ agvPosition: position, lastNodeId }: VehicleState, tolerance: number): Spot | undefined {
    const last = this.#layout.nodes.has(lastNodeId) ? this.#layout.node(lastNodeId) : undefined;
    if (!position) return last && { node: last.id, offset: 0 };
    if (!position.positionInitialized) return undefined;
    const onNode = (node: LayoutNode) => ({ node: node.id, offset: metresBetween(node, position) });
    if (last && metresBetween(last, position) <= tolerance) return onNode(last);

    const offNode = (node: LayoutNode) =>
      this.hasSeveralMaps && node.map !== position.mapId ? Infinity : metresBetween(node, position);
    const offEdge = ({ from, to }: RouteEdge) => {
      const start = this.#layout.node(from);
      return offNode(start) === Infinity ? Infinity : metresOffLine(position, start, this.#layout.node(to));
    };
    const node = nearest(this.#nodes, offNode, () => tolerance);
    if (node) return onNode(node);
    const onward = this.#edges.filter(({ from }) => from === lastNodeId);
    const edge =
      nearest(onward, offEdge, () => tolerance) ??
      nearest(this.#edges, offEdge, () => tolerance) ??
      nearest(onward, offEdge, ({ length }) => length * BULGE);
    if (edge) return { ...onNode(this.#layout.node(edge.from)), edge };
    return last && metresBetween(last, position) <= tolerance * MANOEUVRE ? onNode(last) : undefined;
  }
}

function nearest<Part>(parts: readonly Part[], metresTo: (part: Part) => number, limit: (part: Part) => number) {
  let best: { part: Part; metres: number } | undefined;
  for (const part of parts) {
    const metres = metresTo(part);
    if (metres <= limit(part) && metres < (best?.metres ?? Infinity)) best = { part, metres };
  }
  return best?.part;
}

function metresBetween(first: Point, second: Point): number {
  return Math.hypot(first.x - second.x, first.y - second.y);
}

function metresOffLine(point: Point, start: Point, end: Point): number {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const along = ((point.x - start.x) * dx + (point.y - start.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return metresBetween(point, { x: start.x + share * dx, y: start.y + share * dy });
}
