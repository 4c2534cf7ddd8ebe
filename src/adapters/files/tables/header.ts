import { isSlipOf, quote, unknownName } from "../../../support/wording.ts";
import { faultIn } from "../source.ts";

/** The columns that a kind of table has. Any others are ignored. */
export interface Columns<Column extends string = string> {
  readonly required: readonly Column[];
  readonly optional: readonly Column[];
  /** Optional too, but other systems use these titles for other things, so no title among them is ever an error. */
  readonly tentative?: readonly Column[];
  /** By column, other titles that mean it. */
  readonly synonyms?: Synonyms;
  /** For a kind of table that has a second form, whose header names no columns. */
  readonly otherHeader?: { readonly description: string; fits(titles: readonly string[]): boolean };
}

type Synonyms = Readonly<Record<string, readonly string[]>>;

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

/** With each synonym replaced by the name of its column. */
function namesOf(titles: readonly string[], synonyms: Synonyms = {}): string[] {
  const meanings = new Map(
    Object.entries(synonyms).flatMap(([column, others]) =>
      others.map((other) => [nameOf(other), nameOf(column)] as const),
    ),
  );
  return titles.map(nameOf).map((name) => meanings.get(name) ?? name);
}

export function namesAll({ titles }: Heading, columns: readonly string[], synonyms?: Synonyms): boolean {
  const names = namesOf(titles, synonyms);
  return columns.every((column) => names.includes(nameOf(column)));
}

export function isHeader(row: Heading, { required, synonyms, otherHeader }: Columns): boolean {
  return namesAll(row, required, synonyms) || (otherHeader?.fits(row.titles) ?? false);
}

/** The first row that names the required columns or, to say what is wrong with it, the one that comes closest. */
export function likeliestHeader<Row extends Heading>(path: string, rows: readonly Row[], columns: Columns): Row {
  const known = [...columns.required, ...columns.optional].map(nameOf);
  const likeness = ({ titles }: Heading) =>
    known.filter((column) => namesOf(titles, columns.synonyms).some((name) => isSlipOf(name, column))).length;
  const header =
    rows.find((row) => isHeader(row, columns)) ??
    rows.filter(likeness).sort((first, second) => likeness(second) - likeness(first))[0];
  if (header) return header;
  const wanted = [columns.required, columns.otherHeader?.description ?? []].flat();
  throw faultIn(path, `has no header row that names the columns ${wanted.join(", ")}`);
}

/** Where each column stands, or -1. */
export function positionsOf(place: string, { titles }: Heading, columns: Columns): Map<string, number> {
  const names = namesOf(titles, columns.synonyms);
  const known = [...columns.required, ...columns.optional];
  const strangers = names.filter((name) => !known.some((column) => nameOf(column) === name));
  const positionOf = (column: string) => {
    const position = names.indexOf(nameOf(column));
    if (position !== names.lastIndexOf(nameOf(column))) throw faultIn(place, `the column ${quote(column)} is repeated`);
    if (position >= 0) return position;
    const slip = strangers.find((name) => isSlipOf(name, nameOf(column)));
    if (slip !== undefined) throw faultIn(place, unknownName("column", slip, [column]));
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
