import { costOf, cutAfter, leastCostOf } from "./plan.ts";
import { type Rest, SafeIntervalSearch } from "./safe-interval-search.ts";
import { type Scene, type Traveller, travellerOf } from "./scene.ts";
import type { Timetable } from "./timetable.ts";
import { mayRestAt } from "./way-home.ts";

/** One that makes room may make another do so, but not without end. */
const MOST_DISPLACED = 8;
/** A change must be better by more than rounding. */
const LEAST_GAIN = 1e-4;

/** A robot that is to be planned anew. */
export interface Replan {
  readonly robot: number;
  /** How many of its plan's stops stay as they are, with the way to them. */
  readonly stopsKept: number;
  readonly goalCount: number;
  readonly rest: Rest;
}

interface Terms {
  /** Where those rest that have to make room. Without it, none has to. */
  readonly restOfDisplaced?: (traveller: Traveller) => Rest;
  /** The new plans count only if they cost less in all than the old. */
  readonly mustGain?: boolean;
}

/** Replaces plans in a timetable, and only ever by plans that fit all the others. */
export class Replanner {
  readonly table: Timetable;
  readonly scene: Scene;
  /** The work that has been done, in labels of searches. */
  steps = 0;

  constructor(table: Timetable) {
    this.table = table;
    this.scene = table.scene;
  }

  /** Where a robot rests if nothing else is asked of it. */
  readonly usualRest = (traveller: Traveller): Rest => {
    const { restsAt, roads, home, charger } = traveller;
    if (charger !== undefined) return this.restAt(traveller, charger);
    if (restsAt === "home") return this.restAt(traveller, home);
    return this.restWhere(
      traveller,
      (node) => restsAt === "anywhere" || node === home || this.scene.isWaitingPlace(roads, node),
    );
  };

  restAt(traveller: Traveller, end: number): Rest {
    return { node: end, accepts: this.restWhere(traveller, (node) => node === end).accepts };
  }

  restWhere(traveller: Traveller, suits: (node: number) => boolean): Rest {
    return { accepts: (node) => suits(node) && mayRestAt(this.table, traveller, node) };
  }

  /** All that is not released yet. */
  whole(robot: number, goalCount: number, rest = this.usualRest(travellerOf(this.scene, robot))): Replan {
    return { robot, stopsKept: travellerOf(this.scene, robot).goalsReleased, goalCount, rest };
  }

  /** Only what follows its last stop. */
  tail(robot: number, rest: Rest): Replan {
    const { length } = this.table.planOf(robot).stops;
    return { robot, stopsKept: length, goalCount: length, rest };
  }

  /** Prioritised planning: each robot plans around those before it. Either all get new plans, or nothing changes. */
  replan(group: readonly Replan[], terms: Terms = {}): boolean {
    const mark = this.table.mark();
    if (this.#planInTurn(group, terms)) return true;
    this.table.rewind(mark);
    return false;
  }

  #planInTurn(group: readonly Replan[], { restOfDisplaced, mustGain }: Terms): boolean {
    const { table, scene } = this;
    /** The most that can yet be gained, were the robots that are left to meet nobody. */
    let gain = mustGain ? 0 : Infinity;
    const withdraw = (replan: Replan) => {
      const [traveller, plan] = [travellerOf(scene, replan.robot), table.planOf(replan.robot)];
      const leastCost = mustGain ? leastCostOf(scene, traveller, plan, replan.rest.node === traveller.home) : 0;
      if (mustGain) gain += costOf(scene, traveller, plan) - leastCost;
      table.set(replan.robot, cutAfter(plan, replan.stopsKept));
      return { replan, traveller, leastCost };
    };
    const waiting = group.map(withdraw);
    let displacedCount = 0;
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const { replan, traveller, leastCost } = next;
      const { robot, goalCount, rest } = replan;
      const mayDisplace = restOfDisplaced !== undefined && displacedCount < MOST_DISPLACED;
      const [stem, mostCost] = [table.planOf(robot), (leastCost + gain - LEAST_GAIN) / traveller.weight];
      const search = new SafeIntervalSearch(table, { traveller, stem, goalCount, rest, mayDisplace, mostCost });
      const plan = search.run();
      this.steps += search.steps + (plan?.links.length ?? 0);
      if (!plan) return false;
      table.set(robot, plan);
      if (mustGain) gain -= costOf(scene, traveller, plan) - leastCost;
      if (!mayDisplace) continue;
      for (const other of table.displacedBy(robot)) {
        displacedCount++;
        waiting.unshift(withdraw(this.tail(other, restOfDisplaced(travellerOf(scene, other)))));
      }
    }
    return gain > 0;
  }
}
