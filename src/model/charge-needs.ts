import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { type BatteryRates, FULL, ratesOf } from "./battery.ts";
import type { PlantModel } from "./plant-model.ts";
import type { Task } from "./step.ts";
import type { Ways } from "./ways/ways.ts";

/** What some work takes, on the plant file's times. */
export interface Effort {
  readonly metres: number;
  readonly seconds: number;
}

export function pointsFor({ perMetre, perSecond }: BatteryRates, { metres, seconds }: Effort): number {
  return metres === Infinity ? Infinity : perMetre * metres + perSecond * seconds;
}

export function together(...efforts: readonly Effort[]): Effort {
  let [metres, seconds] = [0, 0];
  for (const effort of efforts) [metres, seconds] = [metres + effort.metres, seconds + effort.seconds];
  return { metres, seconds };
}

/** Between two nodes, by their indices. */
export function effortOfWay(model: PlantModel, robot: number, start: number, end: number): Effort {
  const ways = item(model.ways, robot);
  const weighted = item(ways.to(end), start);
  const isExact = weighted === Infinity || !model.charging?.hasSpeedLimits;
  return {
    metres: isExact ? weighted : trueMetres(model, ways, start, end),
    seconds: weighted / item(model.plant.robots, robot).speed,
  };
}

const measured = new WeakMap<Ways, Map<number, number>>();

/** The ways count an edge with a speed limit as longer, but it takes no more charge. */
function trueMetres({ plainWays }: PlantModel, ways: Ways, start: number, end: number): number {
  const [known, key] = [measured.get(ways) ?? new Map<number, number>(), start * ways.nodes.ids.length + end];
  const measure = () => {
    const { nodes = [] } = ways.route({ node: ways.nodes.idAt(start) }, ways.nodes.idAt(end)) ?? {};
    return nodes.slice(1).reduce((sum, node, index) => sum + (plainWays.edge(item(nodes, index), node) ?? 0), 0);
  };
  const metres = known.get(key) ?? measure();
  measured.set(ways, known.set(key, metres));
  return metres;
}

/** From a node through the pick and the drop to where the robot is free again, which is `end`. */
export function effortOfTask(model: PlantModel, robot: number, start: number, { from, station }: Omit<Task, "at">) {
  const { nodes, nominal, returnsHome } = model;
  const [pick, drop] = [item(nodes.loading, from), item(nodes.stations, station)];
  const end = returnsHome ? item(nodes.waiting, robot) : drop;
  const { metres, seconds } = together(
    effortOfWay(model, robot, start, pick),
    effortOfWay(model, robot, pick, drop),
    effortOfWay(model, robot, drop, end),
  );
  return { metres, seconds: seconds + item(nominal.loadTime, from) + item(nominal.unloadTime, station), end };
}

/** The nodes of a robot's chargers. Without any, it must at least get back to its parking place. */
export function refugesOf({ charging, nodes }: PlantModel, robot: number): number[] {
  const usable = charging?.usable[robot] ?? [];
  return charging && usable.length > 0
    ? usable.map((charger) => item(charging.nodes, charger))
    : [item(nodes.waiting, robot)];
}

export function effortToNearest(model: PlantModel, robot: number, start: number, ends: readonly number[]): Effort {
  const efforts = ends.map((end) => effortOfWay(model, robot, start, end));
  return least(efforts, ({ metres }) => metres) ?? { metres: Infinity, seconds: Infinity };
}

/** The least that a task can take: from the best place for the robot to start, and on to the nearest charger. */
export function leastEffortOf(model: PlantModel, robot: number, task: Omit<Task, "at">): Effort {
  const refuges = refugesOf(model, robot);
  const efforts = refuges.map((start) => effortOfTask(model, robot, start, task));
  const best = least(efforts, ({ metres }) => metres) ?? item(efforts, 0);
  return together(best, effortToNearest(model, robot, best.end, refuges));
}

/** By the plant file, the points that a task takes beyond what a full battery has above the reserve. */
export function pointsShortFor(model: PlantModel, robot: number, task: Omit<Task, "at">): number {
  const { battery } = item(model.plant.robots, robot);
  if (!battery || !model.charging) return -Infinity;
  return pointsFor(ratesOf(battery), leastEffortOf(model, robot, task)) - (FULL - model.charging.reserve);
}
