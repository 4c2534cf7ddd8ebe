import { endOf, isAtEnd, isFullyReleased } from "../../model/drive.ts";
import { hasOrderInHand, type Mission } from "../../model/mission.ts";
import { mayPick } from "../../model/order.ts";
import type { Draft } from "../draft.ts";
import { NOTHING, type StationRule } from "./rule.ts";

/** For robots that take no room, as in the paper: they drive right up to a place, and load or unload there in turn. */
export const takingTurns: StationRule = {
  holdingOf: (_, { drive }) =>
    drive?.mayAct && !drive.hasActed && drive.place !== undefined ? { released: [drive.place] } : NOTHING,

  wishOf(draft, { mission, fault }, drive) {
    if (!isFullyReleased(drive)) return { stations: [], isStanding: false };
    if (!mission || drive.place === undefined || drive.mayAct || !isAtEnd(drive) || fault !== undefined)
      return undefined;
    const isTooEarly =
      drive.step === "pick"
        ? !mayPick(mission.order, draft.now)
        : drive.step === "drop" && hasOvertaken(draft, mission);
    return isTooEarly ? undefined : { stations: [drive.place], isStanding: true };
  },

  grant: (_draft, _robot, drive, { stations }) => ({ released: endOf(drive), mayAct: stations.length > 0 }),
};

/** Equation 8: a station may have to serve robots in the sequence in which they began to load. */
function hasOvertaken({ dispatcher, state }: Draft, { order, loadingTicket = 0 }: Mission): boolean {
  if (dispatcher.stationOrder !== "dispatch") return false;
  return state.robots.some(
    ({ mission }) =>
      mission?.order.station === order.station &&
      hasOrderInHand(mission) &&
      !mission.recalled &&
      (mission.loadingTicket ?? Infinity) < loadingTicket,
  );
}
