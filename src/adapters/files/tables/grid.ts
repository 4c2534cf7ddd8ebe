/** Tidied text, or a number that a workbook holds as one. An empty cell is undefined. */
export type Cell = string | number | undefined;

/** A table as its file holds it, from the header on. */
export interface Grid {
  readonly titles: readonly string[];
  /** The rows below the header, empty ones too. */
  readonly rows: readonly (readonly Cell[])[];
  /** What separates the cells of a text file. */
  readonly delimiter?: string;
  /** `file:line` of a row; -1 is the header. */
  placeOf(row: number): string;
}

/** Drops stray spaces and joins decomposed accents. */
export function tidy(text: string): string {
  const trimmed = text.trim();
  return /[^ -~]/.test(trimmed) ? trimmed.normalize() : trimmed;
}
