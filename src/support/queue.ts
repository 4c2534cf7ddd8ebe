import { floats, floatsWithRoom, ints, intsWithRoom } from "./arrays.ts";

/** A binary heap of the whole numbers 0, 1, 2…, handed out as they are pushed. It allocates only to grow. */
export class Queue {
  size = 0;
  private pushed = 0;
  private heap = ints(64);
  private keys = floats(64);
  private tieBreaks = floats(64);

  clear(): void {
    this.size = 0;
    this.pushed = 0;
  }

  keyOf(entry: number): number {
    return this.keys[entry] as number;
  }

  push(key: number, tieBreak: number): number {
    const entry = this.pushed++;
    if (entry === this.keys.length) this.grow();
    this.keys[entry] = key;
    this.tieBreaks[entry] = tieBreak;
    this.lift(entry, this.size++);
    return entry;
  }

  /** Takes the entry with the least key; of those, with the least tie-break. */
  pop(): number {
    const { heap, keys, tieBreaks } = this;
    const least = heap[0] as number;
    const size = --this.size;
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      // The last entry is still in place, so there is always a right child. Adding, not branching, saves a bad guess.
      const left = heap[child] as number;
      const right = heap[child + 1] as number;
      const order = keys[left] === keys[right] ? tieBreaks : keys;
      child += Number((order[right] as number) < (order[left] as number));
      heap[hole] = heap[child] as number;
      hole = child;
    }
    this.lift(heap[size] as number, hole);
    return least;
  }

  private lift(entry: number, from: number): void {
    const { heap, keys, tieBreaks } = this;
    let hole = from;
    while (hole > 0) {
      const above = heap[(hole - 1) >> 1] as number;
      const order = keys[above] === keys[entry] ? tieBreaks : keys;
      if (!((order[entry] as number) < (order[above] as number))) break;
      heap[hole] = above;
      hole = (hole - 1) >> 1;
    }
    heap[hole] = entry;
  }

  private grow(): void {
    this.heap = intsWithRoom(this.heap, this.pushed);
    this.keys = floatsWithRoom(this.keys, this.pushed);
    this.tieBreaks = floatsWithRoom(this.tieBreaks, this.pushed);
  }
}
