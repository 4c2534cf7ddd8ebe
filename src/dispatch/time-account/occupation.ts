import { topOf } from "../../model/battery-status.ts";
import { canCarry } from "../../model/capability.ts";
import { placeOf, stepOf } from "../../model/mission.ts";
import { mayPick } from "../../model/order.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Activity, PlaceMeasure } from "../../model/time-use.ts";
import { budgetOf } from "../charging/budget.ts";
import { covers } from "../charging/long-orders.ts";
import type { DispatchState, Robot } from "../state.ts";
import { reachedOn, releasedOn } from "../traffic/position.ts";
import { causeOfWait } from "./traffic-waits.ts";

/** What a robot is doing at one moment, and the places that it uses or waits for. They share its seconds evenly. */
export interface Occupation {
  readonly activity: Activity;
  readonly measure?: PlaceMeasure;
  readonly places?: readonly string[];
  /** Under traffic control, the robot that it waits for. */
  readonly behind?: number;
}

const ORDERS_LOOKED_AT = 5;

const [LOADED, EMPTY, CHARGING, IDLE, STOPPED] = [
  { activity: "loaded" },
  { activity: "empty" },
  { activity: "charging" },
  { activity: "idle" },
  { activity: "stopped" },
] as const;

export function occupationOf(model: PlantModel, state: DispatchState, index: number, before?: Occupation): Occupation {
  const robot = state.robots[index] as Robot;
  const { mission, drive, watch } = robot;
  if (isStopped(robot)) return STOPPED;
  const place = mission && placeOf(stepOf(mission), mission.order);
  if (mission?.phase === "working" && place !== undefined)
    return { activity: "handling", measure: "station-use", places: [place] };
  const itinerary = state.traffic.itineraries[index];
  const stands = itinerary
    ? !drive || (reachedOn(itinerary, robot) >= releasedOn(itinerary, robot) && !drive.mayAct)
    : watch.queueing !== undefined || (mission ? mission.phase === "waiting" : !drive);
  if (!stands) return mission?.load === "loaded" ? LOADED : EMPTY;
  if (!mission) return withoutMission(model, state, index);
  if (stepOf(mission) === "pick" && !mayPick(mission.order, state.now)) return IDLE;
  if (itinerary) return { activity: "waiting", ...causeOfWait(model, state, index, before) };
  const { station = place } = watch.queueing ?? {};
  return station === undefined ? { activity: "waiting" } : waitingAt(model, station);
}

/** One that is out of service still finishes its trip. */
function isStopped({ fault, pausedAt, inService, mission, drive, cleared, watch }: Robot): boolean {
  if (fault !== undefined || pausedAt !== undefined || watch.isStuck || cleared) return true;
  return watch.condition?.contact === "missing" || (!inService && !mission && !drive);
}

function withoutMission(model: PlantModel, state: DispatchState, index: number): Occupation {
  const { robots, now } = state;
  const { charging, battery, booked, watch } = robots[index] as Robot;
  if (charging && charging.phase !== "driving" && battery && battery.charge < topOf(battery, now))
    return { activity: "charging", measure: "charger-use", places: [charging.charger] };
  if (model.charging && (watch.mustCharge || lacksChargeForWork(model, state, index))) {
    const { usable, chargers } = model.charging;
    if (charging && charging.phase !== "driving") return CHARGING;
    const places = charging ? [charging.charger] : (usable[index] ?? []).map((charger) => chargers.idAt(charger));
    return { activity: "charging", measure: "charger-wait", places };
  }
  return booked && mayPick(booked, now) ? waitingAt(model, booked.from) : IDLE;
}

/** It is not made to charge, but orders wait, and its battery covers none of the next that it could carry. */
function lacksChargeForWork(model: PlantModel, state: DispatchState, index: number): boolean {
  const robot = state.robots[index] as Robot;
  if (state.queue.size === 0 || !robot.battery || robot.booked) return false;
  const orders = state.queue.first(ORDERS_LOOKED_AT).filter((order) => canCarry(model, index, order));
  const budget = orders.length > 0 ? budgetOf({ model, state, now: state.now }, robot) : undefined;
  return budget !== undefined && !orders.some((order) => covers(budget, order));
}

/** Vehicles queue for a charger's node as they do for a station's. */
function waitingAt({ stations, loadingStations, charging }: PlantModel, place: string): Occupation {
  const isCharger = !stations.has(place) && !loadingStations.has(place) && charging?.chargers.has(place);
  return { activity: "waiting", measure: isCharger ? "charger-wait" : "station-wait", places: [place] };
}
