import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { metresToPick, reactivePolicy } from "./reactive.ts";

/** The paper's Table 7: of the idle and healthy robots, the one with the least way to drive, then the least work. */
export const nearest = reactivePolicy("nearest", (situation, order, idle) =>
  least(
    idle,
    (robot) => metresToPick(situation, robot, order),
    (robot) => item(situation.robots, robot).tripsMade,
    (robot) => -item(situation.model.plant.robots, robot).speed,
  ),
);
