import type { Point } from "../../src/drawing/plan.ts";
import type { Robot } from "../data/snapshot.ts";
import { type Box, layOut, overlap, type Room, type Wish } from "./label-layout.ts";
import type { Thing } from "./twin.ts";

export interface Label extends Pick<Wish, "around" | "outward"> {
  readonly thing: Thing;
  readonly flag: Robot["flag"];
  /** Said where there is no flag. */
  readonly note?: string | undefined;
  readonly isSelected: boolean;
}

const LONGEST_NAME = 22;
/** Beyond this many, not even those with something to report are all shown. */
const MOST_FLAGGED = 30;
/** These go with the style sheet. A label's size is estimated, as measuring would lay the page out in every frame. */
const SIZES = {
  usual: { height: 19, padding: 12, letter: 6.8 },
  small: { height: 15, padding: 8, letter: 5.8 },
};

function textOf({ thing: { id }, flag, note }: Label): string {
  const name = id.length > LONGEST_NAME ? `${id.slice(0, LONGEST_NAME - 1)}…` : id;
  const word = flag?.word ?? note;
  return word === undefined ? name : `${name} · ${word}`;
}

function rankOf({ thing, flag, note, isSelected }: Label): Wish["rank"] {
  if (isSelected || flag?.tone === "alarm") return "urgent";
  if (flag) return "flagged";
  return thing.kind !== "robot" ? "place" : note === undefined ? "robot" : "noted";
}

/** Names over the hall, as elements of the page, so that they stay sharp and stay text. */
export class Labels {
  readonly #layer: HTMLElement;
  #elements = new Map<string, HTMLElement>();
  #shown: readonly { readonly thing: Thing; readonly box: Box }[] = [];

  constructor(parent: HTMLElement) {
    this.#layer = parent.appendChild(document.createElement("div"));
  }

  thingAt({ x, y }: Point): Thing | undefined {
    return this.#shown.find(({ box }) => overlap(box, { left: x, right: x, top: y, bottom: y }))?.thing;
  }

  clear(): void {
    this.#layer.replaceChildren();
    this.#elements.clear();
    this.#shown = [];
  }

  show(labels: readonly Label[], room: Room): void {
    let flagged = 0;
    const wishes = labels.flatMap((label) => {
      const [text, rank] = [textOf(label), rankOf(label)];
      if (rank === "flagged" && ++flagged > MOST_FLAGGED) return [];
      const size: keyof typeof SIZES = room.isClose || rank === "urgent" ? "usual" : "small";
      const { height, padding, letter } = SIZES[size];
      return { ...label, text, rank, size, height, width: Math.ceil(padding + letter * (text.length + 0.5)) };
    });
    const [shown, unused] = [layOut(wishes, room), this.#elements];
    this.#shown = shown;
    this.#elements = new Map();
    for (const { thing, text, flag, isSelected, size, box } of shown) {
      const key = `${thing.kind} ${thing.id}`;
      const element = unused.get(key) ?? this.#layer.appendChild(document.createElement("span"));
      const style = `${thing.kind === "robot" ? "robot" : "place"} ${size} ${flag?.tone ?? ""} ${isSelected ? "selected" : ""}`;
      if (element.textContent !== text) element.textContent = text;
      if (element.className !== style) element.className = style;
      element.style.translate = `calc(${Math.round((box.left + box.right) / 2)}px - 50%) ${box.top}px`;
      unused.delete(key);
      this.#elements.set(key, element);
    }
    for (const element of unused.values()) element.remove();
  }
}
