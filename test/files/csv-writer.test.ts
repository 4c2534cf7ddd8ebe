import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { csvLines } from "../../src/adapters/files/tables/csv-writer.ts";
import { readTable } from "../../src/adapters/files/tables/table.ts";
import { save } from "./scratch.ts";

const awkwardText = fc.string({ unit: fc.constantFrom(..."=+-@＝'\" ,;\t\r\n\u00a0\ufeffae\u03011"), minLength: 1 });

describe("written CSV", () => {
  it("keeps numbers as numbers, and marks as text what would be a formula", () => {
    expect(csvLines([["=1+1", "-5", -5, 0.25, undefined, "a,b", "it's"], ["@x"]])).toBe(
      `'=1+1,'-5,-5,0.25,,"a,b",it's\n'@x\n`,
    );
  });

  it("is empty for no rows", () => {
    expect(csvLines([])).toBe("");
  });

  it("starts no cell with a formula, whichever delimiter a spreadsheet expects", () => {
    fc.assert(
      fc.property(awkwardText, (text) => {
        const line = csvLines([[1, text]]);
        const cells = [...parse(line).flat(), ...line.split(/[;\t\r\n]/)];
        expect(cells.filter((cell) => /^[\s"]*[-=+@＝]/.test(cell))).toEqual([]);
      }),
      { numRuns: 2000 },
    );
  });

  it("reads back as the text that was written", async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(awkwardText, { size: "medium" }), async (texts) => {
        const path = save("written.csv", csvLines([["text", "n"], ...texts.map((text) => [text, 1])]));
        const table = await readTable(path, { required: ["text", "n"], optional: [] }, {});
        expect(table.cells("text")).toEqual(texts);
      }),
      { numRuns: 300 },
    );
  });
});
