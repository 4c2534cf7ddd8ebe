import { Composer, type CST, type Document, Lexer, LineCounter, Parser, type YAMLError } from "yaml";
import { LIMITS } from "./limits.ts";
import { faultIn } from "./source.ts";

export const TOO_DEEP = `is nested deeper than the limit of ${LIMITS.nesting} levels`;

export interface Syntax {
  readonly tree: Document.Parsed;
  /** `file:line:column` */
  placeOf(offset: number): string;
}

/** JSON is read as the YAML that it is, and so gets line numbers too. */
export function parseYaml(path: string, text: string): Syntax {
  const source = text.replace(/\r\n?/g, "\n");
  const lines = new LineCounter();
  lines.addNewLine(0);
  const placeOf = (offset: number) => {
    const { line, col } = lines.linePos(offset);
    return `${path}:${line}:${col}`;
  };
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    for (const lexeme of new Lexer().lex(source)) {
      yield* parser.next(lexeme);
      // Besides the open lists and sets of keys, the stack holds the document and a scalar.
      if (parser.stack.length > LIMITS.nesting + 2) throw faultIn(placeOf(parser.offset), TOO_DEEP);
    }
    yield* parser.end();
  }

  let tree: Document.Parsed | undefined;
  for (const next of new Composer({ schema: "core", uniqueKeys: false }).compose(tokens())) {
    const error = next.errors[0] ?? next.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (error) {
      const cause = foreignMarkAt(source, error.pos[0]) ?? causeOf(error);
      throw faultIn(placeOf(error.pos[0]), `is not valid ${/\.json$/i.test(path) ? "JSON" : "YAML"}: ${cause}`);
    }
    if (!next.contents || next.contents.range[0] === next.contents.range[1]) continue;
    if (tree) throw faultIn(placeOf(next.range[0]), "a second document starts here; a file holds one");
    tree = next;
  }
  if (!tree) throw faultIn(path, "is empty, but for comments");
  return { tree, placeOf };
}

function foreignMarkAt(source: string, offset: number): string | undefined {
  if (source.startsWith("```", offset)) return "remove the ``` lines around it";
  if (/^[^\n:]*:\u00a0/.test(source.slice(offset))) return "a no-break space follows the colon; type a plain one";
  return source.startsWith("//", offset) ? "// starts no comment here; remove the line" : undefined;
}

function causeOf({ message }: YAMLError): string {
  const cause = message.replace(/\p{Cc}/gu, " ").slice(0, 160);
  return cause.charAt(0).toLowerCase() + cause.slice(1);
}
