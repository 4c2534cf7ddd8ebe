import { findNodeAtLocation, parse, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../../support/input-error.ts";
import { LIMITS } from "../limits.ts";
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
  let depth = 0;
  const enter = (offset: number) => {
    if (++depth > LIMITS.nesting) throw faultIn(placeOf(offset), TOO_DEEP);
  };
  const leave = () => void depth--;
  const onError = (code: number, offset: number) => {
    const cause = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw faultIn(placeOf(offset), `is not valid JSON: ${/\S/.test(text.slice(offset)) ? cause : "it ends too early"}`);
  };
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave, onError }, LENIENT);
  return {
    value: parse(text, [], LENIENT),
    faultAt(keys, problem) {
      let node = parseTree(text, [], LENIENT);
      for (const key of keys) node = node && (findNodeAtLocation(node, [key]) ?? { ...node, children: [] });
      return faultIn(placeOf(node?.offset ?? 0), new InputError(problem, keys).message);
    },
  };
}
