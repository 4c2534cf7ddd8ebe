const MEGABYTE = 1_000_000;

/** All lie far above real use. They keep a wrong file from using up the machine; docs/files.md states them. */
export const LIMITS = {
  documentBytes: 8 * MEGABYTE,
  layoutBytes: 64 * MEGABYTE,
  /** YAML is slow to parse. */
  layoutYamlBytes: 4 * MEGABYTE,
  /** The nodes and edges of a layout together are fewer, so a longer list is refused before the rest is parsed. */
  layoutList: 120_000,
  nesting: 32,
  aliasedValues: 1_000_000,
  tableBytes: 200 * MEGABYTE,
  tableLines: 3_000_000,
  linesToHeader: 100,
} as const;

export const LIST_TOO_LONG = `has a list of more than ${LIMITS.layoutList.toLocaleString("en")} entries, far more than the nodes and edges that a layout may have`;

export function megabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MB`;
}
