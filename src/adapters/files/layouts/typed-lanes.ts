import type { LayoutEdge } from "../../../model/layout/layout.ts";
import { listOf, quote } from "../../../support/wording.ts";
import type { Site } from "./site.ts";

/** Joins what each vehicle type sees of a file into one site, in which an edge names the types that may use it. */
export function withTypedLanes(whole: Site, byType: ReadonlyMap<string, Site>): Site {
  return { ...whole, layout: { nodes: whole.layout.nodes, edges: edgesOf(byType) } };
}

/** For a plant in which every robot may use every edge. */
export function withMixedLanes(site: Site): Site {
  const types = listOf([...(site.byVehicleType?.().keys() ?? [])].map(quote));
  if (!types) return site;
  const flaw = `the lanes of several vehicle types are mixed (${types}), and each edge has the rules of its first`;
  const advice = "give --vehicle-type to keep only the nodes and edges that one may use";
  return { ...site, warnings: [`${flaw}; ${advice}`, ...site.warnings] };
}

/** Types that differ in an edge's rules, such as its speed limit, get an edge each. */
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
