import type { Condition } from "../../model/condition.ts";
import { stepOf } from "../../model/mission.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import { failMission } from "../missions.ts";
import { mayHaveBegunPick } from "../recalls.ts";
import { unplaceRobot } from "./placing.ts";

/** An operator's word that a robot is off the lanes. An order that it cannot have loaded goes to another robot. */
export function clearRobot(draft: Draft, id: string): void {
  const robot = draft.robot(id);
  const isEmpty = robot.mission !== undefined && stepOf(robot.mission) === "pick" && !mayHaveBegunPick(robot);
  const reason = `${id} was cleared off the lanes; see where the load is`;
  failMission(draft, id, isEmpty ? { reason, retry: "uncounted" } : { reason, mayHoldLoad: true });
  unplaceRobot(draft, id);
  haltDrive(draft, id);
  draft.updateRobot(id, { isCleared: true });
  draft.updateWatch(id, { lastHeld: undefined });
  if (draft.dispatcher.fleet.kind === "vehicles") return;
  // A simulated robot comes back on its parking place.
  const { drive } = draft.robot(id);
  if (drive) draft.commands.push({ type: "drive", robot: id, drive });
  draft.updateRobot(id, { drive: undefined, spot: undefined });
}

/** A cleared vehicle counts again once it says something new of where it is: that it is back, or somewhere else. */
export function noteReturn(draft: Draft, id: string, condition: Condition): void {
  const { isCleared, watch } = draft.robot(id);
  const before = watch.condition;
  if (!isCleared || condition.contact !== "heard") return;
  const { spot } = condition;
  const hasMoved = spot && before?.spot && (spot.node !== before.spot.node || spot.toward !== before.spot.toward);
  if (before?.contact !== "heard" || hasMoved || (spot && before.point))
    draft.updateRobot(id, { isCleared: undefined });
}
