import { mayPick, type Order, taskOf } from "../../model/order.ts";
import { nodeInWords, type PlantModel } from "../../model/plant-model.ts";
import { isHeldOnCharger } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { standstillOf } from "../../traffic/plan.ts";
import { isIndefinite } from "../../traffic/scene.ts";
import { staticWay } from "../../traffic/static-way.ts";
import type { Dispatcher } from "../dispatcher.ts";
import type { DispatchState, Robot } from "../state.ts";
import { goalsOf } from "./goals.ts";
import { anchorOf, reachedOn, releasedOn } from "./position.ts";
import { awaitedVehicle, firstAhead, nextStopOn } from "./releasing.ts";
import { type Itinerary, trafficOf } from "./state.ts";

/** For a robot that stands and is not at work, in words that follow its name: "waits at n12 for R1, about 8 s". */
export function waitOf(dispatcher: Dispatcher, state: DispatchState, robot: Robot): string | undefined {
  const { model } = dispatcher;
  const itinerary = state.traffic.itineraries[model.robots.indexOf(robot.id)];
  if (!itinerary || robot.watch.isStuck || robot.drive?.mayAct || robot.pausedAt !== undefined) return undefined;
  const reached = reachedOn(itinerary, robot);
  if (reached < releasedOn(itinerary, robot)) return undefined;
  const unheard =
    itinerary.links.length > reached + 1 && robot.watch.wasHeard ? awaitedVehicle(dispatcher, state) : undefined;
  const what = unheard ? `${unheard.id} to say where it is` : awaited(model, state, robot, itinerary);
  const node = model.nodes.roster.idAt(item(itinerary.links, reached).node);
  return what && `waits at ${nodeInWords(model, node)} for ${what}`;
}

function awaited(model: PlantModel, state: DispatchState, robot: Robot, itinerary: Itinerary): string | undefined {
  const { traffic, now } = state;
  const [index, reached] = [model.robots.indexOf(robot.id), reachedOn(itinerary, robot)];
  const [stop, [goal]] = [nextStopOn(itinerary, robot), goalsOf(model, robot)];
  if (stop === reached) return robot.mission && !mayPick(robot.mission.order, now) ? "its booked time" : undefined;
  const blocker = traffic.jams.get(index)?.blocker;
  const cutOff = goal && whyNoWay(model, state, index, anchorOf(itinerary, robot), goal.node);
  const next = itinerary.links[reached + 1];
  const isBlocked = next ? isIndefinite(state, item(itinerary.ends, reached + 1)) : true;
  if (isBlocked && cutOff) return `a way to ${goal.place}: ${cutOff}`;
  if (isBlocked && blocker !== undefined) return `a way out: it ${jamInWords(model, state, blocker)}`;
  if (!next && robot.charging)
    return robot.charging.phase === "driving" ? `a way to ${robot.charging.charger}` : undefined;
  if (!next) return goal ? `a way to ${goal.place}` : robot.inService && !robot.mission ? "an order" : undefined;
  const shut = traffic.blockage.causes.get(next.lane);
  if (shut !== undefined) return `a way on: ${shut}`;
  const ahead = firstAhead(state, itinerary, reached + 1);
  if (!ahead) return undefined;
  const seconds = Math.max(1, Math.round(item(itinerary.starts, reached + 1) - now));
  return `${model.robots.idAt(ahead.robot)}, ${isBlocked ? "which is held up" : `about ${seconds} s`}`;
}

/** Words that follow the name of a robot that finds no route. */
export function jamInWords(model: PlantModel, state: DispatchState, blocker: number): string {
  const [id, node] = [model.robots.idAt(blocker), standstillNodeOf(model, state, blocker)];
  const where = node === undefined ? "" : ` at ${nodeInWords(model, node)}`;
  if (isHeldOnCharger(item(state.robots, blocker))) return `cannot get past ${id}${where} until that has charged`;
  return `cannot get past ${id}${where}, which cannot make room; move ${id} by hand`;
}

export function standstillNodeOf(model: PlantModel, { traffic, now }: DispatchState, robot: number) {
  const itinerary = traffic.itineraries[robot];
  return itinerary && model.nodes.roster.idAt(standstillOf({ now }, itinerary));
}

/** What blocks the shortest way between two nodes, if no other way is open. */
function whyNoWay(model: PlantModel, state: DispatchState, robot: number, start: number, end: number) {
  const lane = shutLaneBetween(model, state, robot, start, end);
  return lane === undefined ? undefined : state.traffic.blockage.causes.get(lane);
}

export function shutLaneBetween(
  model: PlantModel,
  { traffic }: DispatchState,
  robot: number,
  start: number,
  end: number,
) {
  const [{ reach, causes }, roads] = [traffic.blockage, item(trafficOf(model).roads, robot)];
  if (causes.size === 0 || reach.leads(roads, start, end)) return undefined;
  return staticWay(roads, start, end, () => true)?.findLast((link) => causes.has(link.lane))?.lane;
}

/** Why a robot cannot get to an order's pick and on to its drop for now, in words that follow "waiting for". */
export function whyOutOfReach(model: PlantModel, state: DispatchState, order: Order, robot: Robot): string | undefined {
  const index = model.robots.indexOf(robot.id);
  const itinerary = state.traffic.itineraries[index];
  if (!itinerary || state.traffic.blockage.causes.size === 0) return undefined;
  const { from, station } = taskOf(model, order);
  const [pick, drop] = [item(model.nodes.loading, from), item(model.nodes.stations, station)];
  const toPick = whyNoWay(model, state, index, anchorOf(itinerary, robot), pick);
  const cause = toPick ?? whyNoWay(model, state, index, pick, drop);
  return cause && `station ${toPick ? order.from : order.station}, which is cut off: ${cause}`;
}

/** The same if that holds for each of these robots that can drive. */
export function whySetAside(model: PlantModel, state: DispatchState, order: Order, robots: readonly Robot[]) {
  if (state.traffic.blockage.causes.size === 0) return undefined;
  let reason: string | undefined;
  for (const robot of robots) {
    if (robot.watch.isStuck || !state.traffic.itineraries[model.robots.indexOf(robot.id)]) continue;
    const own = whyOutOfReach(model, state, order, robot);
    if (own === undefined) return undefined;
    reason ??= own;
  }
  return reason;
}
