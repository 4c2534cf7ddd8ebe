import { CsvError, parse } from "csv-parse/sync";
import { LIMITS } from "../limits.ts";
import { faultIn } from "../source.ts";
import { LINE_END } from "../text.ts";
import { unguard } from "./formula-guard.ts";
import type { Cell, Grid } from "./grid.ts";
import { type Columns, likeliestHeader } from "./header.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const LONGEST_HEADER = 20_000;

/** The delimiter is the one that a `sep=` line names, or else the one that makes a header of some line. */
export function csvGrid(path: string, text: string, columns: Columns): Grid {
  const lines = text.split(LINE_END, LIMITS.tableLines + 2);
  if (lines.at(-1) === "") lines.pop();
  if (lines.length > LIMITS.tableLines) throw faultIn(path, `has more than the limit of ${LIMITS.tableLines} lines`);
  const declared = /^"?sep=([^"\r\n])/i.exec(text)?.[1];
  const candidates = lines.slice(0, LIMITS.linesToHeader).flatMap((line, above) =>
    (declared ? [declared] : DELIMITERS).map((delimiter) => {
      const titles = line.slice(0, LONGEST_HEADER).split(delimiter);
      return { above, delimiter, titles: titles.map((title) => title.replaceAll('"', "")) };
    }),
  );
  const { above, delimiter, titles } = likeliestHeader(path, candidates, columns);

  if (text.includes('"')) return quotedGrid(path, withoutLines(text, above), delimiter, above);
  // Without quotes a line is a row, and splitting it is several times as fast as parsing it.
  return {
    delimiter,
    titles,
    rows: lines.slice(above + 1).map((line) => line.split(delimiter).map(cellOf)),
    placeOf: (row) => `${path}:${above + row + 2}`,
  };
}

function quotedGrid(path: string, text: string, delimiter: string, linesAbove: number): Grid {
  const records = parseQuoted(path, text, delimiter, linesAbove);
  return {
    delimiter,
    titles: records[0] ?? [],
    rows: records.slice(1).map((record) => record.map(cellOf)),
    placeOf: (row) => `${path}:${linesAbove + linesIn(records.slice(0, row + 1)) + 1}`,
  };
}

function cellOf(field: string): Cell {
  return unguard(field) || undefined;
}

function withoutLines(text: string, count: number): string {
  return text.replace(new RegExp(`^(?:[^\\r\\n]*(?:${LINE_END.source})){${count}}`), "");
}

function linesIn(records: readonly (readonly string[])[]): number {
  return records.reduce((lines, record) => lines + record.join().split(LINE_END).length, 0);
}

function parseQuoted(path: string, text: string, delimiter: string, linesAbove: number): string[][] {
  const format = {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
  };
  try {
    return parse(text, format);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const sound = Number(error.records);
    const line = linesAbove + (sound > 0 ? linesIn(parse(text, { ...format, to: sound })) : 0) + 1;
    throw faultIn(`${path}:${line}`, "a quotation mark opens a cell, and none closes it at its end");
  }
}
