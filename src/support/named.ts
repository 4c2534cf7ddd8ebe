import { InputError } from "./input-error.ts";
import { unknownName } from "./wording.ts";

/** Looks up a name that a caller without types may have misspelt. */
export function named<Table extends object>(
  kind: string,
  table: Table,
  name: keyof Table & string,
): Table[keyof Table] {
  if (!Object.hasOwn(table, name)) throw new InputError(unknownName(kind, name, Object.keys(table)));
  return table[name];
}
