import { signal } from "@preact/signals";
import { Hourglass, Minus, Plus } from "lucide-preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { Choice, Empty } from "../ui/parts.tsx";
import { Details } from "./details.tsx";
import { HeatLegend, TrafficLegend } from "./legend.tsx";
import { select, selected, stageFor } from "./stage.ts";
import type { Thing, Twin } from "./twin.ts";
import type { View } from "./viewer.ts";

const view = signal<View>("3D");
const showsWaiting = signal(false);

function toggleWaiting(): void {
  showsWaiting.value = !showsWaiting.value;
}

export function HallCard(present: Snapshot) {
  const { site } = present;
  const stage = useRef<HTMLDivElement>(null);
  const [twin, setTwin] = useState<Twin | null>();
  const thing = selected.value;
  useEffect(() => {
    const { elements, twin } = stageFor(site);
    stage.current?.replaceChildren(...elements);
    void twin.then(setTwin);
    return () => {
      for (const element of elements) element.remove();
      select(undefined);
    };
  }, [site]);
  useEffect(() => twin?.select(thing), [twin, thing]);
  const waiting = useFresh<WaitingView>(showsWaiting.value ? "waiting" : undefined, { gapMs: 2000, idleMs: 5000 });
  useEffect(() => twin?.showWaiting(waiting), [twin, waiting]);
  const finder = useMemo(() => <Finder site={site} thing={thing} />, [site, thing]);
  const show = (next: View) => {
    view.value = next;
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
            <button
              type="button"
              class="toggle"
              aria-pressed={showsWaiting.value}
              title="Colour lanes and stations by how long robots have waited for them"
              onClick={toggleWaiting}
            >
              <Hourglass />
              <span>Waiting</span>
            </button>
            <Choice<View>
              label="View"
              options={[
                ["3D", "3D"],
                ["Top", "Top"],
              ]}
              value={view.value}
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
      {twin && (waiting ? <HeatLegend waiting={waiting} /> : site.plant.traffic && <TrafficLegend />)}
      {thing && <Details {...present} waiting={waiting} thing={thing} onClose={() => select(undefined)} />}
    </section>
  );
}

/** What a click on the hall does, for the keyboard and for a crowded hall. */
function Finder({ site: { plant, hall }, thing }: { site: Site; thing: Thing | undefined }) {
  const things = [
    ...plant.robots.map(({ id }): Thing => ({ kind: "robot", id })),
    ...hall.loadingStations.map(({ id }): Thing => ({ kind: "loading station", id })),
    ...hall.stations.map(({ id }): Thing => ({ kind: "station", id })),
    ...hall.chargers.map(({ id }): Thing => ({ kind: "charger", id })),
  ];
  const position = things.findIndex(({ kind, id }) => kind === thing?.kind && id === thing.id);
  return (
    <select
      aria-label="Show details of"
      value={position}
      onChange={(event) => select(things[Number(event.currentTarget.value)])}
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
