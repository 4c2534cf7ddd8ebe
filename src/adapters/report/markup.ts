/** HTML or SVG that is safe as it stands. A plain string is text, and is escaped wherever it is put. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

export function element(name: string, attributes: Attributes = {}, ...content: Content[]): Markup {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${typeof value === "number" ? rounded(value) : escaped(value)}"`,
  );
  return new Markup(`<${name}${pairs.join("")}>${sourceOf(content)}</${name}>`);
}

/** Finer than any screen or printer shows. */
export function rounded(coordinate: number): number {
  return Math.round(coordinate * 100) / 100;
}

function sourceOf(content: Content): string {
  if (!content) return "";
  if (typeof content === "string") return escaped(content);
  return content instanceof Markup ? content.source : content.map(sourceOf).join("");
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
