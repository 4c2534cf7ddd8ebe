import type { Order } from "../model/order.ts";
import { isIdle, metresToLoad, presentSpot, robotsWhere, startsFromHome } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { departureForBooking, isLoadingStationFree } from "./departure.ts";
import { linesOf } from "./lines.ts";
import { canTake, type Policy, pairing, type Situation, WAIT } from "./policy.ts";

type ChooseRobot = (situation: Situation, order: Order, idle: readonly number[]) => number | undefined;

/** A policy that looks no further than the robots that are really idle and the loading stations that are free. */
export function reactivePolicy(name: string, chooseRobot: ChooseRobot): Policy {
  return {
    name,
    decide(situation) {
      const { robots, queue, now } = situation;
      const idle = robotsWhere(robots, isIdle);
      if (idle.length === 0) return WAIT;
      const heads = linesOf(situation, 1).flat();
      let wakeAt = Infinity;
      for (const order of heads.sort((first, second) => queue.turnOf(first) - queue.turnOf(second))) {
        if (!isLoadingStationFree(situation, order.from)) continue;
        const robot = chooseRobot(
          situation,
          order,
          idle.filter((each) => canTake(situation, each, order)),
        );
        if (robot === undefined) continue;
        const departure = departureForBooking(situation, robot, order);
        if (departure <= now) return { assignments: [pairing(situation, order, robot)] };
        wakeAt = Math.min(wakeAt, departure);
      }
      return { assignments: [], wakeAt };
    },
  };
}

/** The metres that an idle robot has to drive to an order's pick. */
export function metresToPick({ model, robots, now }: Situation, robot: number, order: Order): number {
  const from = model.loadingStations.indexOf(order.from);
  if (startsFromHome(model, item(robots, robot))) return item(item(model.distances.approach, robot), from);
  return metresToLoad(model, robot, presentSpot(model, item(robots, robot), now), from);
}
