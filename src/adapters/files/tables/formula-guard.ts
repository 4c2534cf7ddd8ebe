import { tidy } from "./grid.ts";

const FORMULA = `(?:['"]|[^\\S\\t\\r\\n])*[-=+@－＝＋＠]`;
const STARTS_FORMULA = new RegExp(`^${FORMULA}`);
// A spreadsheet that expects semicolons or tabs starts a new cell in the middle of our text.
const BEFORE_INNER_FORMULA = new RegExp(`[;\\t\\r\\n](?=${FORMULA})`, "g");
const INNER_GUARD = new RegExp(`([;\\t\\r\\n])'(?=${FORMULA})`, "g");

/** Puts an apostrophe before what a spreadsheet would run, and before text that reading would otherwise tidy. */
export function guard(text: string): string {
  const inner = text.replace(BEFORE_INNER_FORMULA, "$&'");
  return needsGuard(inner) ? `'${inner}` : inner;
}

/** Undoes `guard`, and tidies any other text. */
export function unguard(cell: string): string {
  if (!cell.includes("'")) return tidy(cell);
  return (cell.startsWith("'") && needsGuard(cell) ? cell.slice(1) : tidy(cell)).replace(INNER_GUARD, "$1");
}

function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, "");
  return STARTS_FORMULA.test(bare) || bare !== tidy(bare);
}
