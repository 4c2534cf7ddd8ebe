import { updatedDelay, withDelay } from "../estimation/delay-matrix.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import type { Draft } from "./draft.ts";

/** Sums of times in another sequence differ in their last digits, which is no delay. */
const ROUNDING = 1e-6;

export function learnFromReturn(draft: Draft, robotId: string, { order, predicted, disturbed }: RunningTrip): void {
  if (disturbed || !predicted) return;
  const { model, state, dispatcher, now } = draft;
  const { delays } = state.estimates;
  const robot = model.robots.indexOf(robotId);
  const station = model.stations.indexOf(order.station);
  const lateness = now - predicted.corrected.returned;
  const innovation = Math.abs(lateness) < ROUNDING ? 0 : lateness;
  const seconds = updatedDelay(item(item(delays, robot), station), innovation, dispatcher.settings.alpha);
  state.estimates = { ...state.estimates, delays: withDelay(delays, robot, station, seconds) };
  draft.changes.push({ type: "delay", robot: robotId, station: order.station, seconds });
}
