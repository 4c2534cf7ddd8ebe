import { item } from "../../../support/item.ts";
import { quote } from "../../../support/wording.ts";
import type { ReadOptions } from "../read-options.ts";
import { type Clock, DATE_ORDERS, type DateOrder, HOUR, midnightOf, parseClock, SECOND } from "./clock.ts";
import type { Cell } from "./grid.ts";
import { saysSeconds } from "./header.ts";
import { isNumber, numbersIn } from "./number-column.ts";
import type { Table } from "./table.ts";

/** By column, then by row. */
type Times = (number | undefined)[][];
/** Refuses the cell at `index` of all the columns laid end to end. */
type Refuse = (index: number, problem: string) => never;

/**
 * Columns that share one time line, in seconds. They hold either seconds, which stay as they are, or clock times of
 * one kind, which count from the earliest.
 */
export function secondsIn<Column extends string>(
  table: Table<Column>,
  columns: readonly Column[],
  options: ReadOptions,
): Times {
  const cells = ([] as Cell[]).concat(...columns.map((column) => table.cells(column)));
  const rowCount = cells.length / columns.length;
  const refuse: Refuse = (index, problem) => {
    const column = item(columns, Math.floor(index / rowCount));
    throw table.faultAt(index % rowCount, column, `${quote(cells[index])} ${problem}`);
  };

  const first = cells.findIndex((cell) => cell !== undefined);
  if (first < 0 || isNumber(cells[first])) {
    const times = columns.map((column) => numbersIn(table, column, options, columns));
    if (!columns.some((column) => saysSeconds(table.titleOf(column))) && lookLikeDayNumbers(times)) {
      const advice = `format the column as dates or, if these are seconds, name it "${columns[0]} (s)"`;
      refuse(first, `looks like a spreadsheet's number for a date; ${advice}`);
    }
    return times;
  }
  const clocks = clocksOf(cells, refuse);
  const moments = momentsOf(clocks, options, refuse);
  if (clocks[first]?.kind === "a time of day") checkOneDay(moments.slice(0, rowCount), refuse);
  return columns.map((_, place) =>
    moments.slice(place * rowCount, (place + 1) * rowCount).map((moment) => moment && moment / SECOND),
  );
}

/** A date that loses its format in a spreadsheet becomes days since 1900. These are two months within 2010 to 2049. */
function lookLikeDayNumbers(times: Times): boolean {
  if (!times.every((column) => column.every((time = 40179) => time >= 40179 && time < 54789))) return false;
  const days = times.flat().filter((time) => time !== undefined);
  const earliest = earliestOf(days);
  return days.length > 1 && days.every((day) => day < earliest + 62) && !days.every(Number.isInteger);
}

function clocksOf(cells: readonly Cell[], refuse: Refuse): (Clock | undefined)[] {
  const dates = new Set<string>();
  let kind: Clock["kind"] | undefined;
  return cells.map((cell, index) => {
    if (cell === undefined) return undefined;
    const clock = parseClock(String(cell));
    if (
      !clock ||
      !(dates.has(clock.date) || DATE_ORDERS.some((order) => midnightOf(clock.date, order) !== undefined))
    ) {
      if (isNumber(cell)) refuse(index, `is a number, but the first time in the table is ${kind}`);
      return refuse(index, "is not a time; write seconds, 14:30:05 or 2025-03-31 14:30:05");
    }
    dates.add(clock.date);
    kind ??= clock.kind;
    if (clock.kind !== kind) refuse(index, `is ${clock.kind}, but the first time in the table is ${kind}`);
    return clock;
  });
}

/** Day and month may stand in either order while only one fits every date, or both give the same result. */
function momentsOf(clocks: readonly (Clock | undefined)[], options: ReadOptions, refuse: Refuse) {
  const dates = [...new Set(clocks.map((clock) => clock?.date))].filter((date) => date !== undefined);
  const refuseDate = (date: string | undefined, problem: string) =>
    refuse(
      clocks.findIndex((clock) => clock?.date === date),
      problem,
    );
  const misfitOf = (order: DateOrder) => dates.find((date) => midnightOf(date, order) === undefined);
  const orders = options.dates ? [options.dates] : DATE_ORDERS;
  const fitting = orders.filter((order) => misfitOf(order) === undefined);
  if (fitting.length === 0) {
    if (options.dates) refuseDate(misfitOf(options.dates), `is not a date under --dates ${options.dates}`);
    refuseDate(misfitOf("day-first"), `has the month first, but ${quote(misfitOf("month-first"))} has the day first`);
  }

  const midnights = new Map(dates.map((date) => [date, midnightOf(date, item(fitting, 0)) ?? 0]));
  // Dates with points have the day first, wherever they are written.
  if (fitting.length > 1 && !dates.every((date) => date.includes("."))) {
    const shiftOf = (date: string) => (midnightOf(date, "month-first") ?? 0) - (midnights.get(date) ?? 0);
    if (new Set(dates.map(shiftOf)).size > 1) {
      const advice = "say which with --dates day-first or --dates month-first";
      refuseDate(dates.find(shiftOf), `may have the day or the month first; ${advice}`);
    }
  }
  const moments = clocks.map((clock) => clock && (midnights.get(clock.date) ?? 0) + clock.time);
  const earliest = earliestOf(moments);
  return moments.map((moment) => (moment === undefined ? undefined : moment - earliest));
}

/**
 * 00:10 below 23:50 may be the next day, or an earlier row out of place. It is refused where the rows are otherwise in
 * sequence, or where the day would have a hole of more than twelve hours.
 */
function checkOneDay(column: readonly (number | undefined)[], refuse: Refuse): void {
  const times = column.filter((time) => time !== undefined);
  const steps = (list: readonly number[]) => list.slice(1).map((time, index) => time - item(list, index));
  const stepsBack = steps(times).filter((step) => step < 0);
  const longStepBack = steps(times).findIndex((step) => step < -12 * HOUR);
  if (longStepBack < 0) return;
  if (stepsBack.length === 1 || steps(times.toSorted((a, b) => a - b)).some((gap) => gap > 12 * HOUR)) {
    const advice = "add dates, or write the hours after midnight as 24, 25 and so on, or sort the rows of a single day";
    refuse(column.indexOf(times[longStepBack + 1]), `may be on the next day; ${advice}`);
  }
}

function earliestOf(times: readonly (number | undefined)[]): number {
  return times.reduce<number>((earliest, time) => Math.min(earliest, time ?? Infinity), Infinity);
}
