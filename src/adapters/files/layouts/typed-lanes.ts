import type { LayoutEdge, LayoutNode } from "../../../model/layout/layout.ts";
import { listOf, quote } from "../../../support/wording.ts";
import type { Site } from "./site.ts";

/** Joins what each vehicle type sees of a file into one site, in which an edge names the types that may use it. */
export function withTypedLanes(whole: Site, byType: ReadonlyMap<string, Site>): Site {
  const edges = edgesOf(byType);
  const disputed = disputedHeadings([...byType.values()].flatMap(({ layout }) => layout.nodes));
  const nodes = whole.layout.nodes.map((node) => (disputed.has(node.id) ? { ...node, theta: undefined } : node));
  const warnings = [...new Set([...byType.values()].flatMap((site) => site.warnings))];
  if (disputed.size > 0) {
    warnings.push(`headings that differ between vehicle types are not kept: ${listOf([...disputed].map(quote))}`);
  }
  return { ...whole, layout: { nodes, edges }, warnings };
}

/** Types that differ in an edge's speed limit or orientation get an edge each. */
function edgesOf(byType: ReadonlyMap<string, Site>): LayoutEdge[] {
  const variants = new Map<string, { edge: LayoutEdge; types: Set<string> }>();
  for (const [type, { layout }] of byType) {
    for (const edge of layout.edges) {
      const variant = variants.get(JSON.stringify(edge)) ?? { edge, types: new Set<string>() };
      variant.types.add(type);
      variants.set(JSON.stringify(edge), variant);
    }
  }
  const taken = new Set<string | undefined>();
  return [...variants.values()].map(({ edge, types: [...types] }) => {
    const id = edge.id !== undefined && taken.has(edge.id) ? `${edge.id} (${types[0]})` : edge.id;
    taken.add(id);
    return { ...edge, id, types: types.length < byType.size ? types : undefined };
  });
}

function disputedHeadings(nodes: readonly LayoutNode[]): Set<string> {
  const headings = new Map(nodes.map(({ id, theta }) => [id, theta]));
  return new Set(nodes.filter(({ id, theta }) => headings.get(id) !== theta).map(({ id }) => id));
}
