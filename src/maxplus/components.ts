import { item } from "../support/item.ts";
import type { Matrix } from "./matrix.ts";
import { EPSILON } from "./scalar.ts";

/** The strongly connected components of a matrix's graph, each after all those that it waits for (Tarjan). */
export function componentsOf(matrix: Matrix): number[][] {
  const components: number[][] = [];
  const open: number[] = [];
  /** A node's place in `open`; Infinity once its component is closed. */
  const places: (number | undefined)[] = matrix.map(() => undefined);

  function earliestPlaceReached(node: number): number {
    const place = open.push(node) - 1;
    places[node] = place;
    const row = item(matrix, node);
    let earliest = place;
    for (let source = 0; source < row.length; source++) {
      if (row[source] !== EPSILON) earliest = Math.min(earliest, places[source] ?? earliestPlaceReached(source));
    }
    if (earliest === place) {
      const component = open.splice(place);
      for (const member of component) places[member] = Infinity;
      components.push(component);
    }
    return earliest;
  }

  for (const node of matrix.keys()) if (places[node] === undefined) earliestPlaceReached(node);
  return components;
}

export function submatrix(matrix: Matrix, nodes: readonly number[]): Matrix {
  return nodes.map((node) => {
    const row = item(matrix, node);
    return nodes.map((source) => item(row, source));
  });
}
