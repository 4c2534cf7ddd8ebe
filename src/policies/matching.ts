import { Forecast } from "../estimation/forecast.ts";
import { nextLookAt } from "../estimation/running-trip.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isIdle, isUsable, robotsWhere } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { cheapestMatching } from "./cheapest-matching.ts";
import { canBeSent, departureForBooking } from "./departure.ts";
import { busyRobotsCounted, inTurn, linesOf } from "./lines.ts";
import { type Pairing, type Policy, type PolicyCost, pairing, WAIT } from "./policy.ts";
import { lowestPriority, stakeOf } from "./stakes.ts";

/** Of one line. A fleet works through this many only after many more decisions. */
const MOST_MATCHED = 500;

/**
 * At each event, the cheapest matching of all waiting orders to all robots, the busy ones too, on nominal times. Only
 * the pairs that can start now are final.
 */
export function matching(cost: PolicyCost): Policy {
  return {
    name: "matching",
    reassigns: true,
    decide(situation) {
      const { model, robots, now } = situation;
      if (!robots.some(isIdle)) return WAIT;
      const viewpoint = { model, timing: model.nominal, robots, now };
      const forecast = new Forecast(
        viewpoint,
        robotsWhere(robots, (robot) => isUsable(robot) && !robot.booked),
        { mostBusy: busyRobotsCounted(situation) },
      );
      const orders = inTurn(situation, linesOf(situation, MOST_MATCHED).flat());
      const lowest = lowestPriority(orders);
      const stakes = orders
        .map((order) => ({ order, ...stakeOf(situation, cost, order, forecast.errand(order), lowest) }))
        .filter(({ errand }) => errand.rides.length > 0);

      const [assignments, holds]: [Pairing[], Pairing[]] = [[], []];
      let wakeAt = Infinity;
      for (const {
        stake: { order },
        ride: {
          runner: { robot },
        },
      } of cheapestMatching(forecast, stakes, typicalTripOf(model))) {
        const lookAt = isIdle(item(robots, robot))
          ? departureForBooking(situation, robot, order)
          : nextLookAt(viewpoint, robot);
        const starts = lookAt <= now && canBeSent(situation, robot, order);
        (starts ? assignments : holds).push(pairing(situation, order, robot));
        if (starts && !situation.fetchers) return { assignments };
        if (lookAt > now) wakeAt = Math.min(wakeAt, lookAt);
      }
      return { assignments, holds, wakeAt, isComplete: situation.fetchers !== undefined };
    },
  };
}
