import { Timeline } from "../charts/timeline.tsx";
import { byUrgency, type Snapshot } from "../data/snapshot.ts";
import { HallCard } from "../hall/hall-card.tsx";
import { AlarmsCard } from "../panels/alarms.tsx";
import { CallBox } from "../panels/call-box.tsx";
import { Diagnosis } from "../panels/diagnosis.tsx";
import { FailedOrders } from "../panels/failed-orders.tsx";
import { FleetSummary } from "../panels/fleet.tsx";
import { KeyFigures, useStatistics } from "../panels/key-figures.tsx";
import { ClosedLanes } from "../panels/lanes.tsx";
import { OpenOrders } from "../panels/open-orders.tsx";
import { PauseAllButtons } from "../panels/pausing.tsx";
import { Story } from "../panels/story.tsx";
import { roundSpan } from "../ui/format.ts";
import { Card } from "../ui/parts.tsx";

const ROBOTS_SHOWN = 6;
const BOXES_SHOWN = 3;
const TRIPS_SHOWN = 5;

export function OverviewPage(present: Snapshot) {
  const { site, status, robots } = present;
  const statistics = useStatistics(3600);
  const shown = robots.length > ROBOTS_SHOWN ? byUrgency(robots).slice(0, ROBOTS_SHOWN) : robots;
  const part = shown.length < robots.length ? `${shown.length} of ${robots.length} robots` : undefined;
  const fleet = (
    <Card
      title="Robots"
      note={part}
      tools={
        <>
          <PauseAllButtons robots={robots} />
          <a href="#/robots">All robots</a>
        </>
      }
    >
      <FleetSummary site={site} robots={shown} />
    </Card>
  );
  return (
    <div class="overview">
      <AlarmsCard {...present} />
      <KeyFigures present={present} statistics={statistics} />
      <HallCard {...present} />
      <div class="beside-hall">
        {status.simulated && <Story {...present} />}
        <Diagnosis {...present} most={2} />
        {site.plant.traffic && <ClosedLanes {...present} />}
        {!status.simulated && fleet}
      </div>
      <Card
        title="Schedule"
        note={part}
        class={status.simulated ? "" : "full"}
        tools={<a href="#/schedule">Full schedule</a>}
      >
        <Timeline present={present} robots={shown} seconds={roundSpan(TRIPS_SHOWN * site.plant.typicalTrip)} />
      </Card>
      {status.simulated && fleet}
      <OpenOrders {...present} pageSize={5} class={status.callBoxes.length > 0 ? "" : "full"} />
      {status.callBoxes.length > 0 && (
        <Card title="Call boxes" tools={<a href="#/boxes">All boxes</a>}>
          <div class="boxes small">
            {status.callBoxes.slice(0, BOXES_SHOWN).map((box) => (
              <CallBox key={box.id} box={box} />
            ))}
          </div>
        </Card>
      )}
      <FailedOrders {...present} />
    </div>
  );
}
