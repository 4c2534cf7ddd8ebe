import { InputError, type InputPath } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import type { Network } from "../layout/layout.ts";
import type { Roster } from "../roster.ts";
import type { Between } from "./traffic-rules.ts";

/** A lane is all the edges between two nodes, in either direction. Lanes and nodes go by their indices. */
export class Lanes {
  readonly ends: (readonly [number, number])[] = [];
  /** The lane of each of the layout's edges. */
  readonly ofEdge: readonly number[];
  readonly #nodes: Roster;
  readonly #byEnds = new Map<number, number>();

  constructor({ nodes, arcs }: Network) {
    this.#nodes = nodes;
    this.ofEdge = arcs.map(({ from, to }) => {
      const lane = this.joining(from, to) ?? this.ends.push([from, to]) - 1;
      this.#byEnds.set(this.#key(from, to), lane);
      return lane;
    });
  }

  joining(first: number, second: number): number | undefined {
    return this.#byEnds.get(this.#key(first, second));
  }

  find([first, second]: Between): number | undefined {
    const nodes = this.#nodes;
    return nodes.has(first) && nodes.has(second)
      ? this.joining(nodes.indexOf(first), nodes.indexOf(second))
      : undefined;
  }

  /** Throws an InputError, placed at `path`, if the layout has no such lane. */
  indexOf(between: Between, path: InputPath = ["between"]): number {
    for (const [end, node] of between.entries()) this.#nodes.indexOf(node, [...path, end]);
    const lane = this.find(between);
    if (lane === undefined) throw new InputError(`no edge joins ${between.map(quote).join(" and ")}`, path);
    return lane;
  }

  between(lane: number): Between {
    const [first, second] = item(this.ends, lane);
    return [this.#nodes.idAt(first), this.#nodes.idAt(second)];
  }

  #key(first: number, second: number): number {
    return Math.min(first, second) * this.#nodes.ids.length + Math.max(first, second);
  }
}

const kept = new WeakMap<Network["graph"], Lanes>();

export function lanesOf(network: Network): Lanes {
  const lanes = kept.get(network.graph) ?? new Lanes(network);
  kept.set(network.graph, lanes);
  return lanes;
}
