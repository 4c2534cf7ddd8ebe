import { laneInWords } from "../dispatch/traffic/blockage.ts";
import { reachedOn, releasedOn } from "../dispatch/traffic/position.ts";
import { jamInWords } from "../dispatch/traffic/waits.ts";
import type { Between } from "../model/floor/traffic-rules.ts";
import { isHeldOnCharger } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { causeOfRobot, type Problem, type Scene } from "./problem.ts";

/** The plant's seconds. The planner tries again several times, and most jams clear. */
const PATIENCE_IN_A_JAM = 60;

export function causeOfLane(between: Between): string {
  return `lane ${between.toSorted().join(" ")}`;
}

function capitalised(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function laneProblems(scene: Scene): Problem[] {
  return [...closures(scene), ...obstacles(scene), ...jams(scene)];
}

function closures({ state }: Scene): Problem[] {
  return state.traffic.closures.map(({ id, between, isFault }) => ({
    cause: causeOfLane(between),
    kind: "lane-blocked",
    text: `${capitalised(laneInWords(between))} is closed.`,
    advice: isFault ? "A simulated fault closes it. Clear that under Simulation." : "Open the lane once it is free.",
    remedies: isFault ? [] : [{ action: "open-lane", target: id }],
  }));
}

/** While the vehicle still stands before the obstacle, that is the vehicle's alarm. */
function obstacles({ model, state, now }: Scene): Problem[] {
  return state.robots.flatMap(({ id, watch: { obstacle, condition } }): Problem[] => {
    const isRecent = obstacle && now < obstacle.until && condition?.holdUp === undefined;
    const between = isRecent ? model.traffic?.floor.lanes.between(obstacle.lane) : undefined;
    if (!between) return [];
    const text = `${id} met an obstacle on ${laneInWords(between)}.`;
    const advice = "Remove it, or close the lane. Robots avoid the lane for five minutes, and then try it again.";
    return [{ cause: causeOfLane(between), kind: "lane-blocked", text, advice }];
  });
}

/** Where a lane is shut, that is the cause of a jam, and not the robot that happens to stand in front. */
function jams({ model, state }: Scene): Problem[] {
  const { traffic, robots } = state;
  if (traffic.blockage.causes.size > 0) return [];
  return [...traffic.jams].flatMap(([index, { blocker }]): Problem[] => {
    const [robot, itinerary] = [item(robots, index), traffic.itineraries[index]];
    if (blocker === undefined || !itinerary || isHeldOnCharger(item(robots, blocker))) return [];
    if (!robot.mission || reachedOn(itinerary, robot) < releasedOn(itinerary, robot)) return [];
    const id = model.robots.idAt(blocker);
    return [
      {
        cause: causeOfRobot(id),
        kind: "lane-blocked",
        text: `${robot.id} ${jamInWords(model, state, blocker).split(";")[0]}.`,
        advice: `Move ${id} out of the way by hand. If you take it off the lanes, clear it here.`,
        remedies: [{ action: "clear-robot", target: id }],
        robot: id,
        stops: [id],
        patience: PATIENCE_IN_A_JAM,
      },
    ];
  });
}
