import { metresBetween } from "../../model/floor/geometry.ts";
import { stepOf } from "../../model/mission.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import { failMission } from "../missions.ts";
import { mayHaveBegunPick } from "../recalls.ts";
import type { Robot } from "../state.ts";
import { unplaceRobot } from "./placing.ts";
import { trafficOf } from "./state.ts";
import { pointOfSpot } from "./whereabouts.ts";

/** A position that changes by less may only waver. */
const METRES_TO_HAVE_MOVED = 0.5;

/** An operator's word that a robot is off the lanes. An order that it cannot have loaded goes to another robot. */
export function clearRobot(draft: Draft, id: string): void {
  const robot = draft.robot(id);
  const isEmpty = robot.mission !== undefined && stepOf(robot.mission) === "pick" && !mayHaveBegunPick(robot);
  const reason = `${id} was cleared off the lanes; see where the load is`;
  failMission(draft, id, isEmpty ? { reason, retry: "uncounted" } : { reason, mayHoldLoad: true });
  unplaceRobot(draft, id);
  haltDrive(draft, id);
  draft.updateRobot(id, {
    cleared: { overrulesVehicle: robot.watch.condition?.contact === "heard" },
    lastSeen: undefined,
  });
  if (draft.dispatcher.fleet.kind === "vehicles") return;
  // A simulated robot comes back on its parking place.
  const { drive } = draft.robot(id);
  if (drive) draft.commands.push({ type: "drive", robot: id, drive });
  draft.updateRobot(id, { drive: undefined, spot: undefined });
}

/** A cleared vehicle counts again once it says something new: that it is back, or that it is somewhere else. */
export function noteReturn(draft: Draft, { id, cleared, watch }: Robot): void {
  const { contact, spot, point } = watch.condition ?? {};
  if (!cleared || contact !== "heard") return;
  const place = point ?? (spot && pointOfSpot(trafficOf(draft.model).floor, spot));
  const hasMoved = place && cleared.place && metresBetween(place, cleared.place) > METRES_TO_HAVE_MOVED;
  if (!cleared.overrulesVehicle || hasMoved) draft.updateRobot(id, { cleared: undefined });
  else if (place && !cleared.place) draft.updateRobot(id, { cleared: { ...cleared, place } }, "stored");
}
