// A typed array with a buffer of its own takes longer to make than a small search takes to run, so short ones are cut
// from a shared block. No part of a block is handed out twice.
//
// The searches index these arrays with `as number`: their indices come from their own tables, and a check of each
// would cost more than the arithmetic.
const BLOCK_BYTES = 1 << 16;
const LONGEST_SHARED = 1024;

let block = new ArrayBuffer(0);
let bytesTaken = 0;

function take(bytes: number): number {
  if (bytesTaken + bytes >= block.byteLength) {
    block = new ArrayBuffer(BLOCK_BYTES);
    bytesTaken = 0;
  }
  bytesTaken += bytes;
  return bytesTaken - bytes;
}

export function floats(length: number): Float64Array {
  if (length > LONGEST_SHARED) return new Float64Array(length);
  const offset = take(8 * length);
  return new Float64Array(block, offset, length);
}

export function ints(length: number): Int32Array {
  if (length > LONGEST_SHARED) return new Int32Array(length);
  const offset = take(8 * ((length + 1) >> 1));
  return new Int32Array(block, offset, length);
}

/** The same array if it is long enough, or else a longer copy. */
export function floatsWithRoom(array: Float64Array, length: number): Float64Array {
  if (length <= array.length) return array;
  const longer = floats(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

export function intsWithRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const longer = ints(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

export function copyRow(from: Float64Array, fromRow: number, to: Float64Array, toRow: number, columns: number): void {
  for (let column = 0; column < columns; column++) to[toRow + column] = from[fromRow + column] as number;
}
