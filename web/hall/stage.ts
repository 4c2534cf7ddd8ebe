import { signal } from "@preact/signals";
import type { Site } from "../data/snapshot.ts";
import type { Thing, Twin } from "./twin.ts";

const KEYS: Readonly<Record<string, object>> = {
  ArrowLeft: { turn: -1 },
  ArrowRight: { turn: 1 },
  ArrowUp: { tilt: -1 },
  ArrowDown: { tilt: 1 },
  "+": { zoom: 1 },
  "-": { zoom: -1 },
};
const LONGEST_CLICK_PIXELS = 5;

interface Stage {
  readonly site: Site;
  readonly elements: readonly HTMLElement[];
  /** Null where the browser cannot draw it. */
  readonly twin: Promise<Twin | null>;
}

export const selected = signal<Thing | undefined>(undefined);

let kept: Stage | undefined;

export function select(thing: Thing | undefined): void {
  selected.value = thing;
}

/** It is kept while other pages are open, since it is slow to set up and holds the user's camera. */
export function stageFor(site: Site): Stage {
  if (kept?.site === site) return kept;
  void kept?.twin.then((twin) => twin?.dispose());
  const canvas = Object.assign(document.createElement("canvas"), {
    tabIndex: 0,
    role: "img",
    ariaLabel: "The hall. Arrow keys turn it; plus and minus zoom.",
  });
  const overlay = Object.assign(document.createElement("div"), { className: "labels", ariaHidden: "true" });
  const context = canvas.getContext("webgl2", { antialias: true });
  const open = async () => {
    if (!context) return null;
    const twin = new (await import("./twin.ts")).Twin(canvas, context, overlay, site);
    listen(canvas, twin);
    return twin;
  };
  kept = { site, elements: context ? [canvas, overlay] : [], twin: open().catch(() => null) };
  return kept;
}

function listen(canvas: HTMLCanvasElement, twin: Twin): void {
  let pressed = { x: 0, y: 0 };
  canvas.addEventListener("pointerdown", ({ offsetX: x, offsetY: y }) => {
    pressed = { x, y };
  });
  canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
    if (Math.hypot(x - pressed.x, y - pressed.y) < LONGEST_CLICK_PIXELS) select(twin.thingAt({ x, y }));
  });
  canvas.addEventListener("keydown", (event) => {
    const step = KEYS[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    twin.viewer.nudge(step);
  });
}
