import { copyRow, floats, floatsWithRoom, ints } from "../support/arrays.ts";

/** Below this size it is quicker to look at every member than to keep an index. */
const FIRST_INDEXED = 96;
const GROWTH = 4;
const LEVELS = 16;
const SAMPLES_PER_LEVEL = 3;

/** Each state is tested against the whole front, so this limit keeps time in step with the count of nodes. */
export function widestFront(nodes: number): number {
  return Math.ceil(12 * Math.sqrt(nodes + 1));
}

/**
 * States of one depth. A max-plus system is monotone, so a state that is nowhere later and no dearer than another
 * dominates it: whatever can follow the other can follow it, at no greater cost.
 *
 * A large front is indexed. Each column is cut into levels, and a bit set for each level marks the members at or
 * below it. ANDing one set for each column rules out 32 members at a time.
 */
export class Front {
  size = 0;
  states: Float64Array;
  private readonly columns: number;
  /** How many members the index has room for; 0 while there is none. */
  private capacity = 0;
  private index: Index | undefined;

  constructor(columns: number) {
    this.columns = columns;
    this.states = floats(4 * columns);
  }

  clear(): void {
    this.size = 0;
    this.capacity = 0;
    this.index = undefined;
  }

  /** Whether a member dominates the state. */
  covers(states: Float64Array, row: number): boolean {
    const { index, columns } = this;
    if (!index) {
      for (let member = 0; member < this.size; member++) if (this.dominates(member, states, row)) return true;
      return false;
    }
    const { bits, sets, words } = index;
    for (let column = 0; column < columns; column++) {
      sets[column] = (column * LEVELS + levelOf(index, column, states[row + column] as number)) * words;
    }
    for (let word = 0; 32 * word < this.size; word++) {
      let left = -1;
      for (let column = 0; column < columns && left !== 0; column++)
        left &= bits[(sets[column] as number) + word] as number;
      for (; left !== 0; left &= left - 1) {
        if (this.dominates(32 * word + 31 - Math.clz32(left & -left), states, row)) return true;
      }
    }
    return false;
  }

  add(states: Float64Array, row: number): void {
    const member = this.size++;
    this.states = floatsWithRoom(this.states, this.size * this.columns);
    copyRow(states, row, this.states, member * this.columns, this.columns);
    if (this.size >= FIRST_INDEXED && this.size > this.capacity) this.buildIndex();
    else if (this.index) this.mark(this.index, member);
  }

  private dominates(member: number, states: Float64Array, row: number): boolean {
    const { states: members, columns } = this;
    const own = member * columns;
    // Most members fail in the first three columns, but in which is a toss-up: one branch guesses better than three.
    const laterIn =
      Number((members[own] as number) > (states[row] as number)) +
      Number((members[own + 1] as number) > (states[row + 1] as number)) +
      Number((members[own + 2] as number) > (states[row + 2] as number));
    if (laterIn > 0) return false;
    for (let column = 3; column < columns; column++) {
      if ((members[own + column] as number) > (states[row + column] as number)) return false;
    }
    return true;
  }

  private buildIndex(): void {
    const { columns, size } = this;
    this.capacity = GROWTH * size;
    const words = Math.ceil(this.capacity / 32);
    const index = {
      words,
      bits: ints(columns * LEVELS * words),
      ceilings: floats(columns * LEVELS),
      sets: ints(columns),
    };
    const sample = floats(LEVELS * SAMPLES_PER_LEVEL);
    for (let column = 0; column < columns; column++) {
      for (let pick = 0; pick < sample.length; pick++) {
        sample[pick] = this.states[Math.floor((pick * size) / sample.length) * columns + column] as number;
      }
      sample.sort();
      for (let level = 0; level < LEVELS; level++) {
        index.ceilings[column * LEVELS + level] = sample[(level + 1) * SAMPLES_PER_LEVEL - 1] as number;
      }
    }
    for (let member = 0; member < size; member++) this.mark(index, member);
    this.index = index;
  }

  private mark(index: Index, member: number): void {
    const { bits, words } = index;
    const bit = 1 << (member & 31);
    for (let column = 0; column < this.columns; column++) {
      const lowest = levelOf(index, column, this.states[member * this.columns + column] as number);
      for (let level = lowest; level < LEVELS; level++) {
        const word = (column * LEVELS + level) * words + (member >> 5);
        bits[word] = (bits[word] as number) | bit;
      }
    }
  }
}

interface Index {
  /** The length of one bit set. */
  readonly words: number;
  /** By column, then level, then member. */
  readonly bits: Int32Array;
  /** By column, then level: its greatest value. The last level takes everything greater too. */
  readonly ceilings: Float64Array;
  /** Room for the sets that one question uses. */
  readonly sets: Int32Array;
}

function levelOf({ ceilings }: Index, column: number, value: number): number {
  let level = 0;
  for (let step = LEVELS >> 1; step > 0; step >>= 1) {
    level += step * Number(value > (ceilings[column * LEVELS + level + step - 1] as number));
  }
  return level;
}
