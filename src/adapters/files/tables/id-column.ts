import type { Table } from "./table.ts";

type Entries = readonly { readonly id: string }[];

/** A column as text, with its names `knownAs` these IDs. */
export function idsIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  known: Entries = [],
): (string | undefined)[] {
  const idOf = knownAs(known);
  return table.cells(column).map((cell) => (cell === undefined ? undefined : idOf(String(cell))));
}

/** A name that differs from just one `known` ID, and only in letter case or outer spaces, means it. */
export function knownAs(known: Entries): (name: string) => string {
  const byLowerCase = new Map<string, string | undefined>();
  for (const { id } of known) {
    const key = id.trim().toLowerCase();
    byLowerCase.set(key, byLowerCase.has(key) ? undefined : id);
  }
  return (name) => (known.length === 0 ? name : (byLowerCase.get(name.toLowerCase()) ?? name));
}
