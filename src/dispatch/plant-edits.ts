import { canCarry, whyNoRobotCan } from "../model/capability.ts";
import type { Drive } from "../model/drive.ts";
import { hasDelivered, hasOrderInHand, type Mission, stageOf } from "../model/mission.ts";
import { type AcceptedOrder, taskOf } from "../model/order.ts";
import { nodeOfPlace, type PlantModel, waysOf } from "../model/plant-model.ts";
import { restNodeOf } from "../model/robot.ts";
import type { Roster } from "../model/roster.ts";
import type { Spot } from "../model/ways/ways.ts";
import { quote } from "../support/wording.ts";
import { abandonOrder } from "./closing.ts";
import type { Draft } from "./draft.ts";
import { haltDrive } from "./drives/routing.ts";
import { redirect } from "./missions.ts";
import { enqueue } from "./queueing.ts";
import { recall } from "./recalls.ts";
import { holdForInspection } from "./robots.ts";
import type { Robot } from "./state.ts";
import { finishedTrip } from "./trip-records.ts";

// The plant file may have been edited while no server ran. An order that no robot has been sent for moves to another
// robot if it can. Any other fails with the reason, since sending it again could carry it twice.

export function missingPlace(
  { stations, loadingStations }: PlantModel,
  { from, station }: AcceptedOrder,
): string | undefined {
  if (!stations.has(station)) return `Station ${station} is no longer in the plant file.`;
  return loadingStations.has(from) ? undefined : `Loading station ${from} is no longer in the plant file.`;
}

export function whyImpossible(model: PlantModel, order: AcceptedOrder): string | undefined {
  const gone = missingPlace(model, order);
  const obstacle = gone === undefined ? whyNoRobotCan(model, order) : undefined;
  return obstacle ? `The plant file has changed: ${obstacle.problem}.` : gone;
}

export function failOrder(draft: Draft, order: AcceptedOrder, reason: string, robot?: string): void {
  abandonOrder(draft, order, "failed", { robot, reason });
  draft.warnings.push(`Order ${quote(order.id)} has failed: ${reason}`);
}

function requeue(draft: Draft, order: AcceptedOrder, why: string): void {
  const impossible = whyImpossible(draft.model, order);
  if (impossible !== undefined) {
    failOrder(draft, order, impossible);
    return;
  }
  enqueue(draft, order);
  draft.warnings.push(`Order ${quote(order.id)} is queued again: ${why}`);
}

export function settleRemovedRobot(draft: Draft, robot: Robot): void {
  const { id, booked, mission } = robot;
  const gone = `Robot ${id} is no longer in the plant file.`;
  if (booked) requeue(draft, booked, gone);
  if (mission) closeTrip(draft, id, mission, gone);
  const mayHoldLoad = mission !== undefined && hasOrderInHand(mission);
  const cleared = { mission: undefined, trip: undefined, booked: undefined, drive: undefined, reserved: undefined };
  const left = { ...robot, ...cleared, inService: robot.inService && !mayHoldLoad };
  if (booked || mission || robot.drive) draft.changes.push({ type: "robot", robot: left });
}

export function settleRobot(draft: Draft, id: string): void {
  const { model } = draft;
  const { booked, mission, drive, spot } = draft.robot(id);
  if (booked && (missingPlace(model, booked) || !canCarry(model, model.robots.indexOf(id), booked))) {
    draft.updateRobot(id, { booked: undefined });
    requeue(draft, booked, `Robot ${id} can no longer carry it.`);
  }
  const gone = mission && (missingPlace(model, mission.order) ?? whyStranded(model, id, mission));
  if (mission && gone) {
    closeTrip(draft, id, mission, gone);
    sendHome(draft, id, mission);
    if (hasOrderInHand(mission)) holdForInspection(draft, id);
  } else if (
    mission &&
    stageOf(mission) === "sent" &&
    !mission.recalled &&
    !canCarry(model, model.robots.indexOf(id), mission.order)
  ) {
    recall(draft, id, "withdraw");
  }
  if (spot && !isOnLayout(model, id, spot)) draft.updateRobot(id, { spot: undefined }, "stored");
  const isAstray = spot && (spot.toward !== undefined || spot.node !== restNodeOf(model, draft.robot(id)));
  if (isAstray && !mission && draft.dispatcher.fleet.kind === "simulated")
    draft.updateRobot(id, { isParking: true }, "stored");
  if (drive && !model.traffic && !stillLeadsThere(model, draft.robot(id), drive)) giveUpDrive(draft, id);
}

/** A vehicle is told to stop. A simulated robot has no place but on the layout that it is given. */
export function giveUpDrive(draft: Draft, id: string): void {
  const { drive } = draft.robot(id);
  if (!drive) return;
  if (draft.dispatcher.fleet.kind === "vehicles") haltDrive(draft, id);
  else {
    const last = { node: drive.route.nodes[Math.max(0, drive.reached)] ?? "" };
    draft.updateRobot(id, { drive: undefined, spot: isOnLayout(draft.model, id, last) ? last : undefined }, "stored");
  }
}

/** A load on board goes on to its station as long as a way leads there, whatever else has changed. */
function whyStranded(model: PlantModel, id: string, mission: Mission): string | undefined {
  if (!hasOrderInHand(mission)) return undefined;
  if (stageOf(mission) === "sent") return whyImpossible(model, mission.order);
  const { from, station } = taskOf(model, mission.order);
  const hasWay = model.nominal.out(model.robots.indexOf(id), from, station) < Infinity;
  return hasWay ? undefined : `The plant file has changed: no edges open to ${id} lead to ${mission.order.station}.`;
}

function closeTrip(draft: Draft, id: string, mission: Mission, gone: string): void {
  if (hasOrderInHand(mission)) {
    failOrder(draft, mission.order, `${gone} ${id} may hold the load, and is out of service until it is put back.`, id);
  } else if (hasDelivered(mission)) {
    draft.changes.push({ type: "trip", trip: finishedTrip(id, { ...mission, disturbed: true }, draft.now) });
  }
}

/** The robot is still out, and not docked until it says so. For forecasts, any place stands in for one that is gone. */
function sendHome(draft: Draft, id: string, mission: Mission): void {
  const { model, now } = draft;
  const orAny = ({ has, idAt }: Roster, place: string) => (has(place) ? place : idAt(0));
  const { order, seenAt } = mission;
  redirect(draft, id, ["park"], {
    order: { ...order, from: orAny(model.loadingStations, order.from), station: orAny(model.stations, order.station) },
    // A trip that has delivered is recorded up to now.
    seenAt: { ...seenAt, dropped: now, ...(hasDelivered(mission) && { sent: now }) },
    recalled: true,
    predicted: undefined,
  });
}

function isOnLayout(model: PlantModel, id: string, { node, toward }: Spot): boolean {
  return toward === undefined ? model.nodes.roster.has(node) : waysOf(model, id).edge(node, toward) !== undefined;
}

export function stillLeadsThere(model: PlantModel, robot: Robot, { route: { nodes }, step, place }: Drive): boolean {
  const isKnown = place === undefined || model.stations.has(place) || model.loadingStations.has(place);
  const end =
    step === "park"
      ? restNodeOf(model, robot)
      : place === undefined
        ? nodes.at(-1)
        : isKnown && nodeOfPlace(model, place);
  return (
    nodes.at(-1) === end &&
    nodes.every((node, index) => isOnLayout(model, robot.id, { node, toward: nodes[index + 1] }))
  );
}
