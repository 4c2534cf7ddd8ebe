import { updatedDelay, withDelay } from "../estimation/delay-matrix.ts";
import { withOrder } from "../estimation/demand.ts";
import type { Factor } from "../estimation/factor.ts";
import { type Leg, observeLeg, observeNoise, type Speeds } from "../estimation/speeds.ts";
import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Roster } from "../model/roster.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import type { Draft } from "./draft.ts";
import type { NamedFactor } from "./messages.ts";

/** Sums of times in another sequence differ in their last digits, which is no delay. */
const ROUNDING = 1e-6;

export function learnFromOrder({ model, state }: Draft, order: Order): void {
  state.estimates = { ...state.estimates, demand: withOrder(state.estimates.demand, taskOf(model, order)) };
}

export function learnFromArrival(draft: Draft, robot: string, trip: RunningTrip): void {
  const out = trip.disturbed ? undefined : legOut(draft.model, robot, trip, trip.seenAt.arrived);
  if (out) updateSpeeds(draft, observeLeg(draft.model, draft.state.estimates.speeds, out));
}

export function learnFromReturn(draft: Draft, robot: string, trip: RunningTrip): void {
  if (trip.disturbed) return;
  const { model, state, now } = draft;
  updateDelay(draft, robot, trip);
  const [out, back] = [legOut(model, robot, trip, trip.seenAt.arrived), legBack(model, robot, trip, now)];
  if (!back) return;
  const speeds = observeLeg(model, state.estimates.speeds, back);
  updateSpeeds(draft, out ? observeNoise(speeds, out, back) : speeds);
}

function legOut(
  model: PlantModel,
  id: string,
  { order, seenAt }: RunningTrip,
  endedAt: number | undefined,
): Leg | undefined {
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

function legBack(model: PlantModel, id: string, { order, seenAt }: RunningTrip, endedAt: number): Leg | undefined {
  if (seenAt.unloaded === undefined) return undefined;
  const [robot, station] = [model.robots.indexOf(id), model.stations.indexOf(order.station)];
  return { robot, station, nominal: model.nominal.back(robot, station), measured: endedAt - seenAt.unloaded, endedAt };
}

function updateSpeeds({ model, state, changes }: Draft, speeds: Speeds): void {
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
  { order, predicted }: RunningTrip,
): void {
  if (!predicted) return;
  const { delays } = state.estimates;
  const [robot, station] = [model.robots.indexOf(id), model.stations.indexOf(order.station)];
  const lateness = now - predicted.corrected.returned;
  const innovation = Math.abs(lateness) < ROUNDING ? 0 : lateness;
  const seconds = updatedDelay(item(item(delays, robot), station), innovation, dispatcher.settings.alpha);
  state.estimates = { ...state.estimates, delays: withDelay(delays, robot, station, seconds) };
  changes.push({ type: "delay", robot: id, station: order.station, seconds });
}
