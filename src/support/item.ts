/** The entry at an index that the caller knows to exist. */
export function item<Value>(list: ArrayLike<Value>, index: number): Value {
  const value = list[index];
  if (value === undefined) throw new RangeError(`Index ${index} is outside a list of ${list.length}`);
  return value;
}
