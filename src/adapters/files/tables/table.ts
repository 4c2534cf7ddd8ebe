import type { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { quote } from "../../../support/wording.ts";
import { readBytes, startsWith } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import { type ReadOptions, warnOf } from "../read-options.ts";
import { faultIn } from "../source.ts";
import { decodeText } from "../text.ts";
import { csvGrid } from "./csv-grid.ts";
import type { Cell, Grid } from "./grid.ts";
import { type Columns, positionsOf, tentativePositionOf } from "./header.ts";

/** The rows of a table that hold anything, by column. `idsIn`, `numbersIn` and `secondsIn` give cells their meaning. */
export interface Table<Column extends string> {
  /** What separates the cells, unless this is a workbook. */
  readonly delimiter: string | undefined;
  /** The column's name as the header spells it; empty if the table lacks it. */
  titleOf(column: Column): string;
  /** One for each row, even if the table lacks the column. */
  cells(column: Column): readonly Cell[];
  faultAt(row: number, column: string, problem: string): InputError;
  /** Warns that a tentative column is left unread. `row` is one that shows why. */
  ignore(column: Column, row: number, reason: string): void;
}

const ZIP_MARK = "504b0304";
const OLD_OFFICE_MARK = "d0cf11e0";

/** Reads delimited text or an .xlsx workbook, whichever the file holds, whatever its name. */
export async function readTable<Column extends string>(
  path: string,
  columns: Columns<Column>,
  options: ReadOptions,
): Promise<Table<Column>> {
  return tableOf(await readGrid(path, columns, options), columns, options);
}

export function tableOf<Column extends string>(
  grid: Grid,
  columns: Columns<Column>,
  options: ReadOptions,
): Table<Column> {
  const positions = positionsOf(grid.placeOf(-1), grid, columns);
  for (const column of columns.tentative ?? []) {
    const { position, doubt } = tentativePositionOf(grid, column, columns);
    positions.set(column, position);
    if (doubt !== undefined) warnOf(options)(`${grid.placeOf(-1)}: ${doubt}`);
  }
  return tableAt(grid, positions, options);
}

/** `positions` says where each column stands, or has -1 for it. */
export function tableAt(grid: Grid, positions: ReadonlyMap<string, number>, options: ReadOptions): Table<string> {
  const onWarning = warnOf(options);
  const rows = grid.rows.filter((row) => row.some((cell) => cell !== undefined));
  const placeOf = (row: readonly Cell[]) => grid.placeOf(grid.rows.indexOf(row));

  const width = grid.titles.length;
  const overfull = rows.find((row) => row.length > width && row.slice(width).some((cell) => cell !== undefined));
  if (overfull) {
    const advice = `a cell that holds ${JSON.stringify(grid.delimiter)} needs quotation marks`;
    throw faultIn(placeOf(overfull), `has ${overfull.length} cells, but the header has ${width}; ${advice}`);
  }
  const cellsAt = (position: number) => rows.map((row) => (position < 0 ? undefined : row[position]));
  const cells = new Map([...positions].map(([column, position]) => [column, cellsAt(position)]));
  const titleOf = (column: string) => grid.titles[positions.get(column) ?? -1] ?? "";
  return {
    delimiter: grid.delimiter,
    titleOf,
    cells: (column) => cells.get(column) ?? [],
    faultAt: (row, column, problem) => faultIn(placeOf(item(rows, row)), `${column}: ${problem}`),
    ignore: (column, row, reason) =>
      onWarning(`${placeOf(item(rows, row))}: the column ${quote(titleOf(column).trim())} is ignored, since ${reason}`),
  };
}

/** The same table with other cells in one column. */
export function withCells<Column extends string>(
  table: Table<Column>,
  column: Column,
  cells: readonly Cell[],
): Table<Column> {
  return { ...table, cells: (wanted) => (wanted === column ? cells : table.cells(wanted)) };
}

export async function readGrid(path: string, columns: Columns, options: ReadOptions): Promise<Grid> {
  const bytes = await readBytes(path, LIMITS.tableBytes);
  if (startsWith(bytes, OLD_OFFICE_MARK)) {
    throw faultIn(path, "is an .xls workbook, or has a password; save it as .xlsx or CSV, without one");
  }
  if (startsWith(bytes, ZIP_MARK)) return (await import("./workbook-grid.ts")).workbookGrid(path, bytes, columns);
  return csvGrid(path, await decodeText(path, bytes, options), columns);
}
