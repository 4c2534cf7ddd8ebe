import { quote } from "../../../support/wording.ts";
import type { Cell } from "./grid.ts";
import type { Table } from "./table.ts";

/** Beyond a single one, more odd cells than this share are no typing slips. */
const SHARE_OF_SLIPS = 0.2;
/** What people type for "none". */
const PLACEHOLDER = /^(?:[-–—]+|n\/a|none|null)$/i;

export const RENAMING_ADVICE = "(if this column means something else, rename it)";

/** What the cells of a tentative column hold, if it is ours. */
export interface Content {
  /** Completes: "12 kg" is not … */
  readonly name: string;
  fits(cell: string | number, row: number): boolean;
}

/**
 * The cells of a column, if all but a few slips fit. Otherwise it is taken to mean something else: it is ignored with a
 * warning, and comes back empty.
 */
export function cellsIfOurs<Column extends string>(table: Table<Column>, column: Column, content: Content): Cell[] {
  const cells = table
    .cells(column)
    .map((cell, row) =>
      cell !== undefined && PLACEHOLDER.test(String(cell)) && !content.fits(cell, row) ? undefined : cell,
    );
  const filled = cells.filter((cell) => cell !== undefined).length;
  const odd = cells.flatMap((cell, row) => (cell === undefined || content.fits(cell, row) ? [] : [row]));
  const [first] = odd;
  if (first === undefined || (odd.length < filled && odd.length <= Math.max(1, filled * SHARE_OF_SLIPS))) return cells;
  const others = odd.length > 1 ? `, nor are ${odd.length - 1} more of its ${filled} entries` : "";
  table.ignore(column, first, `${quote(cells[first])} is not ${content.name}${others}`);
  return cells.map(() => undefined);
}
