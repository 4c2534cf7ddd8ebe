import { metresBetween } from "../model/floor/geometry.ts";
import type { Link } from "../model/floor/roads.ts";
import { item } from "../support/item.ts";
import { givesWay, isBlocked, nodeAt, restOf, standstillOf } from "./plan.ts";
import type { Replan, Replanner } from "./replanner.ts";
import type { Rest } from "./safe-interval-search.ts";
import { type Traveller, travellerOf } from "./scene.ts";
import { staticWay } from "./static-way.ts";
import { canAllGoHome, hasWayHome, passesNoOtherHome } from "./way-home.ts";

/**
 * For a robot that finds no route among the others' plans. Those that would stand in its way are moved first, each by
 * gentler means before harsher ones, and only if the robot then has its route.
 */
export class RoomMaker {
  readonly #replanner: Replanner;
  readonly #wanted: Replan;
  /** The resources along its way, in their sequence. */
  readonly #way: ReadonlySet<number>;

  constructor(replanner: Replanner, wanted: Replan) {
    this.#replanner = replanner;
    this.#wanted = wanted;
    this.#way = new Set(replanner.scene.floor.resourcesAlong(this.#wayOf(travellerOf(replanner.scene, wanted.robot))));
  }

  makeRoom(): boolean {
    const { table } = this.#replanner;
    const mark = table.mark();
    if (this.#moveAside() || this.#sendHome()) return true;
    table.rewind(mark);
    if (!canAllGoHome(table) && this.#pushAnywhere()) return true;
    table.rewind(mark);
    return false;
  }

  /** Once `makeRoom` has failed: the robot to name as the cause. */
  culprit(): number | undefined {
    return this.#chargingInTheWay() ?? this.blockers()[0];
  }

  /** A robot that has to charge, if room could be made by moving it. It need not stand on the way itself. */
  #chargingInTheWay(): number | undefined {
    const { table, scene } = this.#replanner;
    const charging = scene.travellers.flatMap((traveller) =>
      traveller?.isMovable && !givesWay(traveller, table.planOf(traveller.robot)) ? traveller.robot : [],
    );
    if (charging.length === 0) return undefined;
    const mark = table.mark();
    const moved = this.#sendHome(() => true) ? table.changesSince(mark) : undefined;
    table.rewind(mark);
    return this.blockers().find((robot) => charging.includes(robot)) ?? charging.find((robot) => moved?.has(robot));
  }

  /** The robots that will stand on its way for good, the first on the way first. */
  blockers(): number[] {
    const { table, scene } = this.#replanner;
    const standing = new Map<number, number>();
    for (const [robot, plan] of table.plans.entries()) {
      if (!plan || robot === this.#wanted.robot) continue;
      for (const resource of item(scene.floor.ofNode, standstillOf(scene, plan))) standing.set(resource, robot);
    }
    return [...new Set([...this.#way].flatMap((resource) => standing.get(resource) ?? []))];
  }

  /** Through its goals, past its charger and home. It leads past no other home if it can, since a robot at home is never moved aside. */
  #wayOf({ robot, roads, goals, home, charger, restsAt }: Traveller): number[] {
    const { table, scene } = this.#replanner;
    const plan = table.planOf(robot);
    const isOpen = ({ lane }: Link) => scene.laneFactors[lane] !== Infinity;
    const isClear = (link: Link) => isOpen(link) && passesNoOtherHome(scene, robot, link);
    const ends = goals.slice(this.#wanted.stopsKept, this.#wanted.goalCount).map(({ node }) => node);
    if (charger !== undefined) ends.push(charger);
    const nodes = [nodeAt(plan, plan.released)];
    for (const end of restsAt === "anywhere" ? ends : [...ends, home]) {
      const start = item(nodes, nodes.length - 1);
      const links = staticWay(roads, start, end, isClear) ?? staticWay(roads, start, end, isOpen) ?? [];
      for (const { node } of links) nodes.push(node);
    }
    return nodes;
  }

  #isOffTheWay(node: number): boolean {
    return !item(this.#replanner.scene.floor.ofNode, node).some((resource) => this.#way.has(resource));
  }

  #moveAside(): boolean {
    const replanner = this.#replanner;
    this.#moveBlockers((traveller) => {
      const usual = replanner.usualRest(traveller);
      const rest = { node: usual.node, accepts: (node: number) => this.#isOffTheWay(node) && usual.accepts(node) };
      return replanner.replan([this.#leaving(traveller.robot, rest)]);
    });
    return replanner.replan([this.#wanted]);
  }

  /** This cannot fail while no lane is blocked: see way-home.ts. The nearest go first, and no more than must. */
  #sendHome(mayMove = givesWay): boolean {
    const replanner = this.#replanner;
    const { table, scene } = replanner;
    const pointOf = (robot: number) => scene.floor.pointOf(restOf(table.planOf(robot)));
    const jam = pointOf(this.blockers()[0] ?? this.#wanted.robot);
    const nearestFirst = scene.travellers
      .filter((traveller): traveller is Traveller => traveller?.isMovable === true && traveller.restsAt !== "anywhere")
      .filter((traveller) => mayMove(traveller, table.planOf(traveller.robot)))
      .sort((first, second) => metresBetween(jam, pointOf(first.robot)) - metresBetween(jam, pointOf(second.robot)));
    const goesHome = (traveller: Traveller) => {
      const { robot, home } = traveller;
      const standstill = standstillOf(scene, table.planOf(robot));
      if (standstill === home || !hasWayHome(table, traveller, standstill)) return false;
      return replanner.replan([this.#leaving(robot, replanner.restAt(traveller, home))]);
    };
    for (let hasMoved = true; hasMoved; ) {
      hasMoved = false;
      for (const traveller of nearestFirst) {
        if (!goesHome(traveller)) continue;
        if (this.blockers().length === 0 && replanner.replan([this.#wanted])) return true;
        hasMoved = true;
      }
    }
    return replanner.replan([this.#wanted]);
  }

  /** Robots that were put down by hand may bar each other's way home, and then any node will do to step aside. */
  #pushAnywhere(): boolean {
    const replanner = this.#replanner;
    const restOfDisplaced = ({ robot }: Traveller): Rest => ({
      accepts: (node) => robot === this.#wanted.robot || this.#isOffTheWay(node),
    });
    this.#moveBlockers((traveller) => {
      const leaving = [this.#leaving(traveller.robot, restOfDisplaced(traveller))];
      return replanner.replan(leaving) || replanner.replan(leaving, { restOfDisplaced });
    });
    return replanner.replan([this.#wanted]);
  }

  /** One that has moved may have freed the way for another. */
  #moveBlockers(move: (traveller: Traveller) => boolean): void {
    const { scene, table } = this.#replanner;
    for (let left = this.blockers(), before = Infinity; left.length < before; left = this.blockers()) {
      before = left.length;
      for (const robot of left.toReversed())
        if (givesWay(travellerOf(scene, robot), table.planOf(robot))) move(travellerOf(scene, robot));
    }
  }

  /** A robot whose own way is blocked puts its goals off. Any other serves them first. */
  #leaving(robot: number, rest: Rest): Replan {
    const replanner = this.#replanner;
    const { table, scene } = replanner;
    return isBlocked(scene, table.planOf(robot))
      ? replanner.whole(robot, travellerOf(scene, robot).goalsReleased, rest)
      : replanner.tail(robot, rest);
  }
}
