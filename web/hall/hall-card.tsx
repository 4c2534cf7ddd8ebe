import { Minus, Plus } from "lucide-preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { Choice, Empty } from "../ui/parts.tsx";
import { Details } from "./details.tsx";
import type { Thing, Twin } from "./twin.ts";
import type { View } from "./viewer.ts";

const KEYS: Readonly<Record<string, object>> = {
  ArrowLeft: { turn: -1 },
  ArrowRight: { turn: 1 },
  ArrowUp: { tilt: -1 },
  ArrowDown: { tilt: 1 },
  "+": { zoom: 1 },
  "-": { zoom: -1 },
};
const LONGEST_CLICK_PIXELS = 5;

/** Null where the browser cannot draw it. three.js is loaded only where it can. */
function useTwin(site: Site, onPick: (thing: Thing | undefined) => void) {
  const stage = useRef<HTMLDivElement>(null);
  const [twin, setTwin] = useState<Twin | null>();
  useEffect(() => {
    const canvas = document.createElement("canvas");
    const overlay = Object.assign(document.createElement("div"), { className: "labels", ariaHidden: "true" });
    const context = canvas.getContext("webgl2", { antialias: true });
    const host = stage.current;
    if (!context || !host) return setTwin(null);
    Object.assign(canvas, {
      tabIndex: 0,
      role: "img",
      ariaLabel: "The hall. Arrow keys turn it; plus and minus zoom.",
    });
    host.replaceChildren(canvas, overlay);
    let opened: Twin | undefined;
    import("./twin.ts")
      .then(({ Twin }) => {
        if (!canvas.isConnected) return;
        opened = new Twin(canvas, context, overlay, site);
        listen(canvas, opened, onPick);
        setTwin(opened);
      })
      .catch(() => setTwin(null));
    return () => {
      opened?.dispose();
      host.replaceChildren();
    };
  }, [site, onPick]);
  return { stage, twin };
}

function listen(canvas: HTMLCanvasElement, twin: Twin, onPick: (thing: Thing | undefined) => void): void {
  let pressed = { x: 0, y: 0 };
  canvas.addEventListener("pointerdown", ({ offsetX: x, offsetY: y }) => {
    pressed = { x, y };
  });
  canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
    if (Math.hypot(x - pressed.x, y - pressed.y) < LONGEST_CLICK_PIXELS) onPick(twin.thingAt({ x, y }));
  });
  canvas.addEventListener("keydown", (event) => {
    const step = KEYS[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    twin.viewer.nudge(step);
  });
}

export function HallCard(present: Snapshot) {
  const { site } = present;
  const [selected, setSelected] = useState<Thing>();
  const [view, setView] = useState<View>("3D");
  const { stage, twin } = useTwin(site, setSelected);
  useEffect(() => twin?.select(selected), [twin, selected]);
  const finder = useMemo(() => <Finder site={site} selected={selected} onPick={setSelected} />, [site, selected]);
  const show = (next: View) => {
    setView(next);
    twin?.viewer.show(next);
  };
  return (
    <section class="card hall" aria-label="Hall">
      <div class="stage" ref={stage} />
      {twin === null && (
        <Empty title="The 3D view needs WebGL">
          This browser does not offer it. Everything else on this page works.
        </Empty>
      )}
      <div class="tools hall-tools">
        {finder}
        {twin && (
          <>
            <Choice<View>
              label="View"
              options={[
                ["3D", "3D"],
                ["Top", "Top"],
              ]}
              value={view}
              onChange={show}
            />
            <button type="button" class="square" aria-label="Zoom out" onClick={() => twin.viewer.nudge({ zoom: -1 })}>
              <Minus />
            </button>
            <button type="button" class="square" aria-label="Zoom in" onClick={() => twin.viewer.nudge({ zoom: 1 })}>
              <Plus />
            </button>
          </>
        )}
      </div>
      {selected && <Details {...present} thing={selected} onClose={() => setSelected(undefined)} />}
    </section>
  );
}

/** What a click on the hall does, for the keyboard and for a crowded hall. */
function Finder({
  site: { plant },
  selected,
  onPick,
}: {
  site: Site;
  selected: Thing | undefined;
  onPick(thing: Thing | undefined): void;
}) {
  const things = [
    ...plant.robots.map(({ id }): Thing => ({ kind: "robot", id })),
    ...plant.loadingStations.map(({ id }): Thing => ({ kind: "loading station", id })),
    ...plant.stations.map(({ id }): Thing => ({ kind: "station", id })),
  ];
  const position = things.findIndex(({ kind, id }) => kind === selected?.kind && id === selected.id);
  return (
    <select
      aria-label="Show details of"
      value={position}
      onChange={(event) => onPick(things[Number(event.currentTarget.value)])}
    >
      <option value={-1}>Details of…</option>
      {things.map(({ kind, id }, index) => (
        <option key={`${kind} ${id}`} value={index}>
          {id} ({kind})
        </option>
      ))}
    </select>
  );
}
