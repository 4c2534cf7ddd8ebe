import { laneInWords } from "../dispatch/traffic/blockage.ts";
import type { Between } from "../model/floor/traffic-rules.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { landmarkOf, type Problem, type Scene, unchanged } from "./problem.ts";

export function causeOfLane(between: Between): string {
  return `lane ${between.toSorted().join(" ")}`;
}

function capitalised(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A lane by its nodes, and by what the hall's labels show. */
function laneWithLandmark(model: PlantModel, between: Between): string {
  return `${laneInWords(between)}${landmarkOf(model, between[0])}`;
}

export function laneProblems(scene: Scene, inherited: ReadonlySet<string>): Problem[] {
  return [...closures(scene), ...obstacles(scene), ...obstaclesFromBefore(scene, inherited)];
}

function closures({ model, state }: Scene): Problem[] {
  return state.traffic.closures.map(({ id, between, isFault }) => ({
    cause: causeOfLane(between),
    kind: "lane-blocked",
    text: `${capitalised(laneWithLandmark(model, between))} is closed.`,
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
    const text = `${id} met an obstacle on ${laneWithLandmark(model, between)}.`;
    const advice = "Remove it, or close the lane. Robots avoid the lane for five minutes, and then try it again.";
    return [{ cause: causeOfLane(between), kind: "lane-blocked", text, advice, lapsesAt: obstacle?.until }];
  });
}

function obstaclesFromBefore({ held, now }: Scene, inherited: ReadonlySet<string>): Problem[] {
  return [...held.values()]
    .filter(({ cause, lapsesAt = now }) => inherited.has(cause) && now < lapsesAt)
    .map(unchanged);
}
