import { lanesOf } from "../../model/floor/lanes.ts";
import { type PlantModel, speedOf, waysOf } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { NONE, type Stretch } from "./leg.ts";

/** What the plant file says of driving along some nodes. */
export type Path = Pick<Stretch, "nominal" | "lanes" | "turns">;

/** A smaller change of heading is no turn. */
const LEAST_TURN = Math.PI / 6;

/** The nominal time is Infinity if the robot has no such way. `before` is the node that it came from without a halt. */
export function pathAlong(model: PlantModel, robot: string, nodes: readonly string[], before?: string): Path {
  const [ways, speed, { layout }] = [waysOf(model, robot), speedOf(model, robot), model];
  const seconds = nodes.slice(1).map((to, index) => (ways.edge(item(nodes, index), to) ?? Infinity) / speed);
  const nominal = seconds.reduce((sum, edge) => sum + edge, 0);
  if (!layout || nominal === Infinity) return { nominal, lanes: NONE, turns: 0 };
  const lanes = seconds.map((edge, index) => {
    return [lanesOf(layout).indexOf([item(nodes, index), item(nodes, index + 1)]), edge] as const;
  });
  const points = (before !== undefined && layout.nodes.has(before) ? [before, ...nodes] : nodes).map(layout.node);
  const turns = points.slice(2).reduce((sum, next, index) => {
    const [last, here] = [item(points, index), item(points, index + 1)];
    const [ax, ay, bx, by] = [here.x - last.x, here.y - last.y, next.x - here.x, next.y - here.y];
    const angle = Math.abs(Math.atan2(ax * by - ay * bx, ax * bx + ay * by));
    // Half of a right angle's cost is for slowing down at all.
    return angle < LEAST_TURN ? sum : sum + 0.5 + angle / Math.PI;
  }, 0);
  return { nominal, lanes, turns };
}

/** A spreadsheet may have rounded a log's times. */
const ROUNDING = { seconds: 0.5, share: 0.05 };

/** What was driven before a speed or a distance was edited says nothing of the plant as it is described now. */
export function isStillNominal(now: number, then = now): boolean {
  return now < Infinity && Math.abs(now - then) <= Math.min(ROUNDING.seconds, ROUNDING.share * now);
}
