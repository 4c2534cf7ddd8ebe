import { X } from "lucide-preact";
import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import { closeLane } from "../data/actions.ts";
import { canAct } from "../data/connection.ts";
import { type Between, isSameLane } from "../data/lanes.ts";
import { isAwayToCharge, type Snapshot } from "../data/snapshot.ts";
import { batteryFigures, ChargeMeter, ChargerDetails } from "../panels/charging.tsx";
import { ClearButton, LearnedSpeed, ServiceButton } from "../panels/fleet.tsx";
import { OpenButton } from "../panels/lanes.tsx";
import { placeOrder, sourcesFor } from "../panels/order-form.tsx";
import { amount, duration, percent } from "../ui/format.ts";
import { Action, Facts, Flag, Options, OrderLink, submitted } from "../ui/parts.tsx";
import type { Thing } from "./twin.ts";

interface DetailsProps extends Snapshot {
  readonly thing: Thing;
  /** While the hall is coloured by it. */
  readonly waiting: WaitingView | undefined;
  onClose(): void;
}

export function Details({ thing, waiting, onClose, ...present }: DetailsProps) {
  const Body = thing.kind === "robot" ? RobotDetails : thing.kind === "charger" ? ChargerDetails : PlaceDetails;
  return (
    <section class="details stack" aria-label={`Details of ${thing.id}`}>
      <div class="tools">
        <h2>{thing.id}</h2>
        <span class="note">{thing.kind}</span>
        <button type="button" class="icon" aria-label="Close the details" onClick={onClose}>
          <X />
        </button>
      </div>
      {waiting && thing.kind !== "robot" && thing.kind !== "charger" && <Waited waiting={waiting} thing={thing} />}
      {thing.between ? <LaneDetails {...present} between={thing.between} /> : <Body {...present} id={thing.id} />}
    </section>
  );
}

function Waited({
  waiting: { lanes, stations, from, until },
  thing: { id, between },
}: {
  waiting: WaitingView;
  thing: Thing;
}) {
  const own = between
    ? lanes.find((lane) => isSameLane(lane.between, between))
    : stations.find((each) => each.id === id);
  return <Facts facts={{ "Robots waited": `${duration(own?.seconds ?? 0)} in the last ${duration(until - from)}` }} />;
}

function RobotDetails({ site, robots, id }: Snapshot & { id: string }) {
  const robot = robots.find((candidate) => candidate.id === id);
  if (!robot) return null;
  const battery = batteryFigures(site, robot);
  const facts = {
    State: (
      <>
        {robot.activity} <Flag robot={robot} />
      </>
    ),
    Waits: robot.waitingFor,
    "Released to": robot.progress?.released ? robot.progress.nodes[robot.progress.released] : undefined,
    "Takes no orders": isAwayToCharge(robot) ? "Until it has charged" : robot.unavailable,
    Warns: robot.warnings?.join("; "),
    Order: robot.order === undefined ? "None" : <OrderLink id={robot.order} />,
    "Learned speed": <LearnedSpeed robot={robot} />,
    Battery: robot.battery === undefined ? undefined : <ChargeMeter site={site} robot={robot} />,
    Range: battery?.range,
    "Fills in": battery?.chargeTime,
    Position: robot.position && `${robot.position.x.toFixed(1)} m, ${robot.position.y.toFixed(1)} m`,
    Trips: amount(robot.tripsMade),
  };
  return (
    <>
      <Facts facts={facts} />
      <ServiceButton robot={robot} />
      <ClearButton site={site} robot={robot} />
    </>
  );
}

function LaneDetails({ status, between }: Snapshot & { between: Between }) {
  const closures = status.closures.filter((closure) => isSameLane(closure.between, between));
  const slow = status.estimates.lanes.find((lane) => isSameLane(lane.between, between));
  const facts = {
    State: closures.length > 0 ? "Closed" : "Open",
    "Driving time": slow ? `${percent(slow.factor)} of nominal` : "Not known to be slow",
  };
  return (
    <>
      <Facts facts={facts} />
      {closures.map((closure) => (
        <OpenButton key={closure.id} closure={closure} />
      ))}
      {closures.length === 0 && <Action run={() => closeLane(between)}>Close the lane</Action>}
    </>
  );
}

function PlaceDetails({ site, status, schedule, id }: Snapshot & { id: string }) {
  const { plant } = site;
  const sources = sourcesFor(site, id);
  const station = plant.stations.find((candidate) => candidate.id === id);
  const loading = plant.loadingStations.find((candidate) => candidate.id === id);
  const route = status.estimates.routes.find((candidate) => candidate.id === id);
  const orders = schedule.orders.filter((order) => order.station === id || order.from === id).length;
  const facts = {
    "Open orders": schedule.open > schedule.orders.length ? `${orders} or more` : orders,
    Loading: loading && duration(loading.loadTime),
    Unloading: station && duration(station.unloadTime),
    Colour: station?.colour,
    "Driving time": route && (route.legs > 0 ? `${percent(route.factor)} of nominal` : "Not measured yet"),
  };
  return (
    <>
      <Facts facts={facts} />
      {station && sources.length > 0 && canAct.value && (
        <form class="stack" key={id} onSubmit={(event) => placeOrder(submitted(event))}>
          <input type="hidden" name="station" value={id} />
          {plant.loadingStations.length > 1 && (
            <label>
              From
              <select name="from">
                <Options of={sources} />
              </select>
            </label>
          )}
          <Action>Order a load to here</Action>
        </form>
      )}
    </>
  );
}
