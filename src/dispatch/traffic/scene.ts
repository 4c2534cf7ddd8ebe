import { chancesOfPicks } from "../../estimation/demand.ts";
import { laneFactorAt } from "../../estimation/lanes.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import type { TrafficModel } from "../../model/floor/traffic-model.ts";
import { speedOf } from "../../model/plant-model.ts";
import { isHeldOnCharger, isUsable, restNodeOf } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { LikelyPick } from "../../traffic/coverage.ts";
import type { Plan } from "../../traffic/plan.ts";
import { type Goal, INDEFINITE, type Scene, type Traveller } from "../../traffic/scene.ts";
import { WaitingPlaces } from "../../traffic/waiting-places.ts";
import type { Draft } from "../draft.ts";
import { missionOn } from "../drives/progress.ts";
import type { Robot } from "../state.ts";
import { goalsOf, mayAct } from "./goals.ts";
import { SECONDS_OF_OBSTACLE } from "./obstacles.ts";
import { anchorOf, reachedOn, releasedOn } from "./position.ts";
import { type Itinerary, trafficOf } from "./state.ts";
import { expectationOf, expectedAt, learnedPace, presentPace } from "./timing.ts";

/** A robot that must go home is free only there. Any other will most likely get an order before it comes to rest. */
const REST_WEIGHT = { goingHome: 0.5, otherwise: 0.05 };
/** Under J1 all orders weigh alike, but one that has been under way this many typical trips counts double. */
const TRIPS_TO_DOUBLE_WEIGHT = 4;
const MOST_LIKELY_PICKS = 100;

/** The state of the dispatcher in the planner's terms. */
export function sceneOf(draft: Draft): { scene: Scene; plans: (Plan | undefined)[] } {
  const { model, state, now } = draft;
  const traffic = trafficOf(model);
  const asked = new Set(state.robots.map(({ watch }) => watch.tooCloseTo));
  const placed = state.robots.map((robot, index) => {
    const itinerary = state.traffic.itineraries[index];
    if (!itinerary) return undefined;
    const traveller = travellerOf(draft, robot, itinerary, asked.has(robot.id));
    return { traveller, plan: planOf(robot, itinerary, traveller) };
  });
  const scene = {
    now,
    floor: traffic.floor,
    travellers: placed.map((each) => each?.traveller),
    laneFactors: laneFactorsOf(draft),
    restWeight: model.returnsHome ? REST_WEIGHT.goingHome : REST_WEIGHT.otherwise,
    ...sceneryOf(traffic),
  };
  return { scene, plans: placed.map((each) => each?.plan) };
}

function travellerOf(draft: Draft, robot: Robot, itinerary: Itinerary, isAskedToLeave: boolean): Traveller {
  const { model, state, now } = draft;
  const { id, drive, inService, watch } = robot;
  const [index, { reach }] = [model.robots.indexOf(id), state.traffic.blockage];
  const [roads, home] = [item(trafficOf(model).roads, index), item(trafficOf(model).homes, index)];
  const expectation = expectationOf(draft, robot);
  const doneAt = watch.isStuck ? now + INDEFINITE : expectation ? expectedAt(expectation, now) : now;
  const wanted = goalsOf(model, robot);
  const goalsReleased = wanted.length > 0 && mayAct(robot) && missionOn(robot) && !drive?.isHalted ? 1 : 0;

  const goals: Goal[] = [];
  let end = anchorOf(itinerary, robot);
  for (const goal of wanted) {
    const isReleased = goals.length < goalsReleased;
    if (!isReleased && !watch.isStuck && !reach.leads(roads, end, goal.node)) break;
    goals.push(isReleased && expectation?.isAtWork ? { ...goal, earliest: 0, seconds: doneAt - now } : goal);
    end = goal.node;
  }
  const goesHome = model.returnsHome || !inService || (watch.isLowOnCharge && !robot.battery) || isAskedToLeave;
  const rest = robot.charging && !isAskedToLeave ? model.nodes.roster.indexOf(restNodeOf(model, robot)) : undefined;
  const charger = rest !== undefined && reach.leads(roads, end, rest) ? rest : undefined;
  const usualRest = !reach.leads(roads, end, home) ? "anywhere" : goesHome ? "home" : "waiting-place";
  const unableFor = watch.unableSince === undefined ? 0 : Math.max(1, now - watch.unableSince);
  return {
    robot: index,
    roads,
    home,
    goals,
    goalsReleased,
    nextNodeAt: drive || watch.isStuck ? doneAt : now + unableFor + 1,
    readyAt: watch.isStuck ? now + INDEFINITE : now + unableFor,
    presentSecondsPerMetre: presentPace(draft, robot) / speedOf(model, id),
    laterSecondsPerMetre: learnedPace(draft, robot) / speedOf(model, id),
    weight: weightOf(draft, robot),
    restsAt: charger === undefined ? usualRest : "charger",
    charger,
    staysPut: watch.sparesIdleDrives,
    mustCharge: isHeldOnCharger(robot),
    isMovable: !watch.isStuck,
    isAvailable: isUsable(robot) && !watch.condition?.isOnCharger,
  };
}

