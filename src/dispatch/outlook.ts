import { Timetable } from "../estimation/forecast.ts";
import { learnedView } from "../estimation/learned-view.ts";
import { isUsable, robotsWhere } from "../model/robot.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { DispatchState } from "./state.ts";

/** Further back in the queue, a forecast would be dear and say little. */
const ORDERS_FORECAST = 1000;

/** When each open order should be delivered, if the queue is served in turn on the learned times. */
export function expectedDeliveries({ model }: Dispatcher, state: DispatchState): Map<string, number> {
  const { robots, queue, estimates, now } = state;
  const timetable = new Timetable(learnedView(model, robots, estimates.speeds, now));
  const deliveries = new Map(timetable.deliveries);
  const usable = robotsWhere(robots, isUsable);
  if (usable.length === 0) return deliveries;
  for (const order of queue.first(ORDERS_FORECAST))
    deliveries.set(order.id, timetable.pencilIn(order, usable).delivered);
  return deliveries;
}
