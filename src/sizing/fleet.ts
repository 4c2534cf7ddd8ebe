import { MOST_ROBOTS } from "../model/fleet.ts";
import type { Plant } from "../model/plant.ts";
import { completePlant } from "../model/plant-checks.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { counted, listOf, unknownName } from "../support/wording.ts";

type Robot = Plant["robots"][number];

/** The parts of a plant that differ from size to size. */
export type Variant = Pick<Plant, "robots" | "parkingPlaces" | "chargers">;

/** Robots of one kind differ at most in their names, their places and their charge at the start. */
function kindOf({ speed, type, carries, battery }: Robot): string {
  return JSON.stringify([speed, type, carries?.toSorted(), battery?.range, battery?.chargeTime, battery?.standby]);
}

export function kindsOf({ robots }: Plant): Robot[][] {
  const kinds = [...new Set(robots.map(kindOf))];
  return kinds.map((kind) => robots.filter((robot) => kindOf(robot) === kind));
}

/** The robots that a name stands for: those of an entry with a `count`, those like one robot, or those of a type. */
export function robotsNamed(plant: Plant, name: string | undefined): Robot[] {
  const kinds = kindsOf(plant);
  if (name === undefined) {
    if (kinds.length === 1) return item(kinds, 0);
    const choices = listOf(kinds.map((kind) => item(kind, 0).id));
    throw new InputError(`is needed, since the plant has ${kinds.length} kinds of robot; choose one of ${choices}`);
  }
  const byId = new Map(plant.robots.map((robot) => [robot.id, robot]));
  const entry: Robot[] = [];
  for (let robot = byId.get(`${name}1`); robot; robot = byId.get(`${name}${entry.length + 1}`)) {
    if (kindOf(robot) !== kindOf(entry[0] ?? robot)) break;
    entry.push(robot);
  }
  const like = kinds.find((kind) => kind.some(({ id }) => id === name));
  const ofType = kinds.filter(([first]) => first?.type === name);
  const named = like ?? (entry.length > 0 ? entry : ofType.length === 1 ? ofType[0] : undefined);
  if (!named) throw new InputError(unknownName("robot", name, [...byId.keys()]));
  return named;
}

/** The plant with more or fewer of some robots. The others stay as they are. */
export class VariedFleet {
  /** The robots that orders name must stay. */
  readonly least: number;
  readonly othersCount: number;
  /** Why there is no room for more, once that has been found. */
  noRoom: string | undefined;
  readonly #plant: Plant;
  /** The first n of them make the fleet of n. It grows as larger sizes are asked for. */
  readonly #members: Robot[];
  readonly #given: readonly Robot[];
  readonly #freePlaces: string[];
  #refusal: string | undefined;

  constructor({ plant, orders, faults }: Scenario, varied: readonly Robot[], chargers: number) {
    const kept = plant.chargers?.slice(0, chargers);
    this.#plant = { ...plant, callBoxes: [], ...(kept && { chargers: kept }) };
    const needed = new Set(Array.isArray(orders) ? orders.map(({ onlyRobot }) => onlyRobot) : []);
    const faulty = new Set(faults.map((fault) => ("robot" in fault ? fault.robot : undefined)));
    const rankOf = ({ id }: Robot) => (needed.has(id) ? 0 : faulty.has(id) ? 1 : 2);
    this.#given = varied;
    this.#members = varied.toSorted((first, second) => rankOf(first) - rankOf(second));
    this.least = Math.max(1, varied.filter(({ id }) => needed.has(id)).length);
    this.othersCount = plant.robots.length - varied.length;
    const taken = new Set(plant.robots.map(({ parking }) => parking));
    const hasCharger = (node: string) => Number(kept?.some((charger) => charger.node === node));
    this.#freePlaces = [...new Set(plant.parkingPlaces)]
      .filter((node) => !taken.has(node))
      .sort((first, second) => hasCharger(first) - hasCharger(second));
  }

  /** The size that is asked for, or the greatest that there is room for. */
  roomFor(size: number): number {
    const wanted = Math.min(size, MOST_ROBOTS - this.othersCount);
    // Each check goes through the whole hall, so robots are added one by one only if some place does not fit.
    if (!this.#add(wanted - this.#members.length)) {
      while (this.#members.length < wanted && this.#freePlaces.length > 0) if (!this.#add(1)) this.#freePlaces.shift();
    }
    if (this.#members.length >= size) return size;
    const refused = this.#refusal === undefined ? "" : `, as its other places do not fit (${this.#refusal})`;
    this.noRoom =
      this.#members.length === wanted
        ? `A plant has at most ${counted(MOST_ROBOTS, "robot")}.`
        : `The plant has parking places for only ${this.#members.length} of these robots${refused}. To try more, list more nodes under parkingPlaces.`;
    return this.#members.length;
  }

  membersOf(size: number): string[] {
    return this.#members.slice(0, size).map(({ id }) => id);
  }

  variantOf(size: number): Variant {
    return this.#variantWith(this.#members.slice(0, size));
  }

  /** The place of a robot that is left out is free for the others. */
  #variantWith(members: readonly Robot[]): Variant {
    const { robots, parkingPlaces, chargers } = this.#plant;
    const absent = this.#given.filter((robot) => !members.includes(robot));
    const freed = absent.flatMap(({ parking }) => parking ?? []);
    return {
      robots: [...new Set([...robots, ...members])].filter((robot) => !absent.includes(robot)),
      parkingPlaces: parkingPlaces && [...new Set([...parkingPlaces, ...freed])],
      chargers,
    };
  }

  #add(count: number): boolean {
    if (count <= 0) return true;
    const [members, places] = [[...this.#members], [...this.#freePlaces]];
    const ids = new Set([...this.#plant.robots, ...members].map(({ id }) => id));
    for (let added = 0; added < count; added++) {
      const { vda5050: _, ...model } = item(this.#given, members.length % this.#given.length);
      const needsPlace = model.parking !== undefined || this.#plant.traffic !== undefined;
      if (needsPlace && places.length === 0) return false;
      const id = freeId(model.id, members.length + 1, ids);
      ids.add(id);
      members.push({ ...model, id, ...(needsPlace && { parking: places.shift() }) });
    }
    try {
      completePlant({ ...this.#plant, ...this.#variantWith(members) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (count === 1) this.#refusal = error.problem;
      return false;
    }
    this.#members.push(...members.slice(this.#members.length));
    this.#freePlaces.splice(0, this.#freePlaces.length - places.length);
    return true;
  }
}

function freeId(like: string, number: number, taken: ReadonlySet<string>): string {
  const id = `${like.replace(/\d+$/, "")}${number}`;
  return taken.has(id) ? freeId(like, number + 1, taken) : id;
}

export function scenarioWith(scenario: Scenario, variant: Variant): Scenario {
  const ids = new Set(variant.robots.map(({ id }) => id));
  const faults = scenario.faults.filter((fault) => !("robot" in fault) || ids.has(fault.robot));
  return { ...scenario, plant: { ...scenario.plant, ...variant, callBoxes: [] }, faults };
}
