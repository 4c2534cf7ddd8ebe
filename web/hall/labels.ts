import type { Point } from "../../src/drawing/plan.ts";
import type { Robot } from "../data/snapshot.ts";

/** At a point of the canvas. */
export interface Label extends Point {
  readonly id: string;
  /** A charger may have the ID of a station. */
  readonly kind: string;
  readonly flag: Robot["flag"];
  /** Said where there is no flag. */
  readonly note?: string | undefined;
  readonly isSelected: boolean;
}

const MOST_SHOWN = 40;
export const LABEL_HEIGHT = 20;
const LONGEST_NAME = 22;

function textOf({ id, flag, note }: Label): string {
  const name = id.length > LONGEST_NAME ? `${id.slice(0, LONGEST_NAME - 1)}…` : id;
  const word = flag?.word ?? note;
  return word === undefined ? name : `${name} · ${word}`;
}

function rankOf({ flag, isSelected }: Label): number {
  return isSelected ? 0 : flag?.tone === "alarm" ? 1 : flag ? 2 : 3;
}

/** Names over the hall, as elements of the page, so that they stay sharp and stay text. */
export class Labels {
  readonly #layer: HTMLElement;
  readonly #kind: "place" | "robot";
  #elements = new Map<string, HTMLElement>();

  constructor(parent: HTMLElement, kind: "place" | "robot") {
    this.#layer = parent.appendChild(document.createElement("div"));
    this.#kind = kind;
  }

  show(labels: readonly Label[]): void {
    const unused = this.#elements;
    this.#elements = new Map();
    for (const { kind, id, text, flag, isSelected, x, y } of uncluttered(labels)) {
      const key = `${kind} ${id}`;
      const element = unused.get(key) ?? this.#layer.appendChild(document.createElement("span"));
      const style = `${this.#kind} ${flag?.tone ?? ""} ${isSelected ? "selected" : ""}`;
      if (element.textContent !== text) element.textContent = text;
      if (element.className !== style) element.className = style;
      element.style.translate = `calc(${Math.round(x)}px - 50%) ${Math.round(y) - LABEL_HEIGHT}px`;
      unused.delete(key);
      this.#elements.set(key, element);
    }
    for (const element of unused.values()) element.remove();
  }
}

/** A label that would cover a more urgent one is left out, or moved up if it has something to report. */
function uncluttered(labels: readonly Label[]) {
  const shown: (Label & { text: string; width: number })[] = [];
  for (const label of labels.toSorted((first, second) => rankOf(first) - rankOf(second))) {
    if (shown.length === MOST_SHOWN) break;
    const text = textOf(label);
    // Estimated, since measuring would make the browser lay the page out in every frame.
    const width = 14 + 6.5 * text.length;
    const isFree = (y: number) =>
      shown.every(
        (other) =>
          Math.abs(other.y - y) > 0.8 * LABEL_HEIGHT || Math.abs(other.x - label.x) > (other.width + width) / 2,
      );
    const y = (label.flag || label.note ? [0, 1, 2] : [0]).map((row) => label.y - row * LABEL_HEIGHT).find(isFree);
    if (y !== undefined) shown.push({ ...label, text, width, y });
  }
  return shown;
}
