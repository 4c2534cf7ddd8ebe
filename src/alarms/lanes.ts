import { laneInWords } from "../dispatch/traffic/blockage.ts";
import { goalsOf } from "../dispatch/traffic/goals.ts";
import { anchorOf, reachedOn, releasedOn } from "../dispatch/traffic/position.ts";
import { jamInWords, shutLaneBetween } from "../dispatch/traffic/waits.ts";
import type { Between } from "../model/floor/traffic-rules.ts";
import { isHeldOnCharger } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { causeOfRobot, landmarkOf, type Problem, type Scene } from "./problem.ts";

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

/** While the vehicle stands before it, that is the vehicle's alarm. With no way round, it is gone once that drives on. */
function obstacles({ model, state, now }: Scene): Problem[] {
  return state.robots.flatMap(({ id, watch: { obstacle, condition } }): Problem[] => {
    const isRecent = obstacle?.hasWayRound && now < obstacle.until && condition?.holdUp === undefined;
    const between = isRecent ? model.traffic?.floor.lanes.between(obstacle.lane) : undefined;
    if (!between) return [];
    const text = `${id} met an obstacle on ${laneInWords(between)}${landmarkOf(model, between[0])}.`;
    const advice = "Remove it, or close the lane. Robots avoid the lane for five minutes, and then try it again.";
    return [{ cause: causeOfLane(between), kind: "lane-blocked", text, advice }];
  });
}

/** Robots that wait for one another are one jam, which is put down to the robot that they all wait for. */
function jams(scene: Scene): Problem[] {
  const { model, state } = scene;
  const blockers = blockersIn(scene);
  return [...blockers].flatMap(([index, blocker]): Problem[] => {
    if (blocker !== headOf(blocker, blockers)) return [];
    const id = model.robots.idAt(blocker);
    return [
      {
        cause: causeOfRobot(id),
        kind: "lane-blocked",
        text: `${model.robots.idAt(index)} ${jamInWords(model, state, blocker).replace(`; move ${id} by hand`, "")}.`,
        advice: `Move ${id} out of the way by hand. If you take it off the lanes, clear it here.`,
        remedies: [{ action: "clear-robot", target: id }],
        robot: id,
        stops: [id],
        patience: PATIENCE_IN_A_JAM,
      },
    ];
  });
}

/** By robot, the one that it cannot get past. A dead robot, or a closed lane that cuts one off, is the cause instead. */
function blockersIn({ model, state }: Scene): Map<number, number> {
  const { traffic, robots } = state;
  const blockers = new Map<number, number>();
  if (traffic.blockage.robots.size > 0) return blockers;
  const isCutOff = (index: number) => {
    const [robot, itinerary] = [item(robots, index), traffic.itineraries[index]];
    const [goal] = goalsOf(model, robot);
    return (
      goal && itinerary && shutLaneBetween(model, state, index, anchorOf(itinerary, robot), goal.node) !== undefined
    );
  };
  for (const [index, robot] of robots.entries()) {
    const [blocker, itinerary] = [traffic.jams.get(index)?.blocker, traffic.itineraries[index]];
    if (blocker === undefined || !itinerary || isHeldOnCharger(item(robots, blocker))) continue;
    const stands = reachedOn(itinerary, robot) >= releasedOn(itinerary, robot);
    if (stands && !isCutOff(index) && !isCutOff(blocker)) blockers.set(index, blocker);
  }
  return blockers;
}

/** The robot at the end of a chain of blockers. Of a circle, it is the last in the plant file. */
function headOf(start: number, blockers: ReadonlyMap<number, number>): number {
  const chain = [start];
  for (let next = blockers.get(start); next !== undefined; next = blockers.get(next)) {
    if (chain.includes(next)) return Math.max(...chain.slice(chain.indexOf(next)));
    chain.push(next);
  }
  return item(chain, chain.length - 1);
}
