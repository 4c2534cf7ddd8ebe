import { quote } from "../../../support/wording.ts";
import type { ReadOptions } from "../read-options.ts";
import type { Cell } from "./grid.ts";
import type { Table } from "./table.ts";

type Mark = NonNullable<ReadOptions["decimal"]>;

const SPELLINGS: Readonly<Record<Mark, RegExp>> = {
  point: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};
/** The spelling of nearly every number, which needs none of the work below. */
const PLAIN = /^-?\d+(?:\.\d+)?$/;
const DASH = /^[-–—]+$/;

export function isNumber(cell: Cell): boolean {
  return readAs("point", cell) !== undefined || readAs("comma", cell) !== undefined;
}

/** Whether a cell is a number within these bounds, by either decimal mark. */
export function isNumberWithin(cell: Cell, least: number, most: number): boolean {
  const number = readAs("point", cell) ?? readAs("comma", cell);
  return number !== undefined && number >= least && number <= most;
}

/** A column's numbers. Whether 1,234 is more or less than 2 is settled by the other cells, or by --decimal. */
export function numbersIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  options: ReadOptions,
  peers: readonly Column[] = [column],
): (number | undefined)[] {
  return numbersUnder(options.decimal ?? markShownBy(table, peers), table, column, options);
}

function numbersUnder<Column extends string>(
  shown: Mark | undefined,
  table: Table<Column>,
  column: Column,
  { decimal }: ReadOptions,
) {
  return table.cells(column).map((cell, row) => {
    if (typeof cell !== "string") return cell;
    if (shown === "point" && PLAIN.test(cell)) return Number(cell);
    const readings = { point: readAs("point", cell), comma: readAs("comma", cell) };
    const { point = readings.comma, comma = readings.point } = readings;
    if (point === undefined) throw table.faultAt(row, column, `must be a number, not ${quote(cell)}`);
    if (decimal !== undefined) {
      if (readings[decimal] !== undefined) return readings[decimal];
      throw table.faultAt(row, column, `${quote(cell)} is not a number under --decimal ${decimal}`);
    }
    if (point === comma) return point;
    if (shown) return readings[shown];
    const advice = "say which with --decimal point or --decimal comma";
    throw table.faultAt(row, column, `${quote(cell)} may be ${point} or ${comma}; ${advice}`);
  });
}

/** Columns of one quantity, which share a decimal mark. A dash is an empty cell. */
export function countsIn(
  table: Table<string>,
  columns: readonly string[],
  options: ReadOptions,
): (number | undefined)[][] {
  const cells = (column: string) => table.cells(column).map((cell) => (DASH.test(String(cell)) ? undefined : cell));
  const decimal = options.decimal ?? markShownBy({ ...table, cells }, columns);
  return columns.map((column) => numbersUnder(decimal, { ...table, cells }, column, options));
}

function readAs(mark: Mark, cell: Cell): number | undefined {
  if (typeof cell !== "string") return cell;
  if (mark === "point" && PLAIN.test(cell)) return Number(cell);
  const text = cell.normalize("NFKC").replace("−", "-");
  if (!SPELLINGS[mark].test(text)) return undefined;
  return Number(mark === "point" ? text.replace(/[,\s'’]/g, "") : text.replace(/[.\s'’]/g, "").replace(",", "."));
}

function markShownBy<Column extends string>(table: Table<Column>, columns: readonly Column[]): Mark | undefined {
  const hasMark = (cell: Cell): cell is string => typeof cell === "string" && /[.,．，]/.test(cell);
  const texts = ([] as string[]).concat(...columns.map((column) => table.cells(column).filter(hasMark)));
  // Where commas separate the cells, and no number holds one, points are decimal points.
  if (texts.length === 0 || (table.delimiter === "," && !texts.some((text) => text.includes(",")))) return "point";
  const fitsAll = (mark: Mark) => texts.every((text) => readAs(mark, text) !== undefined || !isNumber(text));
  const [point, comma] = [fitsAll("point"), fitsAll("comma")];
  if (point === comma) return undefined;
  return point ? "point" : "comma";
}
