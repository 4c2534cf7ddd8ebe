import { updatedDelay, withDelay } from "../estimation/delay-matrix.ts";
import { pastOrder, withOrder } from "../estimation/demand.ts";
import { expectedFactor, type Factor } from "../estimation/factor.ts";
import { type Leg, observeLeg, observeNoise, observeRobot, type Speeds, typicalTripOf } from "../estimation/speeds.ts";
import type { Mission } from "../model/mission.ts";
import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Roster } from "../model/roster.ts";
import { item } from "../support/item.ts";
import type { Draft } from "./draft.ts";
import type { NamedFactor } from "./messages.ts";

/** Sums of times in another sequence differ in their last digits, which is no delay. */
const ROUNDING = 1e-6;

export function learnFromOrder({ model, state }: Draft, order: Order): void {
  state.estimates = { ...state.estimates, demand: withOrder(state.estimates.demand, pastOrder(model, order)) };
}

/** The way to a pick leads to no station's route, so it tells only of the robot. */
export function learnFromApproach(draft: Draft, id: string, mission: Mission): void {
  const leg = mission.disturbed ? undefined : legToPick(draft, id, mission);
  if (leg) updateSpeeds(draft, observeRobot(draft.model, draft.state.estimates.speeds, leg));
}

export function learnFromArrival(draft: Draft, robot: string, mission: Mission): void {
  const out = mission.disturbed ? undefined : legOut(draft.model, robot, mission);
  if (out) updateSpeeds(draft, observeLeg(draft.model, draft.state.estimates.speeds, out));
}

export function learnFromTrip(draft: Draft, robot: string, mission: Mission): void {
  if (mission.disturbed) return;
  const { model, state, now } = draft;
  updateDelay(draft, robot, mission);
  const [out, back] = [legOut(model, robot, mission), legBack(model, robot, mission, now)];
  const speeds = back ? observeLeg(model, state.estimates.speeds, back) : state.estimates.speeds;
  const empty = back ?? (out && likeRouteOf(draft, out, legToPick(draft, robot, mission)));
  updateSpeeds(draft, out && empty ? observeNoise(speeds, out, empty) : speeds);
}

function legToPick({ model, now }: Draft, id: string, { approach }: Mission): Omit<Leg, "station"> | undefined {
  if (approach?.measured === undefined) return undefined;
  return { robot: model.robots.indexOf(id), nominal: approach.nominal, measured: approach.measured, endedAt: now };
}

/** A leg as it would have been on another's route, so that a slow route is not taken for noise. */
function likeRouteOf(
  { model, state, now }: Draft,
  { station }: Leg,
  leg: Omit<Leg, "station"> | undefined,
): Leg | undefined {
  const factor = expectedFactor(item(state.estimates.speeds.routes, station), now, typicalTripOf(model));
  return leg && { ...leg, station, measured: leg.measured * factor };
}

function legOut(model: PlantModel, id: string, { order, seenAt }: Mission): Leg | undefined {
  const endedAt = seenAt.arrived;
  if (seenAt.loaded === undefined || endedAt === undefined) return undefined;
  const [robot, { from, station }] = [model.robots.indexOf(id), taskOf(model, order)];
  return {
    robot,
    station,
    nominal: model.nominal.out(robot, from, station),
    measured: endedAt - seenAt.loaded,
    endedAt,
  };
}

function legBack(model: PlantModel, id: string, { order, seenAt }: Mission, endedAt: number): Leg | undefined {
  if (seenAt.unloaded === undefined) return undefined;
  const [robot, station] = [model.robots.indexOf(id), model.stations.indexOf(order.station)];
  return { robot, station, nominal: model.nominal.back(robot, station), measured: endedAt - seenAt.unloaded, endedAt };
}

function updateSpeeds({ model, state, changes }: Draft, speeds: Speeds): void {
  if (speeds === state.estimates.speeds) return;
  const record = (of: NamedFactor["of"], roster: Roster, before: readonly Factor[], after: readonly Factor[]) =>
    after.forEach((factor, index) => {
      if (factor !== before[index]) changes.push({ type: "factor", of, id: roster.idAt(index), factor });
    });
  record("robot", model.robots, state.estimates.speeds.robots, speeds.robots);
  record("route", model.stations, state.estimates.speeds.routes, speeds.routes);
  state.estimates = { ...state.estimates, speeds };
}

function updateDelay(
  { model, state, dispatcher, now, changes }: Draft,
  id: string,
  { order, predicted }: Mission,
): void {
  if (!predicted) return;
  const { delays } = state.estimates;
  const [robot, station] = [model.robots.indexOf(id), model.stations.indexOf(order.station)];
  const lateness = now - predicted.corrected[model.returnsHome ? "returned" : "delivered"];
  const innovation = Math.abs(lateness) < ROUNDING ? 0 : lateness;
  const seconds = updatedDelay(item(item(delays, robot), station), innovation, dispatcher.settings.alpha);
  state.estimates = { ...state.estimates, delays: withDelay(delays, robot, station, seconds) };
  changes.push({ type: "delay", robot: id, station: order.station, seconds });
}
