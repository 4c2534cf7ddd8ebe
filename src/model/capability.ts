import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { listOf, quote } from "../support/wording.ts";
import { FULL } from "./battery.ts";
import { leastEffortOf, pointsShortFor } from "./charge-needs.ts";
import type { PlantModel } from "./plant-model.ts";

const ROUNDING = 1e-6;

interface Needs {
  readonly from: string;
  readonly station: string;
  readonly load?: string | undefined;
  readonly onlyRobot?: string | undefined;
}

const typedEdges = new WeakMap<PlantModel, boolean>();

export function hasTypedEdges(model: PlantModel): boolean {
  const known = typedEdges.get(model) ?? model.plant.layout?.edges.some(({ types }) => types) ?? false;
  typedEdges.set(model, known);
  return known;
}

/** Whether a robot could ever carry an order, whatever state it is in. */
export function canCarry(model: PlantModel, robot: number, order: Needs): boolean {
  return isAllowed(model, robot, order) && takesLoad(model, robot, order) && hasWays(model, robot, order);
}

function isAllowed({ robots }: PlantModel, robot: number, { onlyRobot }: Needs): boolean {
  return onlyRobot === undefined || robots.idAt(robot) === onlyRobot;
}

function takesLoad({ plant }: PlantModel, robot: number, { load }: Needs): boolean {
  return load === undefined || (item(plant.robots, robot).carries?.includes(load) ?? true);
}

/** From its parking place and back, so that it is never stranded. */
function hasWays(model: PlantModel, robot: number, order: Needs): boolean {
  if (!hasTypedEdges(model)) return true;
  const { nominal, loadingStations, stations } = model;
  const [from, station] = [loadingStations.indexOf(order.from), stations.indexOf(order.station)];
  return nominal.approach(robot, from) + nominal.out(robot, from, station) + nominal.back(robot, station) < Infinity;
}

/** With the key of the order that is to blame. Undefined if some robot can. */
export function whyNoRobotCan(model: PlantModel, order: Needs): { key: keyof Needs; problem: string } | undefined {
  const { from, station, load, onlyRobot } = order;
  const allowed = [...model.robots.ids.keys()].filter((robot) => isAllowed(model, robot, order));
  if (allowed.length === 0) return { key: "onlyRobot", problem: `the plant has no robot ${quote(onlyRobot)}` };
  const carriers = allowed.filter((robot) => takesLoad(model, robot, order));
  if (carriers.length === 0) {
    const known = new Set(allowed.flatMap((robot) => item(model.plant.robots, robot).carries ?? []));
    const subject = onlyRobot === undefined ? "no robot carries" : `${onlyRobot} does not carry`;
    return { key: "load", problem: `${subject} ${quote(load)}, only ${listOf([...known])}` };
  }
  const routed = carriers.filter((robot) => hasWays(model, robot, order));
  if (routed.length > 0) return whyBeyondRange(model, order, routed);
  const names = listOf(carriers.map(model.robots.idAt));
  return { key: "station", problem: `the edges open to ${names} make no round trip by ${from} and ${station}` };
}

function whyBeyondRange(model: PlantModel, order: Needs, robots: readonly number[]) {
  if (!model.charging) return undefined;
  const task = { from: model.loadingStations.indexOf(order.from), station: model.stations.indexOf(order.station) };
  const shortOf = (robot: number) => pointsShortFor(model, robot, task);
  if (robots.some((robot) => shortOf(robot) <= ROUNDING)) return undefined;
  const [best = 0, { reserve, nodes }] = [least(robots, shortOf), model.charging];
  const way = `${Math.round(leastEffortOf(model, best, task).metres)} m from ${nodes.length > 0 ? "a charger" : "its parking place"} and back`;
  const needs = `${model.robots.idAt(best)} needs ${Math.ceil(shortOf(best) + FULL - reserve)}% of its battery for the ${way}`;
  const problem = `${order.from} to ${order.station} is beyond every robot's range: ${needs}, and keeps ${reserve}% in reserve`;
  return { key: "station" as const, problem };
}
