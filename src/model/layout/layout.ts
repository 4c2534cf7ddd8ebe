import { z } from "zod";
import { InputError, placedAt } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { checkUniqueIds, coordinateSchema, idSchema, metresSchema, positiveSchema } from "../fields.ts";
import { type Roster, rosterOf } from "../roster.ts";
import { edgeKeysForVehicles, nodeKeysForVehicles } from "./for-vehicles.ts";
import { type Arc, Graph } from "./graph.ts";

export const MOST_EDGES = 60_000;

const nodeSchema = z.strictObject({
  id: idSchema,
  x: coordinateSchema,
  y: coordinateSchema,
  map: idSchema.optional(),
  ...nodeKeysForVehicles,
});

const edgeSchema = z.strictObject({
  id: idSchema.optional(),
  from: idSchema,
  to: idSchema,
  /** Stands for this edge and the same one backwards. A plant that has been checked has none left. */
  twoWay: z.boolean().optional(),
  length: metresSchema.optional(),
  /** The types of robot that may use it; any, if absent. */
  types: z.array(idSchema).min(1).max(100).readonly().optional(),
  maxSpeed: positiveSchema.optional(),
  ...edgeKeysForVehicles,
});

// Frozen, because the ways through a layout are worked out once and kept.
export const layoutSchema = z
  .strictObject({
    nodes: z.array(nodeSchema.readonly()).min(1).max(20_000).readonly(),
    edges: z.array(edgeSchema.readonly()).max(MOST_EDGES).readonly(),
  })
  .readonly();

export type Layout = z.output<typeof layoutSchema>;
export type LayoutNode = Layout["nodes"][number];
export type LayoutEdge = Layout["edges"][number];
/** An edge with its defaults filled in. */
export type RouteEdge = LayoutEdge & { readonly id: string; readonly length: number };

export interface LayoutRoute {
  /** From the start to the end, both included: one more than there are edges. */
  readonly nodes: readonly LayoutNode[];
  readonly edges: readonly RouteEdge[];
  readonly length: number;
}

/** A layout, ready for finding ways. */
export interface Network {
  readonly nodes: Roster;
  /** The edges, with their nodes by index. */
  readonly arcs: readonly Arc[];
  /** @internal */
  readonly edges: readonly RouteEdge[];
  readonly graph: Graph;
  node(id: string): LayoutNode;
  /** The shortest route. Throws an InputError for an unknown node, or where no way leads. */
  route(from: string, to: string): LayoutRoute;
}

const networks = new WeakMap<Layout, Network>();

/** Throws an InputError for a repeated ID, or an edge with an unknown node. */
export function networkOf(layout: Layout): Network {
  const network = networks.get(layout) ?? newNetwork(layout);
  networks.set(layout, network);
  return network;
}

function newNetwork(layout: Layout): Network {
  placedAt(["nodes"], () => checkUniqueIds(layout.nodes));
  placedAt(["edges"], () => checkUniqueIds(layout.edges));
  const nodes = rosterOf("node", layout.nodes);
  const arcs = layout.edges.map((edge, index) => {
    const from = nodes.indexOf(edge.from, ["edges", index, "from"]);
    const to = nodes.indexOf(edge.to, ["edges", index, "to"]);
    const [start, end] = [item(layout.nodes, from), item(layout.nodes, to)];
    return { from, to, length: edge.length ?? Math.hypot(end.x - start.x, end.y - start.y) };
  });
  const graph = new Graph(layout.nodes.length, arcs);
  const node = (id: string) => item(layout.nodes, nodes.indexOf(id));
  const edges = layout.edges.map((edge, index) => ({
    ...edge,
    id: edge.id ?? `${edge.from}-${edge.to}`,
    length: item(arcs, index).length,
  }));
  const route = (from: string, to: string) => {
    const way = graph.way(nodes.indexOf(from), nodes.indexOf(to))?.map((index) => item(edges, index));
    if (!way) throw new InputError(`no way leads from node ${quote(from)} to node ${quote(to)}`);
    const length = way.reduce((sum, edge) => sum + edge.length, 0);
    return { nodes: [node(from), ...way.map((edge) => node(edge.to))], edges: way, length };
  };
  return { nodes, arcs, edges, graph, node, route };
}
