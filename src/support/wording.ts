import { distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 12;

/** A user's value as it may stand in a message: short, on one line, with no control characters. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (value === null) return "empty";
  if (typeof value === "object") return "a set of keys";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, LONGEST_LIST).join(", ");
  return names.length > LONGEST_LIST ? `${shown} and ${names.length - LONGEST_LIST} more` : shown;
}

/** For example: unknown key "sped"; did you mean "speed"? */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const problem = `unknown ${kind} ${quote(name)}`;
  const meant = known.filter((candidate) => isSlipOf(name, candidate));
  if (meant.length === 1) return `${problem}; did you mean ${quote(meant[0])}?`;
  return known.length > 0 ? `${problem}; expected one of ${listOf(known)}` : problem;
}

/** Whether a name differs from another by no more than a typing slip or two. Letter case does not count. */
export function isSlipOf(typed: string, meant: string): boolean {
  const [given, wanted] = [typed.slice(0, LONGEST_QUOTE).toLowerCase(), meant.toLowerCase()];
  const slipsAllowed = Math.min(2, Math.floor(meant.length / 2.5));
  return distance(given, wanted) <= slipsAllowed || swapsNeighbours(given, wanted);
}

function swapsNeighbours(typed: string, meant: string): boolean {
  const at = meant.split("").findIndex((letter, index) => letter !== typed[index]);
  return typed === meant.slice(0, at) + meant.charAt(at + 1) + meant.charAt(at) + meant.slice(at + 2);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
