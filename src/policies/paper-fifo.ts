import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { paperPolicy } from "./paper-line.ts";

/** The paper's FIFO: the robot believed to be free first; of those that are ready, the fastest. */
export const paperFifo = paperPolicy("paper-fifo", "nominal", ({ situation, state, usable, tasks }) => {
  const { at } = item(tasks(1), 0);
  return least(
    usable,
    (robot) => Math.max(at, item(state.robotFreeAt, robot)),
    (robot) => -item(situation.model.plant.robots, robot).speed,
  );
});
