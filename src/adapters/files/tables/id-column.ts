import type { Table } from "./table.ts";

/** A column as text. A name that differs from just one `known` ID, and only in letter case or outer spaces, means it. */
export function idsIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  known: readonly { readonly id: string }[] = [],
): (string | undefined)[] {
  const byLowerCase = new Map<string, string | undefined>();
  for (const { id } of known) {
    const key = id.trim().toLowerCase();
    byLowerCase.set(key, byLowerCase.has(key) ? undefined : id);
  }
  return table.cells(column).map((cell) => {
    if (cell === undefined) return undefined;
    const name = String(cell);
    return known.length === 0 ? name : (byLowerCase.get(name.toLowerCase()) ?? name);
  });
}
