import type { Link } from "../model/floor/roads.ts";
import { Queue } from "../support/queue.ts";
import { lastVisitOf, type Plan, readyAt } from "./plan.ts";
import { INDEFINITE, type Scene, secondsFor, secondsPerMetreOn, type Traveller, travellerOf } from "./scene.ts";

/** A robot that must have reached one of its visits before another may set off. */
export interface Predecessor {
  readonly robot: number;
  readonly visit: number;
}

export interface ForecastPlan extends Plan {
  /** By visit, those whom the move there waits for. */
  readonly predecessors: readonly (readonly Predecessor[] | undefined)[];
}

interface Progress {
  readonly traveller: Traveller;
  readonly planned: Plan;
  readonly plan: Plan & { starts: number[]; ends: number[]; predecessors: (Predecessor[] | undefined)[] };
}

/**
 * The planned times say only who passes each resource first. That order is an action dependency graph (Hönig et al.
 * 2019), and a max-plus system: a move starts at the latest of its predecessors' ends. This works out both the graph
 * and those times, on what is known now. Moves are taken as they were planned, so each comes after its predecessors.
 */
export function forecastPassing(scene: Scene, plans: readonly (Plan | undefined)[]): (ForecastPlan | undefined)[] {
  const holders = new Holders(scene);
  const robots = plans.map((planned, robot): Progress | undefined => {
    if (!planned) return undefined;
    const { links, released, stops } = planned;
    const plan = {
      links,
      starts: [scene.now],
      ends: [scene.now],
      released,
      stops,
      isCut: false,
      predecessors: [undefined],
    };
    const progress = { traveller: travellerOf(scene, robot), planned, plan };
    holders.take(scene.floor.ofNode[(links[0] as Link).node] as number[], robot, 1);
    while (plan.ends.length <= released) move(scene, holders, progress);
    return progress;
  });

  const [agenda, queued] = [new Queue(), [] as Progress[]];
  const queueNextMove = (progress: Progress | undefined) => {
    if (!progress || progress.plan.ends.length > lastVisitOf(progress.plan)) return;
    queued[agenda.push(progress.planned.starts[progress.plan.ends.length] as number, progress.traveller.robot)] =
      progress;
  };
  robots.forEach(queueNextMove);
  while (agenda.size > 0) {
    const progress = queued[agenda.pop()] as Progress;
    move(scene, holders, progress);
    queueNextMove(progress);
  }
  return robots.map((progress) => progress?.plan);
}

function move({ now, floor, laneFactors }: Scene, holders: Holders, { traveller, plan }: Progress): void {
  const [{ robot }, visit] = [traveller, plan.ends.length];
  const link = plan.links[visit] as Link;
  const [ofLane, ofNode] = [floor.ofLane[link.lane] as number[], floor.ofNode[link.node] as number[]];
  const [isReleased, factor] = [visit <= plan.released, laneFactors[link.lane] as number];
  let start = readyAt(traveller, plan, visit - 1);
  let predecessors: Predecessor[] | undefined;
  if (!isReleased) {
    if (factor === Infinity) start = Math.max(start, now + INDEFINITE);
    for (const resource of ofLane.length > 0 ? [...ofLane, ...ofNode] : ofNode) {
      const last = holders.lastOther(resource, robot);
      if (!last) continue;
      start = Math.max(start, holders.freeAt(resource));
      if (predecessors) predecessors.push(last);
      else predecessors = [last];
    }
  }
  const leg = visit > (plan.stops[0] ?? Infinity) ? 1 : 0;
  const seconds = secondsFor(link, secondsPerMetreOn(traveller, leg), factor === Infinity ? 1 : factor);
  const end = isReleased && visit === 1 ? traveller.nextNodeAt : start + seconds;
  plan.starts.push(start);
  plan.ends.push(end);
  plan.predecessors.push(predecessors);
  holders.take(ofLane, robot, visit);
  holders.free(ofLane, robot, end);
  holders.free(floor.ofNode[(plan.links[visit - 1] as Link).node] as number[], robot, end);
  holders.take(ofNode, robot, visit + 1);
}

/** The last robot so far in the line for each resource. */
class Holders {
  readonly #never: number;
  readonly #robots: Int32Array;
  readonly #freeingVisits: Int32Array;
  readonly #freeAt: Float64Array;

  constructor({ now, floor: { resourceCount } }: Scene) {
    this.#never = now + INDEFINITE;
    this.#robots = new Int32Array(resourceCount).fill(-1);
    this.#freeingVisits = new Int32Array(resourceCount);
    this.#freeAt = new Float64Array(resourceCount);
  }

  lastOther(resource: number, robot: number): Predecessor | undefined {
    const last = this.#robots[resource] as number;
    return last < 0 || last === robot ? undefined : { robot: last, visit: this.#freeingVisits[resource] as number };
  }

  freeAt(resource: number): number {
    return this.#freeAt[resource] as number;
  }

  take(resources: readonly number[], robot: number, freeingVisit: number): void {
    for (const resource of resources) {
      this.#robots[resource] = robot;
      this.#freeingVisits[resource] = freeingVisit;
      this.#freeAt[resource] = this.#never;
    }
  }

  free(resources: readonly number[], robot: number, time: number): void {
    for (const resource of resources) if (this.#robots[resource] === robot) this.#freeAt[resource] = time;
  }
}
