import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { reactivePolicy } from "./reactive.ts";

/** Once its loading station is free, the first order goes to the nominally fastest docked robot. */
export const fifo = reactivePolicy("fifo", ({ model }, order, idle) =>
  least(
    idle,
    (robot) => -item(model.plant.robots, robot).speed,
    (robot) => model.nominal.approach(robot, model.loadingStations.indexOf(order.from)),
  ),
);
