import { withDelay } from "../estimation/delay-matrix.ts";
import { pastOrder } from "../estimation/demand.ts";
import { type Estimates, noEstimates } from "../estimation/estimates.ts";
import { UNSEEN } from "../estimation/factor.ts";
import type { CallBox } from "../model/call-box.ts";
import { tripOf } from "../model/mission.ts";
import type { AcceptedOrder, Order } from "../model/order.ts";
import { nodeOfPlace, type PlantModel } from "../model/plant-model.ts";
import type { Roster } from "../model/roster.ts";
import { restoredBattery } from "./charging/recovery.ts";
import { checkSuitsPolicy, type Dispatcher } from "./dispatcher.ts";
import { Draft } from "./draft.ts";
import type { Change, NamedFactor, TripReport } from "./messages.ts";
import { hindrancesOfPause } from "./pausing.ts";
import { failOrder, missingPlace, settleRemovedRobot, settleRobot, whyImpossible } from "./plant-edits.ts";
import { outlineOf, type PlantOutline, retimedSince } from "./plant-outline.ts";
import { file } from "./queueing.ts";
import {
  type CallBoxStatus,
  type DispatchState,
  idleBox,
  idleRobot,
  initialState,
  orderInHand,
  type Robot,
} from "./state.ts";
import type { SavedTraffic } from "./traffic/records.ts";
import { recoverTraffic } from "./traffic/recovery.ts";
import { applyTripReport, sendTrip } from "./whole-trips.ts";

/** A robot as it is stored. */
export interface SavedRobot extends Omit<Robot, "trip" | "expected" | "watch"> {
  /** From format 1, which stored places and not nodes: where it was last, if not at home. */
  readonly lastPlace?: string | undefined;
  /** From format 1, whose adapter for vehicles stored what it had seen before the core did. */
  readonly unrecorded?: readonly TripReport[] | undefined;
}

export function savedRobot({ trip: _trip, expected: _expected, watch: _watch, ...saved }: Robot): SavedRobot {
  return saved;
}

/** The latest of each recorded change, without the closed orders and finished trips. */
export interface SavedState {
  readonly now: number;
  readonly ordersAccepted: number;
  readonly tripsStarted: number;
  readonly queued: readonly AcceptedOrder[];
  readonly robots: readonly SavedRobot[];
  readonly callBoxes: readonly CallBoxStatus[];
  readonly noise: number | undefined;
  readonly factors: readonly NamedFactor[];
  /** Oldest first, closed ones too. */
  readonly latestOrders: readonly Order[];
  /** The plant on which all this was recorded, where that is known. */
  readonly plant?: PlantOutline | undefined;
  readonly traffic: SavedTraffic;
  readonly delays: readonly { readonly robot: string; readonly station: string; readonly seconds: number }[];
}

/** The plant may have been edited since; the changes that this calls for must be recorded before anything else. */
export function recover(dispatcher: Dispatcher, saved: SavedState) {
  const { model } = dispatcher;
  for (const order of saved.queued) checkSuitsPolicy(dispatcher, order);
  const { forgotten, ...learned } = withoutRetimed(model, saved);
  const robots = saved.robots.map((robot) => restoredRobot(model, robot));
  const draft = new Draft(dispatcher, stateOf(dispatcher, { ...saved, ...learned }, robots), saved.now);
  const open = new Set(
    [...saved.queued, ...robots.flatMap((robot) => [robot.booked, orderInHand(robot)])].map((order) => order?.id),
  );
  const verdicts = saved.queued.map((order) => ({ order, impossible: whyImpossible(model, order) }));
  // All are filed first, so that an order which fails takes its followers with it.
  for (const { order, impossible } of verdicts) {
    if (impossible === undefined) file(draft, order, order.after !== undefined && open.has(order.after));
  }
  for (const { order, impossible } of verdicts) if (impossible !== undefined) failOrder(draft, order, impossible);
  for (const { id, mission, unrecorded, lastPlace } of saved.robots) {
    if (!model.robots.has(id) || !(unrecorded ?? lastPlace)) continue;
    draft.updateMission(id, { disturbed: true }, "stored");
    if (mission && !missingPlace(model, mission.order))
      for (const report of unrecorded ?? []) applyTripReport(draft, report);
  }
  for (const robot of robots) {
    if (model.robots.has(robot.id)) settleRobot(draft, robot.id);
    else settleRemovedRobot(draft, robot);
  }
  recoverTraffic(draft, saved.traffic);
  const state: DispatchState = draft.state;
  return { state, changes: [...draft.allChanges(), ...forgotten], warnings: draft.warnings };
}

