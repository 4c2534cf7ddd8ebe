import { InputError } from "../../support/input-error.ts";
import { type Layout, type LayoutEdge, MOST_EDGES } from "./layout.ts";

/** What these say of one direction would be wrong, or a guess, for the other. */
const DIRECTED_KEYS = ["trajectory", "orientation", "actions"] as const;

/** Writes out each `twoWay` edge as two. The ways back come last, so that every other edge keeps its index. */
export function withWaysBack(layout: Layout): Layout {
  if (layout.edges.every(({ twoWay }) => twoWay === undefined)) return layout;
  const listed = new Map(layout.edges.map(({ from, to }, index) => [endsKey(from, to), index]));
  const waysBack = layout.edges.flatMap(({ twoWay, id: _, ...edge }, index): LayoutEdge[] => {
    if (!twoWay) return [];
    const refusal = (problem: string) => new InputError(problem, ["layout", "edges", index, "twoWay"]);
    const directed = DIRECTED_KEYS.find((key) => edge[key] !== undefined);
    if (directed) throw refusal(`cannot go with \`${directed}\`, which holds for one direction; write two edges`);
    const twin = listed.get(endsKey(edge.to, edge.from));
    if (twin !== undefined) throw refusal(`the way back is already listed, as edges[${twin}]`);
    return [{ ...edge, from: edge.to, to: edge.from }];
  });
  const edges = [...layout.edges.map(({ twoWay: _, ...edge }) => edge), ...waysBack];
  if (edges.length > MOST_EDGES) {
    throw new InputError(`must have at most ${MOST_EDGES} entries, and a two-way edge counts twice`, [
      "layout",
      "edges",
    ]);
  }
  return Object.freeze({ ...layout, edges: Object.freeze(edges.map((edge) => Object.freeze(edge))) });
}

/** No ID holds a control character, so no two pairs share a key. */
function endsKey(from: string, to: string): string {
  return `${from}\n${to}`;
}
