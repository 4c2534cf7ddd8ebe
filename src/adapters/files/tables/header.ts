import { isSlipOf, quote, unknownName } from "../../../support/wording.ts";
import { faultIn } from "../source.ts";

/** The columns that a kind of table has. Any others are ignored. */
export interface Columns<Column extends string = string> {
  readonly required: readonly Column[];
  readonly optional: readonly Column[];
  /** Optional too, but other systems use these titles for other things, so no title among them is ever an error. */
  readonly tentative?: readonly Column[];
}

/** A row that might be the header. */
export interface Heading {
  readonly titles: readonly string[];
}

const UNIT_OF_SECONDS = /[([]\s*(s|secs?|seconds)\s*[)\]]$/i;

/** `Load start (s)`, `load_start` and `loadStart` are one name. */
function nameOf(title: string): string {
  const bare = title.trim().replace(UNIT_OF_SECONDS, "").normalize("NFKC");
  return bare.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

export function saysSeconds(title: string): boolean {
  return UNIT_OF_SECONDS.test(title.trim());
}

export function namesAll({ titles }: Heading, columns: readonly string[]): boolean {
  const names = titles.map(nameOf);
  return columns.every((column) => names.includes(nameOf(column)));
}

/** The first row that names the required columns or, to say what is wrong with it, the one that comes closest. */
export function likeliestHeader<Row extends Heading>(path: string, rows: readonly Row[], columns: Columns): Row {
  const known = [...columns.required, ...columns.optional].map(nameOf);
  const likeness = ({ titles }: Heading) =>
    known.filter((column) => titles.some((title) => isSlipOf(nameOf(title), column))).length;
  const header =
    rows.find((row) => namesAll(row, columns.required)) ??
    rows.filter(likeness).sort((first, second) => likeness(second) - likeness(first))[0];
  if (!header) throw faultIn(path, `has no header row that names the columns ${columns.required.join(", ")}`);
  return header;
}

/** Where each column stands, or -1. */
export function positionsOf(place: string, { titles }: Heading, columns: Columns): Map<string, number> {
  const names = titles.map(nameOf);
  const known = [...columns.required, ...columns.optional];
  const strangers = titles.filter((title) => !known.some((column) => nameOf(column) === nameOf(title)));
  const positionOf = (column: string) => {
    const position = names.indexOf(nameOf(column));
    if (position !== names.lastIndexOf(nameOf(column))) throw faultIn(place, `the column ${quote(column)} is repeated`);
    if (position >= 0) return position;
    const slip = strangers.find((title) => isSlipOf(nameOf(title), nameOf(column)));
    if (slip !== undefined) throw faultIn(place, unknownName("column", nameOf(slip), [column]));
    if (columns.required.includes(column)) throw faultIn(place, `the header has no column ${quote(column)}`);
    return position;
  };
  return new Map(known.map((column) => [column, positionOf(column)]));
}

/** Where a tentative column stands, or -1. `doubt` says why a title that is like it does not count. */
export function tentativePositionOf(
  { titles }: Heading,
  column: string,
  { required, optional, tentative = [] }: Columns,
): { readonly position: number; readonly doubt?: string } {
  const names = titles.map(nameOf);
  const position = names.indexOf(nameOf(column));
  if (position !== names.lastIndexOf(nameOf(column))) {
    return { position: -1, doubt: `the column ${quote(column)} is ignored, since it is repeated` };
  }
  if (position >= 0) return { position };
  const known = [...required, ...optional, ...tentative].map(nameOf);
  const slip = titles.find((title) => !known.includes(nameOf(title)) && isSlipOf(nameOf(title), nameOf(column)));
  if (slip === undefined) return { position };
  return { position, doubt: `the column ${quote(slip.trim())} is ignored; if it means ${quote(column)}, name it so` };
}
