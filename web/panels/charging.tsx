import { TriangleAlert } from "lucide-preact";
import type { ChargerView } from "../../src/server/views/charging.ts";
import { stateOfCharger } from "../data/charging.ts";
import type { Robot, Site, Snapshot } from "../data/snapshot.ts";
import { amount, duration, percent, relative } from "../ui/format.ts";
import { Badge, Card, Facts, Meter, usePaged } from "../ui/parts.tsx";

const PAGE_SIZE = 10;

export function ChargeMeter({ site, robot }: { site: Site; robot: Robot }) {
  const { battery, charging, batteryTrouble } = robot;
  if (battery === undefined) return <>–</>;
  const isLow = battery < (site.plant.reserve ?? 0) || batteryTrouble !== undefined;
  const tone = charging?.phase === "charging" ? "charging" : isLow ? "warning" : "busy";
  return <Meter share={battery / 100} tone={tone} />;
}

/** As learned, with the plant file's figure where that reads differently. */
export function batteryFigures({ plant }: Site, { id, learnedBattery }: Robot) {
  const stated = plant.robots.find((robot) => robot.id === id)?.battery;
  if (!stated || !learnedBattery) return undefined;
  const worded = (figure: "range" | "chargeTime", format: (value: number) => string) => {
    const [learned, given] = [format(learnedBattery[figure]), format(stated[figure])];
    return learned === given ? learned : `${learned} (stated ${given})`;
  };
  return { range: worded("range", (metres) => `${amount(metres)} m`), chargeTime: worded("chargeTime", duration) };
}

function factsOf({ status, schedule, robots }: Snapshot, charger: ChargerView) {
  const { id, robot, fault, retryAt = 0 } = charger;
  const session = schedule.charging.find((each) => each.charger === id);
  const charge = robots.find((each) => each.id === robot)?.battery;
  const full =
    session && (session.fullAt > schedule.now ? `, full ${relative(session.fullAt - schedule.now)}` : ", full");
  const retry =
    retryAt > status.now ? `It is left alone for another ${duration(retryAt - status.now)}.` : "It may be tried again.";
  return {
    State: robot === undefined && fault !== undefined ? "Not in use" : stateOfCharger(charger),
    Charge: charge === undefined ? undefined : `${percent(charge / 100)}${full ?? ""}`,
    Fault: fault === undefined ? undefined : `It ${fault}. ${retry}`,
  };
}

export function ChargerDetails({ id, ...present }: Snapshot & { id: string }) {
  const charger = present.status.chargers.find((candidate) => candidate.id === id);
  return charger ? <Facts facts={factsOf(present, charger)} /> : null;
}

export function ChargersCard(present: Snapshot) {
  const { site, status } = present;
  const { shown, pager } = usePaged(status.chargers, PAGE_SIZE);
  const note = site.plant.reserve === undefined ? undefined : `Robots keep a reserve of ${site.plant.reserve}%`;
  return (
    <Card title="Chargers" note={note} tools={pager}>
      <table class="list">
        <thead>
          <tr>
            <th>Charger</th>
            <th>At</th>
            <th class="broad">State</th>
            <th>Charge</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((charger) => {
            const { State, Charge = "–", Fault } = factsOf(present, charger);
            return (
              <tr key={charger.id}>
                <th scope="row">
                  {charger.id}{" "}
                  {Fault && (
                    <Badge tone="alarm">
                      <TriangleAlert />
                      Failed
                    </Badge>
                  )}
                </th>
                <td data-label="At">{site.plant.chargers.find(({ id }) => id === charger.id)?.node}</td>
                <td data-label="State" class="broad">
                  {State}
                  {Fault && <small>{Fault}</small>}
                </td>
                <td data-label="Charge">{Charge}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </Card>
  );
}
