import { claimant } from "../model/loading-claim.ts";
import type { Order } from "../model/order.ts";
import { isIdle, robotsWhere } from "../model/robot.ts";
import { least } from "../support/least.ts";
import { type Policy, pairing, type Situation, WAIT } from "./policy.ts";

type ChooseRobot = (situation: Situation, order: Order, idle: readonly number[]) => number | undefined;

/** A policy that looks no further than the robots that are really docked and the loading stations that are free. */
export function reactivePolicy(name: string, chooseRobot: ChooseRobot): Policy {
  return {
    name,
    decide(situation) {
      const idle = robotsWhere(situation.robots, isIdle);
      const order = idle.length > 0 ? nextToLoad(situation) : undefined;
      const robot = order && chooseRobot(situation, order, idle);
      return order && robot !== undefined ? { assignments: [pairing(situation, order, robot)] } : WAIT;
    },
  };
}

export function freeLoadingStations({ model, robots, now }: Situation): string[] {
  return model.loadingStations.ids.filter((id) => !claimant(model, robots, id, now));
}

function nextToLoad(situation: Situation): Order | undefined {
  const { queue } = situation;
  const heads = freeLoadingStations(situation).flatMap((from) => queue.first(1, from));
  return least(heads, (order) => queue.turnOf(order));
}
