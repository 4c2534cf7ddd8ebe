import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { reactivePolicy } from "./reactive.ts";

/** The paper's Table 7: of the docked and healthy robots, the one with the least way to drive, then the least work. */
export const nearest = reactivePolicy("nearest", ({ model, robots }, order, idle) => {
  const from = model.loadingStations.indexOf(order.from);
  return least(
    idle,
    (robot) => item(item(model.distances.approach, robot), from),
    (robot) => item(robots, robot).tripsMade,
    (robot) => -item(model.plant.robots, robot).speed,
  );
});
