import type { ReadOptions } from "../read-options.ts";

export type DateOrder = NonNullable<ReadOptions["dates"]>;
export const DATE_ORDERS: readonly DateOrder[] = ["day-first", "month-first"];

/** Clock readings are whole microseconds, so that their differences are exact. */
export const SECOND = 1e6;
export const HOUR = 3600 * SECOND;

export interface Clock {
  readonly kind: "a time of day" | "a date" | "a date with a time zone";
  /** As written; empty for a time of day. */
  readonly date: string;
  /** Since the date's midnight: in UTC where a zone is given, and on the wall clock where none is. */
  readonly time: number;
}

const TIME = /(?:^|T|,? |_)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m))(?: ?([ap])\.? ?m\.?)?/i;
const ZONE = /^ ?(?:Z|UTC|GMT)?(?:([+-])([01]?\d)(?::?([0-5]\d))?)?$/i;

/** Splits text into its date, which `midnightOf` reads, and its time. Undefined if the time is not one. */
export function parseClock(written: string): Clock | undefined {
  const text = /[^ -~]| {2}/.test(written) ? written.normalize("NFKC").replace(/\s+/g, " ") : written;
  const match = text.includes(":") || /m\.?$/i.test(text) ? TIME.exec(text) : null;
  if (!match) return { kind: "a date", date: text, time: 0 };
  const [whole, hourText, minutes = "0", secondText = "0", half] = match;
  const date = text.slice(0, match.index);
  const zoneText = text.slice(match.index + whole.length);
  const zone = ZONE.exec(zoneText);
  const hours = hoursOf(Number(hourText), half);
  const seconds = Number(secondText.replace(",", "."));
  if (!zone || hours === undefined || Number(minutes) >= 60 || seconds >= 60) return undefined;

  const time = Math.round((hours * 3600 + Number(minutes) * 60 + seconds) * SECOND);
  if (date === "") return zoneText === "" ? { kind: "a time of day", date, time } : undefined;
  if (time > 24 * HOUR) return undefined;
  const [, sign, zoneHours = "0", zoneMinutes = "0"] = zone;
  const ahead = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60) * SECOND;
  return { kind: zoneText === "" ? "a date" : "a date with a time zone", date, time: time - ahead };
}

/** The kind of clock time that text is, if it is one. */
export function kindOfClock(text: string): Clock["kind"] | undefined {
  const clock = parseClock(text);
  return clock && DATE_ORDERS.some((order) => midnightOf(clock.date, order) !== undefined) ? clock.kind : undefined;
}

function hoursOf(hours: number, half: string | undefined): number | undefined {
  if (half === undefined) return hours;
  return hours > 12 ? undefined : (hours % 12) + (half.toLowerCase() === "p" ? 12 : 0);
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const YEAR_FIRST = /^(?<year>\d{4})[-/.](?<month>\d{1,2})[-/.](?<day>\d{1,2})$/;
const DAY_AND_NAME = /^(?<day>\d{1,2})\.?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4}|\d\d)$/i;
const NAME_AND_DAY = /^(?<month>[a-z]{3,})\.? (?<day>\d{1,2}),? (?<year>\d{4})$/i;
// 24-03-05 is left out: its year may stand at either end.
const YEAR_LAST: Readonly<Record<DateOrder, RegExp>> = {
  "day-first": /^(?<day>\d{1,2})[-/.] ?(?<month>\d{1,2})[-/.] ?(?<year>\d{4}|(?<!-)\d\d)$/,
  "month-first": /^(?<month>\d{1,2})[-/.] ?(?<day>\d{1,2})[-/.] ?(?<year>\d{4}|(?<!-)\d\d)$/,
};

/** When a date begins, or undefined if no calendar has it. */
export function midnightOf(date: string, order: DateOrder): number | undefined {
  if (date === "") return 0;
  const text = date.replace(WEEKDAY, "");
  const parts = [YEAR_FIRST, YEAR_LAST[order], DAY_AND_NAME, NAME_AND_DAY].find((form) => form.test(text))?.exec(text);
  if (!parts?.groups) return undefined;
  const { year = "", month = "", day } = parts.groups;
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  const midnight = new Date(Date.UTC(Number(year.padStart(4, "20")), monthIndex, Number(day)));
  return midnight.getUTCMonth() === monthIndex ? midnight.getTime() * 1000 : undefined;
}
