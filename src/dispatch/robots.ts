import type { Draft } from "./draft.ts";
import { enqueue } from "./orders.ts";

/** A robot that is taken out of service finishes the trip that it is on. */
export function changeService(draft: Draft, id: string, inService: boolean): void {
  if (draft.robot(id).inService === inService) return;
  draft.updateRobot(id, { inService });
  if (!inService) releaseBooking(draft, id);
}

/** The order of a running trip stays with its robot, which may hold the load. */
export function changeFault(draft: Draft, id: string, fault: string | undefined): void {
  const { trip, fault: known } = draft.robot(id);
  if (fault === known) return;
  draft.updateRobot(id, { fault, trip: trip && { ...trip, disturbed: true } });
  if (fault !== undefined) releaseBooking(draft, id);
}

function releaseBooking(draft: Draft, id: string): void {
  const { booked } = draft.robot(id);
  if (!booked) return;
  draft.updateRobot(id, { booked: undefined });
  enqueue(draft, booked);
}
