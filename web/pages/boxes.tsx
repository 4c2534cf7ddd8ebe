import { ArrowLeft, Maximize2 } from "lucide-preact";
import { at } from "../data/api.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { CallBox } from "../panels/call-box.tsx";
import { relative } from "../ui/format.ts";
import { Card, Empty, Station, usePaged } from "../ui/parts.tsx";

const STATIONS_IN_KEY = 12;

function instructions({ plant }: Site): string {
  const end = plant.returnHome ? "that robot is back" : "the load is delivered";
  return `Button 1 selects a station. Button 2 calls a robot, and locks the box until ${end}.`;
}

export function BoxesPage({ status, site }: Snapshot) {
  const { shown, pager } = usePaged(status.callBoxes, 24);
  if (shown.length === 0) {
    return (
      <Card title="Call boxes">
        <Empty title="This plant has no call boxes">List them under callBoxes in the plant file.</Empty>
      </Card>
    );
  }
  return (
    <Card title="Call boxes" note={instructions(site)} tools={pager}>
      <div class="boxes">
        {shown.map((box) => (
          <div key={box.id} class="stack">
            <CallBox box={box} />
            <a href={at`#/boxes/${box.id}`} aria-label={`Open alone: ${box.id}`}>
              <Maximize2 /> Open alone
            </a>
          </div>
        ))}
      </div>
      <StationKey site={site} />
    </Card>
  );
}

/** For a tablet at a work place. */
export function LoneBox({ id, status, schedule, site }: Snapshot & { id: string }) {
  const box = status.callBoxes.find((candidate) => candidate.id === id);
  const order = schedule.orders.find((candidate) => candidate.id === box?.order);
  const news =
    order?.eta === undefined
      ? order?.waitingFor && `Waiting for ${order.waitingFor}`
      : `Delivery ${relative(order.eta - schedule.now)}`;
  const isReturning = box?.locked && site.plant.returnHome;
  return (
    <div class="lone-box">
      <a href="#/boxes">
        <ArrowLeft /> All boxes
      </a>
      {box ? <CallBox box={box} /> : <Empty title={`This plant has no call box “${id}”`} />}
      <div>
        <p class="news">{news ?? (isReturning ? "Delivered. The robot is on its way back." : instructions(site))}</p>
        <StationKey site={site} />
      </div>
    </div>
  );
}

function StationKey({ site }: Pick<Snapshot, "site">) {
  return (
    <p class="key">
      {site.plant.stations.slice(0, STATIONS_IN_KEY).map(({ id }) => (
        <Station key={id} site={site} id={id} />
      ))}
    </p>
  );
}
