import { metresBetween, metresOffSegment, type Placed, type Point } from "../../model/floor/geometry.ts";
import type { LayoutNode, RouteEdge } from "../../model/layout/layout.ts";
import type { PlantLayout } from "../../model/layout/places.ts";
import { type PlantModel, speedOf, waysOf } from "../../model/plant-model.ts";
import { LayoutWays } from "../../model/ways/layout-ways.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { InputError } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { Deviations } from "./deviations.ts";
import type { VehicleState } from "./vehicle-state.ts";

/** A layout gives only the ends of an edge; a quarter circle strays from its chord by a fifth of the chord's length. */
const BULGE = 0.25;
/** In node tolerances: a vehicle may leave its node to pick or drop. */
const MANOEUVRE = 4;
/** In metres. */
const EXACT = 0.05;

/** Translates between the plant's layout and the coordinates in which vehicles speak. */
export class Site {
  /** With several, each node's own map counts; with one, a vehicle may have its own name for it. */
  readonly hasSeveralMaps: boolean;
  readonly nodeIds: readonly string[];
  /** Of the actions on its nodes and edges. */
  readonly actionTypes: readonly string[];
  readonly #deviations: Deviations;
  readonly #model: PlantModel;
  readonly #layout: PlantLayout;
  readonly #nodes: readonly LayoutNode[];

  constructor(model: PlantModel) {
    const { layout, plant } = model;
    if (!layout || !plant.layout) {
      throw new InputError("vehicles need a plant with a `layout`; `tropifleet import` makes one from a layout file");
    }
    this.#model = model;
    this.#layout = layout;
    this.#nodes = plant.layout.nodes;
    this.nodeIds = layout.nodes.ids;
    const actions = [...plant.layout.nodes, ...plant.layout.edges].flatMap((part) => part.actions ?? []);
    this.actionTypes = [...new Set(actions.map(({ actionType }) => actionType))];
    this.#deviations = new Deviations(model, layout);
    this.hasSeveralMaps = new Set(this.#nodes.flatMap(({ map }) => map ?? [])).size > 1;
  }

  node(id: string): LayoutNode {
    return this.#layout.node(id);
  }

  /** How far from a node a vehicle may pass it, in metres. */
  deviationAt(node: string, wanted: number): number {
    return this.#deviations.at(node, wanted);
  }

  /** What the plant file adds to a pick and a drop at a station. */
  handlingAt(station: string, actionType: "pick" | "drop") {
    const { plant, stations } = this.#model;
    const own = stations.has(station) ? plant.stations[stations.indexOf(station)] : undefined;
    const loading = plant.loadingStations?.find(({ id }) => id === station);
    // The two kinds of station may share an ID.
    return (actionType === "pick" ? (loading ?? own) : (own ?? loading))?.vda5050?.[`${actionType}Parameters`];
  }

  speedOf(robot: string): number {
    return speedOf(this.#model, robot);
  }

  pointOf(node: string): Point | undefined {
    return this.#layout.nodes.has(node) ? this.#layout.node(node) : undefined;
  }

  /** Undefined if the layout no longer has them all. */
  edgesAlong(robot: string, nodes: readonly string[]): RouteEdge[] | undefined {
    const ways = waysOf(this.#model, robot);
    if (!(ways instanceof LayoutWays) || !nodes.every(ways.nodes.has)) return undefined;
    const edges = nodes.slice(1).flatMap((to, index) => ways.layoutEdge(item(nodes, index), to) ?? []);
    return edges.length === nodes.length - 1 ? edges : undefined;
  }

  /** 0 for a vehicle that gives no position. */
  metresFrom(node: string, { agvPosition }: VehicleState): number {
    const point = this.pointOf(node);
    return point && agvPosition ? metresBetween(point, agvPosition) : 0;
  }

  /** The position counts for more than the last node, which a vehicle that was moved by hand does not update. */
  locate({ agvPosition: position, lastNodeId }: VehicleState, tolerance: number): Spot | undefined {
    const last = this.#layout.nodes.has(lastNodeId) ? this.#layout.node(lastNodeId) : undefined;
    if (!position) return last && { node: last.id };
    if (!position.positionInitialized) return undefined;
    const onNode = (node: LayoutNode) => ({ node: node.id });
    const offNode = (node: LayoutNode) =>
      this.hasSeveralMaps && node.map !== position.mapId ? Infinity : metresBetween(node, position);
    if (last && offNode(last) <= tolerance) return onNode(last);

    const offEdge = ({ from, to }: RouteEdge) => {
      const start = this.#layout.node(from);
      return offNode(start) === Infinity ? Infinity : metresOffSegment(position, [start, this.#layout.node(to)]);
    };
    const node = nearest(this.#nodes, offNode, () => tolerance);
    if (node && (!this.#model.traffic || offNode(node) <= EXACT)) return onNode(node);
    const onward = this.#layout.edges.filter(({ from }) => from === lastNodeId);
    const edge =
      nearest(onward, offEdge, () => tolerance) ??
      nearest(this.#layout.edges, offEdge, () => tolerance) ??
      nearest(onward, offEdge, ({ length }) => length * BULGE);
    // Traffic control has a vehicle that is only near a node drive onto it, since the clearance counts from there.
    if (node && (!edge || offEdge(edge) >= offNode(node) - EXACT)) return onNode(node);
    if (edge)
      return { node: edge.from, toward: edge.to, metres: centimetreOf(metresBetween(this.node(edge.from), position)) };
    return last && offNode(last) <= tolerance * MANOEUVRE ? onNode(last) : undefined;
  }

  /** For traffic control, the position of a vehicle that is not right on a node. */
  pointOff(spot: Spot | undefined, state: VehicleState, tolerance: number): Placed | undefined {
    const { agvPosition: position } = state;
    if (!this.#model.traffic || !position?.positionInitialized) return undefined;
    if (spot && spot.toward === undefined && this.metresFrom(spot.node, state) <= tolerance) return undefined;
    return {
      x: centimetreOf(position.x),
      y: centimetreOf(position.y),
      map: this.hasSeveralMaps ? position.mapId : undefined,
    };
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

/** A position that wavers by less is no news. */
function centimetreOf(metres: number): number {
  return Math.round(metres * 100) / 100;
}
