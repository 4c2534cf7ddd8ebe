import type { Roads } from "../model/floor/roads.ts";

interface Area {
  /** By node, 1 for those that can be reached from the area. */
  readonly out: Uint8Array;
  /** The same for those from which it can be reached. */
  readonly back: Uint8Array;
}

/** Where robots can get while some lanes are shut. It keeps what it has worked out. */
export class Reach {
  readonly shut: ReadonlySet<number>;
  readonly #areas = new Map<Roads, Area[]>();

  constructor(shut: ReadonlySet<number>) {
    this.shut = shut;
  }

  leads(roads: Roads, start: number, end: number): boolean {
    return this.shut.size === 0
      ? (roads.ways.to(end)[start] ?? Infinity) < Infinity
      : this.from(roads, start)[end] === 1;
  }

  /** By node, 1 if a way leads there. It is the same array for all nodes that can reach one another. */
  from(roads: Roads, start: number): Uint8Array {
    const areas = this.#areas.get(roads) ?? [];
    const known = areas.find(({ out, back }) => out[start] && back[start]);
    if (known) return known.out;
    const isOpen = (lane: number) => !this.shut.has(lane);
    const area = { out: roads.reach(start, isOpen), back: roads.reach(start, isOpen, "entries") };
    this.#areas.set(roads, [...areas, area]);
    return area.out;
  }
}
