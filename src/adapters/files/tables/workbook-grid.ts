import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { InputError } from "../../../support/input-error.ts";
import { quote } from "../../../support/wording.ts";
import { LIMITS, megabytes } from "../limits.ts";
import { faultIn } from "../source.ts";
import { unguard } from "./formula-guard.ts";
import type { Cell, Grid } from "./grid.ts";
import { type Columns, isHeader, likeliestHeader } from "./header.ts";

/** The table is on whichever sheet has its header. */
export async function workbookGrid(path: string, bytes: Buffer, columns: Columns): Promise<Grid> {
  const sheets = await sheetsOf(path, bytes);
  const candidates = sheets.flatMap(({ sheet, data }) =>
    data.slice(0, LIMITS.linesToHeader).map((row, above) => ({ sheet, data, above, titles: row.map(titleOf) })),
  );
  const { sheet, data, above, titles } = likeliestHeader(path, candidates, columns);
  const rival = candidates.find((other) => other.sheet !== sheet && isHeader(other, columns));
  if (rival) {
    throw faultIn(path, `the sheets ${quote(sheet)} and ${quote(rival.sheet)} both hold such a table; keep only one`);
  }
  return {
    titles,
    rows: data.slice(above + 1).map((row) => row.map(cellOf)),
    placeOf: (row) => `${path}:${above + row + 2}`,
  };
}

async function sheetsOf(path: string, bytes: Buffer) {
  try {
    return await readWorkbook(repack(path, bytes), { trim: false });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw faultIn(path, "is damaged, or is not an .xlsx workbook; save it as .xlsx or CSV");
  }
}

/**
 * Left to itself, the library unpacks any amount, reads errors such as #N/A as empty cells, and reads ISO dates in the
 * machine's time zone. It gets a copy of known size, in which cells of those two types are marked as text.
 */
function repack(path: string, bytes: Buffer): Buffer {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/i.test(name)) return false;
      unpacked += originalSize;
      if (unpacked <= LIMITS.tableBytes) return true;
      throw faultIn(path, `unpacks to more than the limit of ${megabytes(LIMITS.tableBytes)}; save it as CSV`);
    },
  });
  for (const [name, part] of Object.entries(parts)) {
    parts[name] = strToU8(strFromU8(part).replace(/(<(?:\w+:)?c\s[^<>]*?\bt=["'])[de](?=["'])/g, "$1str"));
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

function titleOf(value: unknown): string {
  return value instanceof Date ? clockText(value).replace(/:00\.000$/, "") : String(value ?? "");
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return clockText(value);
  return typeof value === "number" ? value : unguard(String(value ?? "")) || undefined;
}

/** A workbook counts days from one of these, and holds a time of day as a part of day 0. */
const DAY_ZERO = { windows: Date.UTC(1899, 11, 30), mac: Date.UTC(1904, 0, 1) };
const HOUR = 3_600_000;

function clockText(date: Date): string {
  // The library rounds down, so that 08:00 may come as 07:59:59.999.
  const time = date.getTime() + (date.getUTCMilliseconds() % 100 === 99 ? 1 : 0);
  if (Number.isNaN(time)) return "#####";
  const iso = new Date(time).toISOString().slice(0, -"Z".length);
  if (date.getUTCFullYear() > 1904) return iso;
  const hours = Math.floor((time - (time >= DAY_ZERO.mac ? DAY_ZERO.mac : DAY_ZERO.windows)) / HOUR);
  return `${hours}${iso.slice(-":00:00.000".length)}`;
}
