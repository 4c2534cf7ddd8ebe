import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { ordersIn, refusal } from "./scratch.ts";

const TABLE = "id,at,station,priority\nA€1,0.5,Süd,\n02,1200,007,-2\n";
const ORDERS = [
  { id: "A€1", at: 0.5, station: "Süd" },
  { id: "02", at: 1200, station: "007", priority: -2 },
];
const quoted = (text: string) => text.replace(/[^,\n]+/g, '"$&"');

describe("an orders table", () => {
  it.each([
    ["nothing special", TABLE],
    ["a byte-order mark", `\ufeff${TABLE}`],
    ["UTF-16 and tabs", Buffer.from(`\ufeff${TABLE.replaceAll(",", "\t")}`, "utf16le")],
    ["Windows-1252", iconv.encode(TABLE, "windows-1252")],
    ["semicolons and decimal commas", TABLE.replaceAll(",", ";").replace("0.5", "0,5").replace("1200", "1.200")],
    ["a sep= line", `sep=~\n${TABLE.replaceAll(",", "~")}`],
    ["a title", `Orders; by station, 5" boxes\n"Monday\n\n${TABLE}`],
    ["empty rows", TABLE.replaceAll("\n", "\n\n , ,\n")],
    ["mixed line ends", quoted(TABLE).replace("\n", "\r").replace("\n", "\r\n")],
    ["other columns", TABLE.replace(/^(?=.)/gm, "note,status,").replaceAll("\n", ",\n")],
    ["stray spaces", TABLE.replaceAll(",", "\u00a0, ")],
    ["spaces around quotes", quoted(TABLE).replaceAll(",", " , ")],
    [
      "quotes, tabs and an empty first cell",
      quoted(TABLE)
        .replace(/^(?=.)/gm, ",")
        .replaceAll(",", "\t"),
    ],
    ["other letter case and a unit", TABLE.replace("id,at", "ID,At (s)").replace("Süd", "SÜD")],
    ["decomposed accents", TABLE.normalize("NFD")],
  ])("reads the same with %s", async (_, content) => {
    expect(await ordersIn(content)).toEqual(ORDERS);
  });

  it.each([
    ["at,station\n", ": holds no orders"],
    ["0,S1\n", ": has no header row that names the columns at, station"],
    ["time,station\n0,S1", ':1: the header has no column "at"'],
    ["at (min),station\n0,S1", ':1: the header has no column "at"'],
    ["at,station,prority\n0,S1,1", ':1: unknown column "prority"; did you mean "priority"?'],
    ["at,station,Form\n0,S1,L1", ':1: unknown column "form"; did you mean "from"?'],
    ["Title\nat;staton\n0;S1", ':2: unknown column "staton"; did you mean "station"?'],
    ["at,station,At\n0,S1,1", ':1: the column "at" is repeated'],
    ["at,station\n0,S1\n\n,S1", ":4: at: is missing"],
    ["at,station\n0", ":2: station: is missing"],
    ["at,station\n-1,S1", ":2: at: must be at least 0, not -1"],
    ["at,station\n1,S1\n0x10,S1", ':3: at: must be a number, not "0x10"'],
    ["at,station,priority\n0,S1,1.5", ":2: priority: must be a whole number, not 1.5"],
    ["at,station,id\n0,S1,A\n1,S1,A", ':3: id: the ID "A" is repeated'],
    ['at,station,note\r\n0,S1,"a\r\nb"\r\n1,X,', ':4: station: unknown station "X"; expected one of S1, Süd, 007'],
    ["station,at\nS1,0,5", ':2: has 3 cells, but the header has 2; a cell that holds "," needs quotation marks'],
    ['at,station\n0,S1\n1,"S1\n2,S1\n', ":3: a quotation mark opens a cell, and none closes it at its end"],
    ['at,station,note\n0,S1,"a\n1,S1,b\n2,S1,"c\n', ":2: a quotation mark opens a cell, and none closes it at its end"],
  ])("places the fault in %j", async (content, message) => {
    expect(await refusal(ordersIn(content))).toBe(`orders.csv${message}`);
  });

  it("keeps a quotation mark that stands inside a cell", async () => {
    expect(await ordersIn('at,station,id\n0,S1,5" box')).toEqual([{ at: 0, station: "S1", id: '5" box' }]);
  });

  it("is refused past the limit of lines", async () => {
    expect(await refusal(ordersIn(`at,station${"\n".repeat(3_000_001)}`))).toContain("limit of 3000000 lines");
  });

  it.each([
    ["windows-1251", "Заказ"],
    ["windows-1250", "Łódź"],
    ["gbk", "订单"],
    ["shift_jis", "注文"],
  ])("asks for --encoding when it is in %s", async (encoding, id) => {
    const content = iconv.encode(`at,station,id\n0,S1,${id}`, encoding);
    expect(await refusal(ordersIn(content))).toMatch(/^orders.csv:2: is not UTF-8.*--encoding/);
    expect(await ordersIn(content, { encoding })).toEqual([{ at: 0, station: "S1", id }]);
  });

  it("refuses two encodings in one file, a wrong --encoding and an unknown one", async () => {
    const mixed = Buffer.concat([Buffer.from("at,station\n0,Süd\n"), Buffer.from("1,Süd\n", "latin1")]);
    expect(await refusal(ordersIn(mixed))).toContain("is not UTF-8");
    expect(await refusal(ordersIn(mixed, { encoding: "utf-8" }))).toBe("orders.csv:3: holds bytes that are not utf-8");
    expect(await refusal(ordersIn(TABLE, { encoding: "morse" }))).toContain('--encoding: unknown encoding "morse"');
  });
});
