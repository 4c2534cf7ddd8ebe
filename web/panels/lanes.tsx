import { useMemo, useState } from "preact/hooks";
import type { ClosureView } from "../../src/server/views/traffic.ts";
import { closeLane, openLane } from "../data/actions.ts";
import { canAct } from "../data/connection.ts";
import { laneName } from "../data/lanes.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { Action, Card, Options, submitted, usePaged } from "../ui/parts.tsx";

const PAGE_SIZE = 5;

/** The fields `from` and `to` of a form. The second offers only the neighbours of the first. */
export function LaneFields({ site: { lanes, hall } }: { site: Site }) {
  const [from, setFrom] = useState(lanes[0]?.[0] ?? "");
  // A hall has thousands of nodes, and the page is drawn again with each reading.
  return useMemo(() => {
    const joined = new Set(lanes.flat());
    const nodes = (hall.nodes ?? []).filter((id) => joined.has(id));
    const neighbours = lanes.flatMap((ends) => (ends.includes(from) ? ends.filter((id) => id !== from) : []));
    return (
      <>
        <label>
          Between
          <select name="from" value={from} onChange={(event) => setFrom(event.currentTarget.value)}>
            <Options of={nodes.map((id) => ({ id }))} />
          </select>
        </label>
        <label>
          and
          <select name="to" key={from}>
            <Options of={neighbours.map((id) => ({ id }))} />
          </select>
        </label>
      </>
    );
  }, [lanes, hall, from]);
}

export function OpenButton({ closure }: { closure: ClosureView }) {
  if (closure.fault) return <span class="note">Closed by a simulated fault</span>;
  return (
    <Action label={`Open the lane ${laneName(closure.between)}`} run={() => openLane(closure)}>
      Open the lane
    </Action>
  );
}

export function ClosedLanes({ site, status: { closures } }: Snapshot) {
  const { shown, pager } = usePaged(closures, PAGE_SIZE);
  const close = (field: (name: string) => string) => closeLane([field("from"), field("to")]);
  return (
    <Card title="Closed lanes" note={closures.length === 0 ? "None" : undefined} tools={pager}>
      <ul class="closures">
        {shown.map((closure) => (
          <li key={closure.id}>
            <strong>{laneName(closure.between)}</strong>
            <OpenButton closure={closure} />
          </li>
        ))}
      </ul>
      {canAct.value && (
        <form class="tools" aria-label="Close a lane" onSubmit={(event) => close(submitted(event))}>
          <LaneFields site={site} />
          <Action>Close</Action>
        </form>
      )}
    </Card>
  );
}
