import { seededRandom } from "../support/random.ts";
import { type LikelyPick, spreadIdleRobots } from "./coverage.ts";
import { RoomMaker } from "./making-room.ts";
import { improvePlans } from "./neighbourhood-search.ts";
import { type ForecastPlan, forecastPassing } from "./passing-order.ts";
import { isBlocked, lastVisitOf, type Plan, restOf } from "./plan.ts";
import { Replanner } from "./replanner.ts";
import type { Scene, Traveller } from "./scene.ts";
import { Timetable } from "./timetable.ts";

export interface RoundRequest {
  /** Counts the rounds, and seeds this one's chance. */
  readonly number: number;
  /** Robots whose plans were made for work that they no longer have. */
  readonly outdated: ReadonlySet<number>;
  /** Robots that have lately found no route, and are not to be tried again yet. */
  readonly postponed: ReadonlySet<number>;
  /** The work that may go into better plans. Counting steps and not time makes a run repeat exactly. */
  readonly steps: number;
  /** Without it, idle robots stay where they are. */
  readonly likelyPicks: readonly LikelyPick[] | undefined;
  /** The baseline for what switching gains: a robot with a route to its goals keeps it, and its place in each line. */
  readonly keepsFirstOrder: boolean;
}

export interface Round {
  readonly plans: readonly (ForecastPlan | undefined)[];
  /** Those of the outdated that have kept their plans. */
  readonly outdated: ReadonlySet<number>;
  /** False if the plans have only been timed anew. */
  readonly hasChanged: boolean;
  /** Each robot that needs a route and found none, with the first robot in its way. */
  readonly jams: ReadonlyMap<number, number | undefined>;
}

/** Brings the plans up to the present, gives a route to each robot that needs one, and improves on the whole. */
export function planRound(scene: Scene, planned: readonly (Plan | undefined)[], request: RoundRequest): Round {
  const forecast = forecastPassing(scene, planned);
  const table = new Timetable(scene, forecast);
  const replanner = new Replanner(table);
  const outdated = new Set(request.outdated);
  const jams = routeTheNeedy(replanner, request, outdated);
  parkTheCutOff(replanner);
  if (request.likelyPicks) spreadIdleRobots(replanner, request.likelyPicks, request.number);
  if (!request.keepsFirstOrder) improvePlans(replanner, seededRandom(request.number), replanner.steps + request.steps);
  const hasChanged = table.mark() > 0;
  return { plans: hasChanged ? forecastPassing(scene, table.plans) : forecast, outdated, hasChanged, jams };
}

/** An idle robot that cannot get home goes to another waiting place, if it can get to one. */
function parkTheCutOff(replanner: Replanner): void {
  const { table, scene } = replanner;
  for (const traveller of scene.travellers) {
    if (traveller?.restsAt !== "anywhere" || !traveller.isMovable || traveller.goals.length > 0) continue;
    const isWaitingPlace = (node: number) => scene.isWaitingPlace(traveller.roads, node);
    if (isWaitingPlace(restOf(table.planOf(traveller.robot)))) continue;
    replanner.replan([replanner.whole(traveller.robot, 0, replanner.restWhere(traveller, isWaitingPlace))]);
  }
}

function routeTheNeedy(
  replanner: Replanner,
  request: RoundRequest,
  outdated: Set<number>,
): Map<number, number | undefined> {
  const { table, scene } = replanner;
  const findNeedy = () =>
    scene.travellers
      .filter((traveller): traveller is Traveller => traveller?.isMovable === true)
      .filter((traveller) => outdated.has(traveller.robot) || needsRoute(table, traveller, request))
      .filter(({ robot }) => !request.postponed.has(robot))
      .sort((first, second) => second.weight - first.weight);
  const wantedBy = ({ robot, goals }: Traveller) => replanner.whole(robot, goals.length);

  // In a line of robots behind a blocked lane, each that turns away frees the one before it.
  let needy = findNeedy();
  for (let before = Infinity; needy.length > 0 && needy.length < before; needy = findNeedy()) {
    before = needy.length;
    for (const traveller of needy) {
      const wanted = [wantedBy(traveller)];
      if (replanner.replan(wanted, { restOfDisplaced: replanner.usualRest }) || replanner.replan(wanted))
        outdated.delete(traveller.robot);
    }
  }
  const jams = new Map<number, number | undefined>();
  const lacksRoute = (traveller: Traveller) => needsRoute(table, traveller, request);
  for (const traveller of needy) {
    if (!lacksRoute(traveller)) continue;
    const roomMaker = new RoomMaker(replanner, wantedBy(traveller));
    if (!roomMaker.makeRoom()) jams.set(traveller.robot, roomMaker.culprit());
  }
  const stillNeedy = new Set(
    findNeedy()
      .filter(lacksRoute)
      .map(({ robot }) => robot),
  );
  return new Map([...stillNeedy].map((robot) => [robot, jams.get(robot)]));
}

function needsRoute(table: Timetable, traveller: Traveller, { keepsFirstOrder }: RoundRequest): boolean {
  const { robot, roads, goals, home, charger, restsAt } = traveller;
  const plan = table.planOf(robot);
  if (plan.stops.length < goals.length || table.restsInTheWay(robot)) return true;
  if (isBlocked(table.scene, plan) && plan.released < lastVisitOf(plan)) return !keepsFirstOrder;
  const rest = restOf(plan);
  if (charger !== undefined) return rest !== charger;
  return rest !== home && restsAt !== "anywhere" && (restsAt === "home" || !table.scene.isWaitingPlace(roads, rest));
}
