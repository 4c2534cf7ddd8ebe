import { describe, expect, it } from "vitest";
import type { ReadOptions } from "../../src/adapters/files/read-options.ts";
import { readTable } from "../../src/adapters/files/tables/table.ts";
import { secondsIn } from "../../src/adapters/files/tables/time-columns.ts";
import { ordersIn, refusal, save } from "./scratch.ts";

const DAY = 86_400;

async function timesOf(cells: string[], options: ReadOptions = {}) {
  const orders = await ordersIn(["at;station", ...cells.map((cell) => `${cell};S1`)].join("\n"), options);
  return orders.map(({ at }) => at);
}

describe("the times in a table", () => {
  it.each<[string, number, number]>([
    ["30 | 1e3", 30, 1000],
    ["1.234 | 2.5", 1.234, 2.5],
    ["1.234 | 2,5", 1234, 2.5],
    ["1,234.5 | 1,234", 1234.5, 1234],
    ["1 234,5 | 0,125", 1234.5, 0.125],
    ["8:01 | 08:00:00.25", 59.75, 0],
    ["12:00 AM | 12:00:01 p.m.", 0, 43_201],
    ["9am | 1:30\u202fPM", 0, 16_200],
    ["23:50 | 24:10", 0, 1200],
    ["2025-03-30T01:30:00 | 2025-03-30 03:30:00.001", 0, 7200.001],
    ["2025-03-30T01:30+01:00 | 2025-03-30T03:30+0200", 0, 3600],
    ["2025-03-30T01:30Z | 2025-03-29 21:30 -05:00", 0, 3600],
    ["2024/02/28 | 2024/03/01", 0, 2 * DAY],
    ["12/03/2025 8:00 | 13/03/2025 8:00", 0, DAY],
    ["3/12/25, 8:00 PM | 3/13/25, 8:00 AM", 0, DAY / 2],
    ["01/02/2025 8:00 | 01/02/2025 8:01", 0, 60],
    ["01.02.2025 8:00 | 02.02.2025 8:00", 0, DAY],
    ["31 Mar 2025 8:00 | 1 Apr 2025 8:00", 0, DAY],
    ["31-Jan-25 8:00 | Sat, February 1, 2025 8:00", 0, DAY],
  ])("%s are %d and %d seconds", async (cells, ...seconds) => {
    expect(await timesOf(cells.split(" | "))).toEqual(seconds);
  });

  it.each([
    ["1.234 | 5", '2: at: "1.234" may be 1.234 or 1234; say which with --decimal point or --decimal comma'],
    ["01/02/2025 | 02/02/2025", '2: at: "01/02/2025" may have the day or the month first; say which with --dates'],
    ["13/02/2025 | 02/13/2025", '3: at: "02/13/2025" has the month first, but "13/02/2025" has the day first'],
    ["2025-02-30 8:00", '2: at: "2025-02-30 8:00" is not a time'],
    ["8:60", '2: at: "8:60" is not a time'],
    ["13:00 PM", '2: at: "13:00 PM" is not a time'],
    ["2025-03-01 8:00 CET", "is not a time"],
    ["8:00 | 30", '3: at: "30" is a number, but the first time in the table is a time of day'],
    ["2025-03-01 8:00 | 8:01", '3: at: "8:01" is a time of day, but the first time in the table is a date'],
    ["2025-03-01 8:00 | 2025-03-01 8:01Z", "is a date with a time zone, but the first time in the table is a date"],
    ["23:50 | 00:10", '3: at: "00:10" may be on the next day'],
    ["45717.3333 | 45717.3340", "looks like a spreadsheet's number for a date"],
  ])("%s are refused", async (cells, message) => {
    expect(await refusal(timesOf(cells.split(" | ")))).toContain(message);
  });

  it("follow --decimal and --dates, and are refused where they contradict them", async () => {
    expect(await timesOf(["1.234"], { decimal: "point" })).toEqual([1.234]);
    expect(await timesOf(["1.234"], { decimal: "comma" })).toEqual([1234]);
    expect(await refusal(timesOf(["1.5"], { decimal: "comma" }))).toContain("not a number under --decimal comma");
    expect(await timesOf(["01/02/2025", "02/02/2025"], { dates: "day-first" })).toEqual([0, DAY]);
    expect(await timesOf(["01/02/2025", "02/02/2025"], { dates: "month-first" })).toEqual([0, 31 * DAY]);
    expect(await refusal(timesOf(["13/02/2025"], { dates: "month-first" }))).toContain("under --dates month-first");
  });

  it("have a decimal point where commas separate the cells", async () => {
    expect(await ordersIn("at,station\n1.234,S1")).toEqual([{ at: 1.234, station: "S1" }]);
  });

  it("are seconds when the header says so", async () => {
    expect((await ordersIn("at (s),station\n45717.25,S1\n45718,S1")).map(({ at }) => at)).toEqual([45717.25, 45718]);
  });

  it("share one time line across columns", async () => {
    const path = save("log.csv", "At,Load start\n8:01,\n8:00,8:02\n");
    const table = await readTable(path, { required: ["at", "loadStart"], optional: ["loaded"] }, {});
    expect(secondsIn(table, ["at", "loadStart", "loaded"], {})).toEqual([
      [60, 0],
      [undefined, 120],
      [undefined, undefined],
    ]);
  });
});
