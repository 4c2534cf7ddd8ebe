import { InputError, placedAt } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { quote } from "../support/wording.ts";
import { type Battery, DEFAULT_RESERVE, DEFAULT_THRESHOLDS, type Thresholds } from "./battery.ts";
import { checkUniqueIds } from "./fields.ts";
import type { TrafficModel } from "./floor/traffic-model.ts";
import type { Plant } from "./plant.ts";
import { type Roster, rosterOf } from "./roster.ts";
import type { NodeIndex, Spot, Ways } from "./ways/ways.ts";

/** What charging looks up. Chargers, robots and nodes go by their indices. */
export interface ChargingModel {
  readonly chargers: Roster;
  /** By charger. */
  readonly nodes: readonly number[];
  /** By robot, the chargers that it can get to from its parking place and back, the nearest first. */
  readonly usable: readonly (readonly number[])[];
  /** By robot, how many robots use the charger nearest to it, itself included. */
  readonly rivals: readonly number[];
  readonly hasSpeedLimits: boolean;
  readonly reserve: number;
  readonly thresholds: Thresholds;
}

interface Hall {
  readonly plant: Plant;
  readonly ways: readonly Ways[];
  readonly nodes: NodeIndex;
  readonly traffic: TrafficModel | undefined;
}

function hasBatteries({ robots }: Plant): boolean {
  return robots.some(({ battery }) => battery);
}

export function batteryOf({ plant, robots }: { plant: Plant; robots: Roster }, robot: string): Battery | undefined {
  return item(plant.robots, robots.indexOf(robot)).battery;
}

export function nodeOfCharger({ plant }: { plant: Plant }, charger: string): string | undefined {
  return plant.chargers?.find(({ id }) => id === charger)?.node;
}

/** The first that is listed there. */
export function chargerAt({ plant }: { plant: Plant }, { node, toward }: Spot): string | undefined {
  return toward === undefined ? plant.chargers?.find((charger) => charger.node === node)?.id : undefined;
}

/** Undefined for a plant without batteries. Throws an InputError where batteries and chargers do not fit the hall. */
export function chargingModelOf(hall: Hall): ChargingModel | undefined {
  const { plant } = hall;
  const { chargers = [], charging = {} } = plant;
  placedAt(["chargers"], () => checkUniqueIds(chargers));
  const nodes = chargers.map(({ node }, index) => hall.nodes.roster.indexOf(node, ["chargers", index, "node"]));
  const thresholds = thresholdsOf(plant);
  if (!hasBatteries(plant)) return undefined;
  const usable = plant.robots.map(({ battery }, robot) => (battery ? usableBy(hall, robot, nodes) : []));
  checkAllAreServed(hall, nodes, usable);
  const { reserve = DEFAULT_RESERVE } = charging;
  const users = nodes.map(() => 0);
  for (const charger of usable.flat()) users[charger] = item(users, charger) + 1;
  const rivals = usable.map(([nearest = -1]) => users[nearest] ?? 0);
  const hasSpeedLimits = plant.layout?.edges.some(({ maxSpeed }) => maxSpeed !== undefined) ?? false;
  return { chargers: rosterOf("charger", chargers), nodes, usable, rivals, hasSpeedLimits, reserve, thresholds };
}

function thresholdsOf({ charging }: Plant): Thresholds {
  const given = charging?.thresholds ?? {};
  const {
    critical = DEFAULT_THRESHOLDS.critical,
    sufficient = DEFAULT_THRESHOLDS.sufficient,
    good = DEFAULT_THRESHOLDS.good,
  } = given;
  if (critical < sufficient && sufficient <= good) return { critical, sufficient, good };
  const problem = `must rise from critical to sufficient to good, but are ${critical}, ${sufficient} and ${good}`;
  throw new InputError(problem, ["charging", "thresholds"]);
}

function usableBy({ ways, nodes, traffic }: Hall, robot: number, chargerNodes: readonly number[]): number[] {
  const home = item(nodes.waiting, robot);
  const metresTo = (charger: number) => item(item(ways, robot).to(item(chargerNodes, charger)), home);
  const isOpen = traffic && reachPastOtherHomes(traffic, robot);
  const leadsBack = (node: number) => (isOpen ? isOpen(node) : item(item(ways, robot).to(home), node) < Infinity);
  return [...chargerNodes.keys()]
    .filter((charger) => metresTo(charger) < Infinity && leadsBack(item(chargerNodes, charger)))
    .sort((first, second) => metresTo(first) - metresTo(second));
}

/** As for stations, a way must lead there and back while all other robots are parked. */
function reachPastOtherHomes({ floor, roads, homes }: TrafficModel, robot: number): (node: number) => boolean {
  const blocked = new Uint8Array(floor.lanes.ends.length);
  for (const [other, home] of homes.entries())
    if (other !== robot) for (const lane of floor.lanesBlockedBy([home])) blocked[lane] = 1;
  const [out, back] = (["exits", "entries"] as const).map((direction) =>
    item(roads, robot).reach(item(homes, robot), (lane) => !blocked[lane], direction),
  );
  return (node) => out?.[node] === 1 && back?.[node] === 1;
}

function checkAllAreServed(hall: Hall, nodes: readonly number[], usable: readonly (readonly number[])[]): void {
  const { plant, traffic } = hall;
  const past = traffic ? " while the other robots are parked" : "";
  const used = new Set(usable.flat());
  for (const [charger, node] of nodes.entries()) {
    const [name, path] = [quote(hall.nodes.roster.idAt(node)), ["chargers", charger, "node"]];
    if (traffic && nodes.indexOf(node) < charger)
      throw new InputError(`${name} has a charger already, and under traffic control only one robot fits there`, path);
    if (used.has(charger) || traffic?.homes.includes(node)) continue;
    throw new InputError(`cannot be reached: no robot with a battery has a way to ${name} and back${past}`, path);
  }
  const unserved = plant.robots.findIndex(({ battery }, robot) => battery && item(usable, robot).length === 0);
  if (nodes.length === 0 || unserved < 0) return;
  const isAnothers = nodes.some((node) => traffic?.homes.includes(node));
  const advice = isAnothers ? "; a charger on a robot's parking place serves that robot alone" : "";
  const problem = `${quote(item(plant.robots, unserved).id)} has no way to any charger and back${past}${advice}`;
  throw new InputError(problem, ["robots", unserved, "battery"]);
}
