import { SaxesParser } from "saxes";
import { LIMITS, LIST_TOO_LONG } from "../limits.ts";
import { faultIn } from "../source.ts";
import { TOO_DEEP } from "../yaml-syntax.ts";

export interface XmlElement {
  /** Without any prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  readonly text: string;
  /** `file:line` */
  readonly place: string;
}

/** The parser knows only XML's own five entities, and reads no other file. */
export function parseXml(path: string, text: string): XmlElement {
  const parser = new SaxesParser();
  const here = () => `${path}:${parser.line}`;
  const open: (XmlElement & { children: XmlElement[]; text: string })[] = [];
  let root: XmlElement | undefined;
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 160);
    throw faultIn(`${here()}:${parser.column}`, `is not valid XML: ${cause}`);
  });
  parser.on("doctype", (doctype) => {
    if (doctype.includes("<!ENTITY")) throw faultIn(here(), "declares XML entities, which are not expanded");
    if (/^\s*html/i.test(doctype)) throw faultIn(path, "is not a layout but a web page; download the file itself");
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length >= LIMITS.nesting) throw faultIn(here(), TOO_DEEP);
    const element = { name: name.replace(/^.*:/, ""), attributes, children: [], text: "", place: here() };
    const parent = open.at(-1);
    if (parent && parent.children.push(element) > LIMITS.layoutList) throw faultIn(parent.place, LIST_TOO_LONG);
    open.push(element);
    root ??= element;
  });
  parser.on("text", (content) => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += content;
  });
  parser.on("closetag", () => open.pop());
  // The declaration has done its work, and is an error after a blank line.
  parser.write(text.replace(/^(\s*)<\?xml\s[^>]*>/, "$1")).close();
  if (!root) throw faultIn(path, "is empty, but for comments");
  return root;
}

export function childrenOf({ children }: XmlElement, name: string): XmlElement[] {
  return children.filter((child) => child.name === name);
}

/** The code page that an XML declaration names. Unicode shows itself. */
export function declaredEncoding(bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  return declared === undefined || /^utf/i.test(declared) ? undefined : declared;
}