/** Each link reports its hindrances afresh, and one that is gone could never lift them. */
function restoredRobot(model: PlantModel, { lastPlace = "", unrecorded: _, ...saved }: SavedRobot): Robot {
  const isKnown = model.stations.has(lastPlace) || model.loadingStations.has(lastPlace);
  const spot = isKnown ? { node: nodeOfPlace(model, lastPlace) } : saved.spot;
  const trip = saved.mission && tripOf(saved.mission);
  return { ...saved, ...restoredBattery(model, saved), spot, trip, hindrances: hindrancesOfPause(saved), watch: {} };
}

/** Nobody measured while the dispatcher was down, so these trips teach nothing about speed. */
export function resumeMissions(draft: Draft): void {
  const sinceOf = ({ mission }: Robot) => mission?.since ?? draft.now;
  for (const { id } of draft.state.robots.toSorted((first, second) => sinceOf(first) - sinceOf(second))) {
    draft.touched.add(id);
    draft.updateMission(id, { disturbed: true });
    if (draft.dispatcher.fleet.kind === "whole-trips") sendTrip(draft, "resume-trip", id);
  }
}

/** Factors and delays are relative to the plant file, so an edited speed or distance must be learned anew. */
function withoutRetimed(model: PlantModel, { plant, factors, delays }: SavedState) {
  const { robots, stations } = retimedSince(plant ?? outlineOf(model), outlineOf(model));
  const isStaleFactor = ({ of, id }: NamedFactor) => (of === "robot" ? robots : stations).has(id);
  const isStaleDelay = ({ robot, station }: SavedState["delays"][number]) => robots.has(robot) || stations.has(station);
  const forgotten = [
    ...factors.filter(isStaleFactor).map((named): Change => ({ type: "factor", ...named, factor: UNSEEN })),
    ...delays.filter(isStaleDelay).map(({ robot, station }): Change => ({ type: "delay-forgotten", robot, station })),
  ];
  return {
    factors: factors.filter((factor) => !isStaleFactor(factor)),
    delays: delays.filter((delay) => !isStaleDelay(delay)),
    forgotten,
  };
}

function stateOf(dispatcher: Dispatcher, saved: SavedState, restored: readonly Robot[]): DispatchState {
  const { model } = dispatcher;
  const robots = new Map(restored.map((robot) => [robot.id, robot]));
  const boxes = new Map(saved.callBoxes.map((box) => [box.id, box]));
  return {
    ...initialState(dispatcher),
    now: saved.now,
    ordersAccepted: saved.ordersAccepted,
    tripsStarted: saved.tripsStarted,
    robots: model.robots.ids.map((id) => robots.get(id) ?? idleRobot(id)),
    callBoxes: model.plant.callBoxes.map((box) => recoverBox(model, saved, box, boxes.get(box.id))),
    estimates: recoverEstimates(model, saved),
  };
}

/** What was learned of robots and stations that are gone is left aside. */
function recoverEstimates(model: PlantModel, saved: SavedState): Estimates {
  const { robots, stations, loadingStations } = model;
  let { delays, speeds } = noEstimates(model);
  for (const { robot, station, seconds } of saved.delays) {
    if (!robots.has(robot) || !stations.has(station)) continue;
    delays = withDelay(delays, robots.indexOf(robot), stations.indexOf(station), seconds);
  }
  const factorsOf = (kind: NamedFactor["of"], { ids }: Roster) => {
    const known = new Map(saved.factors.filter(({ of }) => of === kind).map(({ id, factor }) => [id, factor]));
    return ids.map((id) => known.get(id) ?? UNSEEN);
  };
  return {
    delays,
    speeds: {
      ...speeds,
      robots: factorsOf("robot", robots),
      routes: factorsOf("route", stations),
      noise: saved.noise ?? speeds.noise,
    },
    demand: saved.latestOrders
      .filter(({ from, station }) => loadingStations.has(from) && stations.has(station))
      .map((order) => pastOrder(model, order)),
  };
}

function ordersWith({ mission, booked }: SavedRobot): AcceptedOrder[] {
  return [mission?.order, booked].filter((order) => order !== undefined);
}

/** A physical box is offline until its link says otherwise. What was heard from a replaced device is dropped. */
function recoverBox(model: PlantModel, saved: SavedState, { id, kisme }: CallBox, box = idleBox(id)): CallBoxStatus {
  const { selected, order } = stillHolds(model, saved, box) ? box : idleBox(id);
  const device = kisme && box.device?.asset === String(kisme.assetId) ? box.device : undefined;
  return { id, selected, order, device };
}

/** A box that was left out of the plant for a while has missed the end of its order. */
function stillHolds(model: PlantModel, saved: SavedState, { selected, order }: CallBoxStatus): boolean {
  if (selected !== undefined && !model.stations.has(selected)) return false;
  const isIt = ({ id }: AcceptedOrder) => id === order;
  return order === undefined || saved.queued.some(isIt) || saved.robots.flatMap(ordersWith).some(isIt);
}
