import { claimant } from "../model/loading-claim.ts";
import type { Order } from "../model/order.ts";
import { loadsOnTheSpot, metresToLoad, presentSpot, startsFromHome } from "../model/robot.ts";
import { item } from "../support/item.ts";
import type { Situation } from "./policy.ts";

/** For a booking a robot leaves early by this many standard deviations of the noise in its time. */
const MARGIN = 2;

export function isLoadingStationFree({ model, robots, now }: Situation, from: string): boolean {
  return !claimant(model, robots, from, now);
}

/** A robot that lives at a loading station is not sent while another loads there. Any other can be on its way. */
export function canBeSent(situation: Situation, robot: number, { from }: Order): boolean {
  const { model, robots } = situation;
  return (
    !model.returnsHome || !loadsOnTheSpot(model, item(robots, robot), from) || isLoadingStationFree(situation, from)
  );
}

/** The seconds that an idle robot needs to reach a pick if it is not sent now, and so first drives on to park. */
function secondsByParking({ model, robots, now }: Situation, robot: number, { from }: Order, pace = 1): number {
  const status = item(robots, robot);
  const spot = startsFromHome(model, status) ? undefined : presentSpot(model, status, now, pace);
  const pick = model.loadingStations.indexOf(from);
  // Under traffic control it waits about where it is, and so does one that charges.
  if (spot && (model.traffic || status.charging))
    return (pace * metresToLoad(model, robot, spot, pick)) / item(model.plant.robots, robot).speed;
  const metres = spot ? item(model.ways, robot).metres(spot, item(model.nodes.waiting, robot)) : 0;
  const toPark = metres / item(model.plant.robots, robot).speed;
  return pace * (toPark + model.nominal.approach(robot, pick));
}

/** The last moment to send an idle robot so that it is there at a booking's time. -Infinity for any other order. */
export function departureForBooking(situation: Situation, robot: number, order: Order, pace = 1): number {
  if (order.notBefore === undefined) return -Infinity;
  const { estimates, linkDelay } = situation;
  return (
    order.notBefore -
    linkDelay -
    (1 + MARGIN * estimates.speeds.noise) * secondsByParking(situation, robot, order, pace)
  );
}
