import { isDisabled } from "../model/robot.ts";
import type { Draft } from "./draft.ts";
import { enqueue } from "./queueing.ts";

/** A robot that is taken out of service finishes the trip that it is on. */
export function changeService(draft: Draft, id: string, inService: boolean): void {
  if (inService && draft.robot(id).cleared) draft.updateRobot(id, { cleared: undefined });
  const robot = draft.robot(id);
  if (robot.inService === inService && !robot.awaitsInspection) return;
  draft.updateRobot(id, { inService, awaitsInspection: undefined, wasDisabled: undefined });
  draft.updateTraffic({ isUnsettled: true });
  if (!inService) releaseBooking(draft, id);
}

export function holdForInspection(draft: Draft, id: string): void {
  const wasDisabled = isDisabled(draft.robot(id)) || undefined;
  draft.updateRobot(id, { inService: false, awaitsInspection: true, wasDisabled });
  draft.updateTraffic({ isUnsettled: true });
  releaseBooking(draft, id);
}

/** The order of a running trip stays with its robot, which may hold the load. */
export function changeFault(draft: Draft, id: string, fault: string | undefined): void {
  const { mission, fault: known } = draft.robot(id);
  if (fault === known) return;
  draft.updateRobot(id, { fault, mission: mission && { ...mission, disturbed: true } });
  if (fault !== undefined) releaseBooking(draft, id);
}

export function changeHindrance(draft: Draft, id: string, source: string, reason: string | undefined): void {
  const { hindrances } = draft.robot(id);
  if (hindrances.find((known) => known.source === source)?.reason === reason) return;
  const others = hindrances.filter((known) => known.source !== source);
  draft.updateRobot(id, { hindrances: reason === undefined ? others : [...others, { source, reason }] });
  if (reason !== undefined) releaseBooking(draft, id);
}

function releaseBooking(draft: Draft, id: string): void {
  const { booked } = draft.robot(id);
  if (!booked) return;
  draft.updateRobot(id, { booked: undefined });
  enqueue(draft, booked);
}
