import { reachedOn, releasedOn } from "../dispatch/traffic/position.ts";
import { standstillNodeOf } from "../dispatch/traffic/waits.ts";
import { isHeldOnCharger } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { HoldUps } from "./hold-ups.ts";
import { causeOfRobot, landmarkOf, type Problem, type Scene } from "./problem.ts";

/** The plant's seconds. The planner tries again several times, and most jams clear. */
const PATIENCE_IN_A_JAM = 60;

/** Robots that wait for one another are one jam, which is put down to the robot that they all wait for. */
export function jamProblems(scene: Scene, stoppages: readonly Problem[]): Problem[] {
  const { model, state } = scene;
  const blockers = blockersIn(scene, new HoldUps(scene, stoppages));
  return [...blockers].flatMap(([index, blocker]): Problem[] => {
    if (blocker !== headOf(blocker, blockers)) return [];
    const [id, node] = [model.robots.idAt(blocker), standstillNodeOf(model, state, blocker)];
    const where = node === undefined ? "" : ` near ${node}${landmarkOf(model, node)}`;
    return [
      {
        cause: causeOfRobot(id),
        kind: "lane-blocked",
        text: `${model.robots.idAt(index)} cannot get past ${id}${where}, which cannot make room.`,
        advice: `Move ${id} out of the way by hand. If you take it off the lanes, clear it here.`,
        remedies: [{ action: "clear-robot", target: id }],
        robot: id,
        stops: [id],
        patience: PATIENCE_IN_A_JAM,
      },
    ];
  });
}

/** By robot, the one that it cannot get past. A wait that leads back to a dead robot or a shut lane is no new jam. */
function blockersIn({ model, state, held }: Scene, holdUps: HoldUps): Map<number, number> {
  const { traffic, robots } = state;
  const blockers = new Map<number, number>();
  for (const [index, robot] of robots.entries()) {
    const [blocker, itinerary] = [traffic.jams.get(index)?.blocker, traffic.itineraries[index]];
    if (blocker === undefined || !itinerary || isHeldOnCharger(item(robots, blocker))) continue;
    const stands = reachedOn(itinerary, robot) >= releasedOn(itinerary, robot);
    const isKnown = held.get(causeOfRobot(model.robots.idAt(blocker)))?.kind === "lane-blocked";
    if (stands && (isKnown || holdUps.ofRobot(robot) === undefined)) blockers.set(index, blocker);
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
