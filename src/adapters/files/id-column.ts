import type { Table } from "./table.ts";

/** A column as text. A name that differs from just one of the `known` IDs, and only in letter case, means that ID. */
export function idsIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  known: readonly { readonly id: string }[] = [],
): (string | undefined)[] {
  const byLowerCase = new Map<string, string | undefined>();
  for (const { id } of known) byLowerCase.set(id.toLowerCase(), byLowerCase.has(id.toLowerCase()) ? undefined : id);
  return table.cells(column).map((cell) => {
    if (cell === undefined) return undefined;
    const name = String(cell);
    return known.length === 0 ? name : (byLowerCase.get(name.toLowerCase()) ?? name);
  });
}
