import type { Table } from "../../study/tables.ts";
import { type Content, element, Markup } from "./markup.ts";

const STYLE = `
body { max-width: 960px; margin: 2rem auto; padding: 0 1rem; background: #fff; color: #1a1a1a;
  font: 15px/1.45 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; }
h2 { margin-top: 2.5rem; font-size: 1.2rem; border-bottom: 1px solid #c4c4c4; }
h3 { margin-top: 2.5rem; font-size: 1.05rem; }
h4 { margin-bottom: 0; }
figure { margin: 2rem 0; break-inside: avoid; overflow-x: auto; }
figcaption { margin-top: 0.5rem; font-size: 0.9rem; }
figcaption a { color: #0072b2; white-space: nowrap; }
@media print { figcaption a { display: none; } }
svg { display: block; width: 100%; min-width: 640px; height: auto; }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
caption { padding-bottom: 0.3rem; font-weight: bold; text-align: left; white-space: nowrap; }
th { border-bottom: 1px solid; }
th, td { padding: 0.15rem 0.7rem; text-align: right; }
.name { max-width: 32rem; text-align: left; overflow-wrap: break-word; }
.first { border-top: 1px solid #c4c4c4; }
`;

const NAME_COLUMNS = ["Scenario", "Policy", "Against", "Robot", "Order", "From", "To", "Place", "Target", "Limit"];
const NOT_IN_XML = /[^\t\n\r\u0020-\ufffd\u{10000}-\u{10ffff}]/gu;
const LONGEST_FILE_NAME = 60;

/** One file that runs no script and loads nothing. */
export function page(title: string, ...body: Content[]): string {
  const head = [
    new Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
    new Markup(`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`),
    element("title", {}, title),
    element("style", {}, new Markup(STYLE)),
  ];
  const content = [element("head", {}, head), element("body", {}, element("h1", {}, title), body)];
  return `<!doctype html>\n${element("html", { lang: "en" }, content).source}\n`;
}

export function figure(picture: Markup, title: string, ...sentences: (string | false)[]): Markup {
  const caption = [element("strong", {}, `${title}. `), sentences.filter(Boolean).join(" ")];
  return element("figure", {}, picture, element("figcaption", {}, caption, " ", saveLink(picture, title)));
}

/** The page runs no script, so the link holds a copy of the drawing. */
function saveLink({ source }: Markup, title: string): Markup {
  const file = `<?xml version="1.0" encoding="UTF-8"?>\n${source.replace(NOT_IN_XML, "\ufffd")}\n`;
  const words =
    title
      .replace(/\(.*\)/, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const download = `${words.join("-").slice(0, LONGEST_FILE_NAME)}.svg`;
  return element(
    "a",
    { href: `data:image/svg+xml;base64,${Buffer.from(file).toString("base64")}`, download },
    "Save as SVG",
  );
}

export function table({ title, header, rows, notes }: Table): Markup {
  const cells = (tag: string, values: readonly string[]) =>
    values.map((value, column) =>
      element(tag, { class: NAME_COLUMNS.includes(header[column] ?? "") ? "name" : undefined }, value),
    );
  const startsGroup = (row: readonly string[]) => header[0] === "Scenario" && row[0] !== "";
  const body = rows.map((row) => element("tr", { class: startsGroup(row) ? "first" : undefined }, cells("td", row)));
  const parts = [
    element("caption", {}, title),
    element("thead", {}, element("tr", {}, cells("th", header))),
    element("tbody", {}, body),
  ];
  return element(
    "figure",
    {},
    element("table", {}, parts),
    notes.length > 0 && element("figcaption", {}, notes.join(" ")),
  );
}
