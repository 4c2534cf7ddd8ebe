import type { Table } from "../study/tables.ts";

export type Cell = string | number;

/** Columns of numbers, even of formatted ones, stand to the right, and all others to the left. */
export function textTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows.map((row) => row.map(String))];
  const columns = header.map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column]?.length ?? 0), 0),
    isNumeric: column > 0 && rows.every((row) => /^([-+]?\d|-?$)/.test(String(row[column] ?? ""))),
  }));
  const format = (line: readonly string[]) =>
    columns.map(({ width, isNumeric }, column) => (line[column] ?? "")[isNumeric ? "padStart" : "padEnd"](width));
  return lines.map((line) => format(line).join("  ").trimEnd()).join("\n");
}

export function titledTable({ title, header, rows, notes }: Table): string {
  return [title, textTable(header, rows), ...notes].join("\n");
}

export function tenths(value: number): string {
  return value.toFixed(1);
}
