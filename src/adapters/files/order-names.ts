import { idSchema } from "../../model/fields.ts";
import type { Plant } from "../../model/plant.ts";
import { isSlipOf, quote } from "../../support/wording.ts";
import { idsIn } from "./tables/id-column.ts";
import { isNumber } from "./tables/number-column.ts";
import { type Table, withCells } from "./tables/table.ts";
import { cellsIfOurs } from "./tables/tentative-column.ts";

// The tentative columns of an orders table that hold names. A wrong name in a column that is ours is left in, for the
// scenario's check to refuse.

type Names = readonly (string | undefined)[];

const ONE_WORD = /^\p{L}[\p{L}\p{M}\p{N}_.-]*$/u;
const ANSWER = /^(?:yes|no|y|n|x|true|false|ja|nein|wahr|falsch|none|null)$/i;
/** Each comparison takes time, so a long list is not searched for near misses. */
const MOST_COMPARED = 200;

export function loadsIn<Column extends string>(table: Table<Column | "load">, { robots }: Plant): Names {
  const kinds = [...new Set(robots.flatMap(({ carries = [] }) => carries))];
  const known = new Set(kinds.map((kind) => kind.toLowerCase()));
  const isKnown = (cell: unknown) => known.has(String(cell).toLowerCase());
  // A robot without `carries` takes any kind, so one known kind speaks for the other cells too.
  const namesAKind = table.cells("load").some((cell) => cell !== undefined && isKnown(cell) && !isNumber(cell));
  const cells = cellsIfOurs(table, "load", {
    name: "a kind of load",
    fits: (cell) =>
      isKnown(cell) || (!ANSWER.test(String(cell)) && (namesAKind ? /\p{L}/u : ONE_WORD).test(String(cell))),
  });
  // Where no robot has `carries`, the column changes nothing, and so is worth no error.
  const unfit = kinds.length > 0 ? -1 : cells.findIndex((cell) => cell && !idSchema.safeParse(String(cell)).success);
  if (unfit < 0) return idsIn(withCells(table, "load", cells), "load", asEntries(kinds));
  table.ignore("load", unfit, `${quote(cells[unfit])} is not a kind of load`);
  return [];
}

export function onlyRobotsIn<Column extends string>(table: Table<Column | "onlyRobot">, { robots }: Plant): Names {
  const resembles = likenessTo(robots.map(({ id }) => id));
  const cells = cellsIfOurs(table, "onlyRobot", {
    name: "a robot of the plant",
    fits: (cell) => resembles(String(cell)),
  });
  return idsIn(withCells(table, "onlyRobot", cells), "onlyRobot", robots);
}

export function predecessorsIn<Column extends string>(table: Table<Column | "after">, given: Names): Names {
  if (table.cells("after").every((cell) => cell === undefined)) return [];
  const ids = given.map((id, row) => id ?? `O${row + 1}`);
  const resembles = likenessTo(ids);
  const cells = cellsIfOurs(table, "after", {
    name: "the ID of another order",
    fits: (cell, row) => String(cell) !== ids[row] && resembles(String(cell)),
  });
  return idsIn(withCells(table, "after", cells), "after", asEntries(ids));
}

/** Whether a name is one of these, or plainly meant to be: `R9` beside `R1`, or `forklfit`. Numbers must match. */
function likenessTo(ids: readonly string[]): (name: string) => boolean {
  const patternOf = (id: string) => (/\p{L}/u.test(id) ? id.toLowerCase().replace(/\d+/g, "0") : id);
  const patterns = new Set(ids.map(patternOf));
  const words = [...patterns].filter((pattern) => /\p{L}/u.test(pattern)).slice(0, MOST_COMPARED);
  return (name) => patterns.has(patternOf(name)) || words.some((word) => isSlipOf(patternOf(name), word));
}

function asEntries(ids: readonly string[]) {
  return ids.map((id) => ({ id }));
}
