import { forecastTrip, Timetable, type Viewpoint } from "../estimation/forecast.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isIdle, isUsable, robotsWhere } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { type Pairing, type Policy, pairing, WAIT } from "./policy.ts";
import { freeLoadingStations } from "./reactive.ts";

const ORDERS_PER_ROBOT_LOOKED_AT = 4;
const SHORTEST_NAP = 1;

/**
 * Each order in turn goes to the robot that would deliver it first on nominal times, even one that is still away.
 * Nothing is final until the robot can start, so an overdue robot loses its order to another.
 */
export const earliestFinish: Policy = {
  name: "earliest-finish",
  decide(situation) {
    const { model, robots, queue, now } = situation;
    const free = robots.some(isIdle) ? freeLoadingStations(situation) : [];
    if (free.length === 0) return WAIT;

    const viewpoint = { model, timing: model.nominal, robots, now };
    const timetable = new Timetable(viewpoint);
    const usable = robotsWhere(robots, isUsable);
    const holds: Pairing[] = [];
    let wakeAt = Infinity;
    // From each loading station's own line, so that a backlog at one hides no order at another.
    const orders = model.loadingStations.ids.flatMap((from) =>
      queue.first(usable.length * ORDERS_PER_ROBOT_LOOKED_AT, from),
    );
    for (const order of orders.sort(
      (first, second) => queue.turnOf(first) - queue.turnOf(second) || first.number - second.number,
    )) {
      // An order that cannot load for a whole trip's time must not keep a robot from other work meanwhile.
      if (item(timetable.loadingFreeAt, model.loadingStations.indexOf(order.from)) > now + typicalTripOf(model))
        continue;
      const { robot, start } = timetable.pencilIn(order, usable);
      if (start > now || !isIdle(item(robots, robot))) {
        holds.push(pairing(situation, order, robot));
        wakeAt = Math.min(wakeAt, nextLookAt(viewpoint, robot));
      } else if (free.includes(order.from)) {
        return { assignments: [pairing(situation, order, robot)] };
      }
    }
    return { assignments: [], holds, wakeAt };
  },
};

/** An overdue robot sends no news, so it is looked at again when due, and then at growing intervals. */
function nextLookAt(viewpoint: Viewpoint, robot: number): number {
  const { trip } = item(viewpoint.robots, robot);
  if (!trip) return Infinity;
  const { stageDue } = forecastTrip(viewpoint, robot, trip);
  return Math.max(stageDue, viewpoint.now) + Math.max(SHORTEST_NAP, (viewpoint.now - stageDue) / 4);
}
