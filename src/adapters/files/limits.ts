const MEGABYTE = 1_000_000;

/** All lie far above real use. They keep a wrong file from using up the machine; docs/files.md states them. */
export const LIMITS = {
  documentBytes: 8 * MEGABYTE,
  layoutBytes: 64 * MEGABYTE,
  nesting: 32,
  aliasedValues: 1_000_000,
  tableBytes: 200 * MEGABYTE,
  tableLines: 3_000_000,
  linesToHeader: 100,
} as const;

export function megabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MB`;
}
