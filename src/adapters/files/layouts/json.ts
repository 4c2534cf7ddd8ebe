import { findNodeAtLocation, parse, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../../support/input-error.ts";
import { LIMITS, LIST_TOO_LONG } from "../limits.ts";
import { faultIn, type Source } from "../source.ts";
import { LINE_END } from "../text.ts";
import { TOO_DEEP } from "../yaml-syntax.ts";

const LENIENT = { allowTrailingComma: true };
/** Python writes a bare NaN for a number that it lacks. */
const BARE_NAN = /(?<=":\s?)NaN(?=\s*[,}])/g;

/** JSON as programs and people write it, with comments or trailing commas. Layouts are too large for the YAML parser. */
export function parseJson(path: string, written: string): Source {
  const text = written.replace(BARE_NAN, '"NaN"');
  const placeOf = (offset: number) => {
    const lines = text.slice(0, offset).split(LINE_END);
    return `${path}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  };
  const open: { offset: number; commas: number }[] = [];
  const enter = (offset: number) => {
    if (open.push({ offset, commas: 0 }) > LIMITS.nesting) throw faultIn(placeOf(offset), TOO_DEEP);
  };
  const leave = () => void open.pop();
  const onSeparator = (mark: string) => {
    const list = open.at(-1);
    if (list && mark === "," && ++list.commas >= LIMITS.layoutList) throw faultIn(placeOf(list.offset), LIST_TOO_LONG);
  };
  const onError = (code: number, offset: number) => {
    const cause = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw faultIn(placeOf(offset), `is not valid JSON: ${/\S/.test(text.slice(offset)) ? cause : "it ends too early"}`);
  };
  const nesting = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave };
  visit(text, { ...nesting, onSeparator, onError }, LENIENT);
  return {
    value: parse(text, [], LENIENT),
    faultAt(keys, problem) {
      let node = parseTree(text, [], LENIENT);
      for (const key of keys) node = node && (findNodeAtLocation(node, [key]) ?? { ...node, children: [] });
      return faultIn(placeOf(node?.offset ?? 0), new InputError(problem, keys).message);
    },
  };
}
