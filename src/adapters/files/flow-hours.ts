import { quote } from "../../support/wording.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn } from "./source.ts";
import { type Grid, tidy } from "./tables/grid.ts";
import { countsIn, numbersIn } from "./tables/number-column.ts";
import { type Table, tableAt } from "./tables/table.ts";

// The two ways in which a table of flows varies by the hour: a column for each hour, or a row for each.

/** 6, 06:00, 6 am, 6-7, 06:00-07:00, h6 and hour 6 are all hour 6. */
const HOUR_NAME =
  /^(?:h|hour)?\s*(\d{1,3})(?:[:.]00){0,2}(?:\.000)?\s*(h|am|pm)?(?:\s*[-–]\s*(\d{1,2})(?:[:.]00)?\s*(?:h|am|pm)?)?$/i;

export function hourIn(name: string): number | undefined {
  const [, digits, suffix = "", end] = HOUR_NAME.exec(name.normalize("NFKC").trim()) ?? [];
  if (digits === undefined || (end !== undefined && (Number(end) - Number(digits) + 24) % 12 !== 1)) return undefined;
  return /m$/i.test(suffix) ? (Number(digits) % 12) + (/^p/i.test(suffix) ? 12 : 0) : Number(digits);
}

/** By title, where each stands. They must follow one another, so that a shift's total is never read as an hour's. */
export function hourColumnsOf(grid: Grid): Map<string, number> {
  const columns = new Map<string, number>();
  let last: { readonly hour: number; readonly title: string } | undefined;
  for (const [position, given] of grid.titles.entries()) {
    const [title, hour] = [tidy(given), hourIn(given)];
    if (hour === undefined) {
      if (/^\d/.test(title))
        throw faultIn(grid.placeOf(-1), `the column ${quote(title)} is not one whole hour, such as 06:00`);
      continue;
    }
    if (last && hour !== last.hour + 1 && hour !== (last.hour + 1) % 24)
      throw faultIn(
        grid.placeOf(-1),
        `the column ${quote(title)} is not the hour after ${quote(last.title)}; give every hour a column`,
      );
    columns.set(columns.has(title) ? `${title} (hour ${columns.size + 1})` : title, position);
    last = { hour, title };
  }
  return columns;
}

/** For each row. An empty cell is an hour without orders. */
export function ratesInHourColumns(grid: Grid, hours: ReadonlyMap<string, number>, options: ReadOptions): number[][] {
  const positions = new Map([...hours].map(([title, position]) => [`column ${quote(title)}`, position]));
  const columns = countsIn(tableAt(grid, positions, options), [...positions.keys()], options);
  return (columns[0] ?? []).map((_, row) => columns.map((rates) => rates[row] ?? 0));
}

/** For each row. One with an `hour` has its rate in that hour alone, and the earliest in the table starts the run. */
export function ratesByHourColumn<Column extends string>(
  table: Table<Column | "perHour" | "hour">,
  options: ReadOptions,
): (number | number[] | undefined)[] {
  const hours = table.cells("hour").map((cell, row) => {
    const hour = cell === undefined ? undefined : hourIn(String(cell));
    if (cell !== undefined && hour === undefined)
      throw table.faultAt(row, "hour", `must be a whole hour, such as 6 or 06:00, not ${quote(cell)}`);
    return hour;
  });
  const given = [...new Set(hours)].filter((hour) => hour !== undefined);
  const [first, last] = [Math.min(...given), Math.max(...given)];
  return numbersIn(table, "perHour", options).map((rate, row) =>
    rate === undefined || hours[row] === undefined
      ? rate
      : Array.from({ length: last - first + 1 }, (_, index) => (first + index === hours[row] ? rate : 0)),
  );
}
