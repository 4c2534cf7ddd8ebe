import { randomBytes } from "node:crypto";
import { strToU8, zipSync } from "fflate";
import { afterEach, describe, expect, it, vi } from "vitest";
import { ordersIn, refusal } from "./scratch.ts";
import { date, number, text, typed, workbook } from "./workbooks.ts";

const HEADER = [text("At"), text("Station")];

const read = (bytes: Uint8Array) => ordersIn(bytes, {}, "orders.xlsx");
const timesOf = async (...cells: string[]) =>
  (await read(workbook([HEADER, ...cells.map((cell) => [cell, text("S1")])]))).map(({ at }) => at);

afterEach(() => vi.unstubAllEnvs());

it.each([
  ["seconds", number(30), number(630), { at: 30, due: 630 }],
  ["dates", date(45717.5), date(45718), { at: 0, due: 43_200 }],
  ["times of day around midnight", date(23 / 24), date(1 / 24), { at: 0, due: 7200 }],
])("a workbook's due times may be %s", async (_, at, due, times) => {
  const rows = [
    [...HEADER, text("Due")],
    [at, text("S1"), due],
  ];
  expect(await read(workbook(rows))).toEqual([{ ...times, station: "S1" }]);
});

describe("a workbook", () => {
  it("gives the table from whichever sheet has it, below a title", async () => {
    const bytes = workbook([[text("Notes")]], [[text("Monday")], [], HEADER, [number(1.234), text(" 007 ")]]);
    expect(await read(bytes)).toEqual([{ at: 1.234, station: "007" }]);
  });

  it.each([0, 45_717])("gives whole seconds for the times of day %d", async (day) => {
    const seconds = Array.from({ length: 500 }, (_, index) => index * 173);
    expect(await timesOf(...seconds.map((second) => date(day + second / 86_400)))).toEqual(seconds);
  });

  it("gives the same times in a zone whose clocks change that night", async () => {
    vi.stubEnv("TZ", "Europe/Warsaw");
    expect(await timesOf(typed("d", "2025-03-30T01:00:00"), typed("d", "2025-03-30T04:00:00"))).toEqual([0, 10_800]);
    expect(await timesOf(date(45_746), date(45_746.25))).toEqual([0, 21_600]);
  });

  it("names the row of a failed formula", async () => {
    const rows = [[], [...HEADER, text("priority")], [], [number(0), text("S1"), typed("e", "#N/A")]];
    expect(await refusal(read(workbook(rows)))).toBe('orders.xlsx:4: priority: must be a number, not "#N/A"');
  });

  it("is refused with two tables, when cut short, and in the old format", async () => {
    expect(await refusal(read(workbook([HEADER], [HEADER])))).toContain('"Sheet1" and "Sheet2" both hold');
    expect(await refusal(read(workbook([HEADER]).subarray(0, 200)))).toContain("is damaged");
    expect(await refusal(read(zipSync({ "notes.txt": strToU8("hello") })))).toContain("is not an .xlsx workbook");
    expect(await refusal(read(Buffer.from("d0cf11e0a1b11ae1", "hex")))).toContain("is an .xls workbook");
  });

  it("is refused before it unpacks to more than the limit", async () => {
    const bytes = Buffer.from(zipSync({ "xl/workbook.xml": randomBytes(300_000) }));
    const unpackedSizeAt = bytes.lastIndexOf("504b0102", undefined, "hex") + 24;
    bytes.writeUInt32LE(201e6, unpackedSizeAt);
    expect(await refusal(read(bytes))).toContain("unpacks to more than the limit of 200 MB");
  });
});
