import { type Belief, believedState, believedTiming } from "../estimation/paper-beliefs.ts";
import { taskOf } from "../model/order.ts";
import { isIdle, isUsable, type RobotStatus, robotsWhere } from "../model/robot.ts";
import type { PlantState, Task } from "../model/step.ts";
import type { Timing } from "../model/timing.ts";
import { type Policy, pairing, type Situation, WAIT } from "./policy.ts";

/** Step k of the paper's controller: choose a robot for the first task. */
export interface PaperStep {
  readonly situation: Situation;
  readonly timing: Timing;
  readonly state: PlantState;
  readonly usable: readonly number[];
  /** Up to `count` tasks from k on: those that wait and, with foresight, those still to come. */
  tasks(count: number): Task[];
}

/**
 * What the paper's four policies share. Orders go strictly in sequence: one is decided once the one before has begun
 * loading and some robot is docked. The choice is final, and the whole line waits for the chosen robot.
 */
export function paperPolicy(
  name: string,
  belief: Belief,
  chooseRobot: (step: PaperStep) => number | undefined,
): Policy {
  return {
    name,
    keepsToPaper: true,
    review: () => ({ withdraw: [] }),
    decide(situation) {
      const { model, robots, queue, estimates, upcoming } = situation;
      if (robots.some(holdsUpTheLine) || !robots.some(isIdle)) return WAIT;
      const robot = chooseRobot({
        situation,
        timing: believedTiming(model, estimates.delays, belief),
        state: believedState(model, robots, belief),
        usable: robotsWhere(robots, isUsable),
        tasks(count) {
          const waiting = queue.first(count);
          return [...waiting, ...(upcoming?.(count - waiting.length) ?? [])].map((order) => taskOf(model, order));
        },
      });
      const [order] = queue.first(1);
      return order && robot !== undefined ? { assignments: [pairing(situation, order, robot)] } : WAIT;
    },
  };
}

function holdsUpTheLine({ booked, trip }: RobotStatus): boolean {
  return booked !== undefined || trip?.stage === "sent";
}
