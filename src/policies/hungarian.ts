import { munkres } from "munkres";
import { costs } from "../model/cost.ts";
import { tripTimes } from "../model/step.ts";
import { paperPolicy } from "./paper-line.ts";

/** The paper's rolling Hungarian baseline: matches the next tasks to robots, each pair costed as if it were alone. */
export const hungarian = paperPolicy("hungarian", "nominal", ({ situation, timing, state, usable, tasks }) => {
  const window = tasks(usable.length);
  // The paper's matrix is square. Without foresight that would tie a lone order to the first robot for ever.
  const robots = situation.upcoming ? usable.slice(0, window.length) : usable;
  const weights = window.map((task) =>
    robots.map((robot) => costs.j2.add(0, tripTimes(timing, state, task, robot).delivered, task.at)),
  );
  const match = munkres(weights).find(([task]) => task === 0);
  return match && robots[match[1]];
});
