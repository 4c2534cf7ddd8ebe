import { byUrgency, isAwayToCharge, type Robot, type Site, type Snapshot } from "../data/snapshot.ts";
import { batteryFigures, ChargeMeter, ChargersCard } from "../panels/charging.tsx";
import { ClearButton, LearnedSpeed, ServiceButton, Wait, Warnings } from "../panels/fleet.tsx";
import { useStatistics } from "../panels/key-figures.tsx";
import { PauseAllButtons, PauseButton } from "../panels/pausing.tsx";
import { amount, duration, percent } from "../ui/format.ts";
import { Card, Flag, Meter, OrderLink, usePaged } from "../ui/parts.tsx";

const PAGE_SIZE = 25;

/** What its flag and its state show. */
function saidAlready({ inService, fault, isCleared }: Robot): string {
  return [
    !inService && "out of service",
    fault !== undefined && `fault: ${fault}`,
    isCleared && "cleared off the lanes",
  ]
    .filter(Boolean)
    .join("; ");
}

function Build({ site, id }: { site: Site; id: string }) {
  const { type, carries } = site.plant.robots.find((robot) => robot.id === id) ?? {};
  const words = [type, carries && `carries ${carries.join(", ")}`].filter(Boolean);
  return words.length > 0 ? <small>{words.join(" · ")}</small> : null;
}

function Hindrance({ robot }: { robot: Robot }) {
  if (isAwayToCharge(robot)) return <small>Takes no order until it has charged</small>;
  return robot.unavailable && robot.unavailable !== saidAlready(robot) ? <small>{robot.unavailable}</small> : null;
}

function Battery({ site, robot }: { site: Site; robot: Robot }) {
  const figures = batteryFigures(site, robot);
  return (
    <>
      <ChargeMeter site={site} robot={robot} />
      {figures && <small>Range {figures.range}</small>}
      {figures && <small>Fills in {figures.chargeTime}</small>}
    </>
  );
}

function ChargingShare({ share }: { share: number | undefined }) {
  return share === undefined ? null : <small>and {percent(share)} charging</small>;
}

export function RobotsPage(present: Snapshot) {
  return (
    <div class="stack">
      <RobotsCard {...present} />
      {present.status.chargers.length > 0 && <ChargersCard {...present} />}
    </div>
  );
}

function RobotsCard({ robots, site }: Snapshot) {
  const statistics = useStatistics(3600);
  const work = new Map(statistics?.robots.map((robot) => [robot.id, robot]));
  const { shown, pager } = usePaged(robots.length > PAGE_SIZE ? byUrgency(robots) : robots, PAGE_SIZE);
  const hasBatteries = robots.some(({ battery }) => battery !== undefined);
  const period = statistics && `Utilisation of the last ${duration(statistics.until - statistics.from)}`;
  return (
    <Card
      title="Robots"
      note={period}
      tools={
        <>
          {pager}
          <PauseAllButtons robots={robots} />
        </>
      }
    >
      <table class={site.plant.traffic ? "list of-robots with-traffic" : "list of-robots"}>
        <thead>
          <tr>
            <th>Robot</th>
            <th class="wordy">State</th>
            <th>Order</th>
            <th>Learned speed</th>
            <th>Utilisation</th>
            {hasBatteries && <th class="battery">Battery</th>}
            <th class="narrow">Trips</th>
            <th class="end">
              <span class="unseen">Service</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {shown.map((robot) => (
            <tr key={robot.id}>
              <th scope="row">
                {robot.id} <Flag robot={robot} />
                <Build site={site} id={robot.id} />
              </th>
              <td data-label="State" class={site.plant.traffic || hasBatteries ? "broad" : undefined}>
                {robot.activity}
                <Wait robot={robot} />
                <Hindrance robot={robot} />
                <Warnings robot={robot} />
              </td>
              <td data-label="Order">
                {robot.order === undefined ? "–" : <OrderLink id={robot.order} />}
                {robot.nextOrder !== undefined && <small>then {robot.nextOrder}</small>}
              </td>
              <td data-label="Learned speed">
                <LearnedSpeed robot={robot} />
                <small>of {robot.nominalSpeed} m/s</small>
              </td>
              <td data-label="Utilisation">
                <Meter share={work.get(robot.id)?.utilisation} tone="quiet" />
                <ChargingShare share={work.get(robot.id)?.charging} />
              </td>
              {hasBatteries && (
                <td data-label="Battery" class="pair">
                  <Battery site={site} robot={robot} />
                </td>
              )}
              <td data-label="Trips">{amount(robot.tripsMade)}</td>
              <td class="end">
                <div class="tools">
                  <PauseButton robot={robot} />
                  <ClearButton site={site} robot={robot} />
                  <ServiceButton robot={robot} />
                </div>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
