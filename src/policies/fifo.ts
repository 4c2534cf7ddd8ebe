import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { metresToPick, reactivePolicy } from "./reactive.ts";

/** Once its loading station is free, the first order goes to the nominally fastest idle robot. */
export const fifo = reactivePolicy("fifo", (situation, order, idle) =>
  least(
    idle,
    (robot) => -item(situation.model.plant.robots, robot).speed,
    (robot) => metresToPick(situation, robot, order),
  ),
);
