import { InputError } from "../../../support/input-error.ts";
import { quote } from "../../../support/wording.ts";
import type { ReadOptions } from "../read-options.ts";
import { type Clock, HOUR, kindOfClock, parseClock, SECOND } from "./clock.ts";
import type { Cell } from "./grid.ts";
import { saysSeconds } from "./header.ts";
import { isNumber, isNumberWithin, numbersIn } from "./number-column.ts";
import { type Table, withCells } from "./table.ts";
import { type Content, cellsIfOurs, RENAMING_ADVICE } from "./tentative-column.ts";
import { secondsIn } from "./time-columns.ts";

type Times = (number | undefined)[];

/** A column that has been read already, and whose origin the tentative one shares. */
interface Anchor<Column> {
  readonly column: Column;
  readonly times: Readonly<Times>;
}

const MOST_SECONDS = 1e12;
const DAY = 24 * HOUR;
const SECONDS: Content = { name: "a number of seconds", fits: (cell) => isNumberWithin(cell, 0, MOST_SECONDS) };

/** A tentative column of seconds. */
export function tentativeSecondsIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  options: ReadOptions,
  peers: readonly Column[],
): Times {
  return readIfOurs(table, column, SECONDS, (own) => numbersIn(own, column, options, peers));
}

/** A tentative column of times of the anchor's kind. They never move its origin, and those before that are 0. */
export function tentativeTimesIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  anchor: Anchor<Column>,
  options: ReadOptions,
): Times {
  const first = table.cells(anchor.column).find((cell) => cell !== undefined);
  const kind = isNumber(first) ? undefined : kindOfClock(String(first));
  if (kind === undefined) return tentativeSecondsIn(table, column, options, [anchor.column, column]);
  if (saysSeconds(table.titleOf(column))) return tentativeSecondsIn(table, column, options, [column]);
  // Beside a date with no zone, a time of day can only be on the same wall clock.
  const kinds: (Clock["kind"] | undefined)[] = kind === "a date" ? [kind, "a time of day"] : [kind];
  const content: Content = {
    name: `${kind}, as ${quote(anchor.column)} is`,
    fits: (cell) => kinds.includes(kindOfClock(String(cell))),
  };
  return readIfOurs(table, column, content, (own) => clockTimesIn(own, column, anchor, options));
}

function readIfOurs<Column extends string>(
  table: Table<Column>,
  column: Column,
  content: Content,
  read: (table: Table<Column>) => Times,
): Times {
  const cells = cellsIfOurs(table, column, content);
  const firstFilled = cells.findIndex((cell) => cell !== undefined);
  if (firstFilled < 0) return [];
  const slip = cells.findIndex((cell, row) => cell !== undefined && !content.fits(cell, row));
  if (slip >= 0) throw table.faultAt(slip, column, `${quote(cells[slip])} is not ${content.name} ${RENAMING_ADVICE}`);
  // Each cell is sound, so what fails now is a doubt about the whole column, which must not cost the table.
  try {
    return read({ ...withCells(table, column, cells), faultAt: (row, _, problem) => new InputError(problem, [row]) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    table.ignore(column, Number(error.path[0]), error.problem);
    return [];
  }
}

function clockTimesIn<Column extends string>(
  table: Table<Column>,
  column: Column,
  anchor: Anchor<Column>,
  options: ReadOptions,
): Times {
  const clockOf = (cell: Cell) => (cell === undefined ? undefined : parseClock(String(cell)));
  const clocks = table.cells(column).map(clockOf);
  const dated = table.cells(column).map((cell, row) => (clocks[row]?.date ? cell : undefined));
  // Read together, the two columns agree on whether the day or the month comes first.
  const [starts = [], ends = []] = dated.some(Boolean)
    ? secondsIn(withCells(table, column, dated), [anchor.column, column], options)
    : [];
  return clocks.map((clock, row) => {
    const [time, anchorClock] = [anchor.times[row], clock && clockOf(table.cells(anchor.column)[row])];
    if (!clock || !anchorClock || time === undefined) return undefined;
    const later = clock.date
      ? ((ends[row] ?? 0) - (starts[row] ?? 0)) * SECOND
      : pastMidnight(clock.time - anchorClock.time);
    return Math.max(0, Math.round(time * SECOND + later) / SECOND);
  });
}

/** 00:10 beside 23:50 is on the next day, while 08:00 beside 08:05 has just passed. */
function pastMidnight(difference: number): number {
  return difference + DAY * Math.max(0, Math.ceil((-DAY / 2 - difference) / DAY));
}
