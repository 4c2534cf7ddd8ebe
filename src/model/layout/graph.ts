import { item } from "../../support/item.ts";
import { Queue } from "../../support/queue.ts";

/** A one-way link between two nodes, by index. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

/** The shortest ways between one node and all others. */
interface Tree {
  /** Infinity where no way leads. */
  readonly metres: Float64Array;
  /** The arc that joins each node to the tree; -1 at the root. */
  readonly arcs: Int32Array;
}

/** About 150 MB for each of two generations. A fleet of 300 on 8,000 nodes has some 1,200 trees in use at a time. */
const MOST_NODES_IN_KEPT_TREES = 12_000_000;

const open = new Queue();
/** The node of each entry in `open`. */
const queued: number[] = [];

/** The arcs at each node, one node after another, with the nodes at their other ends. */
function flattened(arcsAt: readonly number[][], arcs: readonly Arc[], otherEnd: "from" | "to") {
  const indices = Int32Array.from(arcsAt.flat());
  const firsts = new Int32Array(arcsAt.length + 1);
  for (const [node, { length }] of arcsAt.entries()) firsts[node + 1] = item(firsts, node) + length;
  const lengths = Float64Array.from(indices, (index) => item(arcs, index).length);
  return { firsts, indices, lengths, ends: indices.map((index) => item(arcs, index)[otherEnd]) };
}

/** Shortest ways by Dijkstra's method. Each search is made when it is first needed, and kept. */
export class Graph {
  readonly #arcs: readonly Arc[];
  readonly #arcsAt: Readonly<Record<"from" | "to", number[][]>>;
  readonly #flat: Readonly<Record<"from" | "to", ReturnType<typeof flattened>>>;
  /** Each arc has one of the same length the other way, so the metres from a node are those to it. */
  readonly #isSymmetric: boolean;
  /** By the root's index; those of ways to a node follow those of ways from one. */
  #trees = new Map<number, Tree>();
  /** Those that are not asked for again before `#trees` is full once more are dropped. */
  #olderTrees = new Map<number, Tree>();

  constructor(nodeCount: number, arcs: readonly Arc[]) {
    const arcsAt = (end: "from" | "to") => {
      const lists = Array.from({ length: nodeCount }, (): number[] => []);
      for (const [index, arc] of arcs.entries()) item(lists, arc[end]).push(index);
      return lists;
    };
    this.#arcs = arcs;
    this.#arcsAt = { from: arcsAt("from"), to: arcsAt("to") };
    this.#flat = { from: flattened(this.#arcsAt.from, arcs, "to"), to: flattened(this.#arcsAt.to, arcs, "from") };
    this.#isSymmetric = arcs.every(({ from, to, length }) => arcs[this.arcBetween(to, from) ?? -1]?.length === length);
  }

  /** To each node; Infinity where no way leads. */
  metresFrom(start: number): ArrayLike<number> {
    return this.#tree(this.#isSymmetric ? "to" : "from", start).metres;
  }

  metresTo(end: number): ArrayLike<number> {
    return this.#tree("to", end).metres;
  }

  /** The indices of the arcs of a shortest way, in driving order. */
  way(start: number, end: number): number[] | undefined {
    const { metres, arcs } = this.#tree("from", start);
    if (item(metres, end) === Infinity) return undefined;
    const way: number[] = [];
    for (let arc = item(arcs, end); arc >= 0; arc = item(arcs, item(this.#arcs, arc).from)) way.push(arc);
    return way.reverse();
  }

  /** @internal The same by a search from the end, which serves all that are bound there. */
  wayTo(end: number, start: number): Arc[] | undefined {
    const { metres, arcs } = this.#tree("to", end);
    if (item(metres, start) === Infinity) return undefined;
    const way: Arc[] = [];
    for (let arc = this.#arcs[item(arcs, start)]; arc; arc = this.#arcs[item(arcs, arc.to)]) way.push(arc);
    return way;
  }

  /** @internal The index of the shortest arc from one node straight to another. */
  arcBetween(from: number, to: number): number | undefined {
    let shortest: number | undefined;
    for (const index of item(this.#arcsAt.from, from)) {
      const arc = this.#arcs[index] as Arc;
      if (arc.to === to && (shortest === undefined || arc.length < (this.#arcs[shortest] as Arc).length))
        shortest = index;
    }
    return shortest;
  }

  /** The nodes on shortest ways from a hub to each of the ends, and from each back to it. */
  nodesBetween(hub: number, ends: readonly number[]): number[] {
    return (["from", "to"] as const).flatMap((direction) => {
      const { arcs } = this.#tree(direction, hub);
      const nodes = new Set(ends);
      for (const node of nodes) {
        const arc = this.#arcs[item(arcs, node)];
        if (arc) nodes.add(arc[direction]);
      }
      return [...nodes];
    });
  }

  #tree(direction: "from" | "to", root: number): Tree {
    const key = direction === "from" ? root : root + this.#arcsAt.from.length;
    const kept = this.#trees.get(key);
    if (kept) return kept;
    const tree = this.#olderTrees.get(key) ?? this.#search(direction, root);
    if (this.#trees.size * tree.metres.length > MOST_NODES_IN_KEPT_TREES)
      [this.#olderTrees, this.#trees] = [this.#trees, new Map()];
    this.#trees.set(key, tree);
    return tree;
  }

  #search(direction: "from" | "to", root: number): Tree {
    const { firsts, indices, ends, lengths } = this.#flat[direction];
    const metres = new Float64Array(firsts.length - 1).fill(Infinity);
    const arcs = new Int32Array(metres.length).fill(-1);
    open.clear();
    queued[open.push(0, 0)] = root;
    metres[root] = 0;
    while (open.size > 0) {
      const entry = open.pop();
      const next = queued[entry] as number;
      const soFar = open.keyOf(entry);
      if (soFar > (metres[next] as number)) continue;
      for (let arc = firsts[next] as number; arc < (firsts[next + 1] as number); arc++) {
        const node = ends[arc] as number;
        const far = soFar + (lengths[arc] as number);
        if (far >= (metres[node] as number)) continue;
        metres[node] = far;
        arcs[node] = indices[arc] as number;
        queued[open.push(far, 0)] = node;
      }
    }
    return { metres, arcs };
  }
}
