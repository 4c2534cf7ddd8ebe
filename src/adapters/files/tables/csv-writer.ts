import { stringify } from "csv-stringify/sync";
import { guard } from "./formula-guard.ts";

/** One line for each row, each with its line end. No text becomes a formula in a spreadsheet. */
export function csvLines(rows: readonly (readonly (string | number | undefined)[])[]): string {
  return stringify([...rows], { cast: { string: guard }, quoted_match: /[;\t\r]|\s$/ });
}