/** The weight grows with time, so that no robot is made to give way for ever. */
function weightOf({ model, dispatcher, now }: Draft, { mission }: Robot): number {
  if (!mission) return 1;
  const typicalTrip = typicalTripOf(model);
  if (dispatcher.settings.cost === "j2") return 1 + Math.max(0, now - mission.order.at) / typicalTrip;
  return 1 + (now - (mission.seenAt.sent ?? now)) / (TRIPS_TO_DOUBLE_WEIGHT * typicalTrip);
}

/** What is left of an itinerary, with those of its stops that the robot still wants. */
function planOf(robot: Robot, itinerary: Itinerary, { goals, goalsReleased }: Traveller): Plan {
  const [reached, released] = [reachedOn(itinerary, robot), releasedOn(itinerary, robot)];
  const { links, starts, ends, keys } = itinerary;
  const stops: number[] = [];
  for (const { key, node } of goals) {
    const visit = stops.length < goalsReleased ? released : (itinerary.stops[keys.indexOf(key)] ?? -1);
    if (visit < released || links[visit]?.node !== node) break;
    stops.push(visit - reached);
  }
  return {
    links: links.slice(reached),
    starts: starts.slice(reached),
    ends: ends.slice(reached),
    released: released - reached,
    stops,
    isCut: false,
  };
}

function laneFactorsOf({ model, state: { robots, traffic }, now }: Draft): Float64Array {
  const { floor } = trafficOf(model);
  const factors = new Float64Array(floor.lanes.ends.length).fill(1);
  traffic.lanes.forEachPair((lane, record) => {
    factors[lane] = laneFactorAt(record, now, typicalTripOf(model));
  });
  for (const {
    id,
    watch: { obstacle },
  } of robots) {
    if (!obstacle || now >= obstacle.until) continue;
    const metres = model.plainWays.edge(...floor.lanes.between(obstacle.lane)) || 1;
    factors[obstacle.lane] = item(factors, obstacle.lane) + (SECONDS_OF_OBSTACLE * speedOf(model, id)) / metres;
  }
  for (const lane of traffic.blockage.reach.shut) factors[lane] = Infinity;
  return factors;
}

const sceneries = new WeakMap<TrafficModel, Pick<Scene, "homeOwners" | "isWaitingPlace">>();

function sceneryOf(traffic: TrafficModel): Pick<Scene, "homeOwners" | "isWaitingPlace"> {
  const known = sceneries.get(traffic);
  if (known) return known;
  const homeOwners = new Int32Array(traffic.floor.resourceCount).fill(-1);
  for (const [robot, home] of traffic.homes.entries()) {
    for (const resource of item(traffic.floor.ofNode, home)) homeOwners[resource] = robot;
  }
  const scenery = { homeOwners, isWaitingPlace: new WaitingPlaces(traffic).has };
  sceneries.set(traffic, scenery);
  return scenery;
}

/** In a hall with very many loading stations, an even sample of them stands for the rest. */
export function likelyPicksOf({ model, state }: Draft): LikelyPick[] {
  const { loading } = model.nodes;
  const chances = chancesOfPicks(state.estimates.demand, loading.length);
  const stride = Math.ceil(loading.length / MOST_LIKELY_PICKS);
  const usual = chances.reduce((least, chance) => Math.min(least, chance));
  return loading.flatMap((node, place) => {
    const chance = item(chances, place) - usual + (place % stride === 0 ? stride * usual : 0);
    return chance > 0 ? { node, chance } : [];
  });
}
