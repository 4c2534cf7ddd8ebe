import { assignOrders } from "./assigning.ts";
import { changeReach, forgetStamps, hearBox, pressButton } from "./call-boxes.ts";
import { readBattery } from "./charging/readings.ts";
import { followVisits, planCharging, reviewBatteries } from "./charging/review.ts";
import { noteFailedStart, resumeVisits } from "./charging/visits.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { Draft } from "./draft.ts";
import { applyDriveReport } from "./drives/progress.ts";
import { parkIdleRobots, routeRobots, sendDrives } from "./drives/routing.ts";
import type { Change, Command, DispatchEvent, Refusal } from "./messages.ts";
import { cancelOrder, changePriority, followDates, placeOrder } from "./orders.ts";
import { changePause } from "./pausing.ts";
import { admitOrders } from "./queueing.ts";
import { resumeMissions } from "./recovery.ts";
import { changeFault, changeHindrance, changeService } from "./robots.ts";
import type { DispatchState } from "./state.ts";
import { grantStations } from "./stations/granting.ts";
import { clearRobot } from "./traffic/clearing.ts";
import { closeLane, followFaults, openLane } from "./traffic/closures.ts";
import { planTraffic, setNextLook } from "./traffic/planning.ts";
import { releaseMoves } from "./traffic/releasing.ts";
import { reviewTraffic } from "./traffic/review.ts";
import { settleMissions } from "./traffic/settling.ts";
import { changeCondition, reviewVehicles } from "./vehicles/review.ts";
import { applyTripReport } from "./whole-trips.ts";
import { withdrawOrders } from "./withdrawal.ts";

export interface Transition {
  readonly events: readonly DispatchEvent[];
  readonly state: DispatchState;
  /** To be stored before any command is sent or any event acknowledged. */
  readonly changes: readonly Change[];
  readonly commands: readonly Command[];
  /** One entry for each event. */
  readonly refusals: readonly (Refusal | undefined)[];
  readonly failures: readonly Failure[];
  /** For the log. */
  readonly warnings: readonly string[];
}

/** A part of a transition that threw and was left out, so that it holds up nothing else. */
export interface Failure {
  readonly error: unknown;
  /** Absent if it was a later phase that failed. */
  readonly event?: DispatchEvent | undefined;
}

const SECONDS_TO_TRY_AGAIN = 5;

/**
 * The whole dispatcher, as a pure function. Events of one instant are applied one by one and decided on together, so
 * that an urgent order is not beaten by an ordinary one placed at the same time. With no events it only decides.
 */
export function transition(
  dispatcher: Dispatcher,
  state: DispatchState,
  now: number,
  events: readonly DispatchEvent[],
): Transition {
  const draft = new Draft(dispatcher, state, Math.max(now, state.now));
  const failures: Failure[] = [];
  const attempt = <Result>(work: (draft: Draft) => Result, event?: DispatchEvent) => {
    try {
      return draft.atomically(() => work(draft));
    } catch (error) {
      failures.push({ error, event });
      return undefined;
    }
  };

  // Traffic control wakes the dispatcher each second, which is no reason to ask the policy.
  draft.hasNews = events.length === 0 ? !dispatcher.model.traffic : !events.every(isRoutine);
  const refusals = events.map((event) => attempt(() => apply(draft, event), event));
  for (const phase of dispatcher.model.traffic ? TRAFFIC_PHASES : STATION_PHASES) attempt(phase);
  sendDrives(
    draft,
    state.robots,
    events.some(({ type }) => type === "restarted"),
  );
  setWake(
    draft,
    failures.some(({ event }) => !event),
  );
  return {
    events,
    state: draft.state,
    changes: draft.allChanges(),
    commands: draft.commands,
    refusals,
    failures,
    warnings: draft.warnings,
  };
}

/** Without traffic control, robots move once so that the policy sees where the events have led, and again after it. */
const STATION_PHASES = [moveRobots, followVisits, decideAndPark, moveRobots, followVisits];
const TRAFFIC_PHASES = [reviewRobots, followVisits, decide, controlTraffic, followVisits];

/** These come far too often to ask the policy each time, so it is asked only if something follows from them. */
function isRoutine({ type }: DispatchEvent): boolean {
  return type === "drive-reported" || type === "condition-changed" || type === "battery-reported";
}

function moveRobots(draft: Draft): void {
  if (draft.dispatcher.fleet.kind === "whole-trips") return;
  reviewVehicles(draft);
  routeRobots(draft);
  grantStations(draft);
}

function decide(draft: Draft): void {
  admitOrders(draft);
  const isDue = () => draft.hasNews || draft.now >= draft.state.decideAt;
  if (!isDue() && !draft.hasNewCharge) return;
  reviewBatteries(draft);
  if (isDue()) {
    assignOrders(draft);
    withdrawOrders(draft);
  }
  planCharging(draft);
}

function decideAndPark(draft: Draft): void {
  decide(draft);
  parkIdleRobots(draft);
}

function reviewRobots(draft: Draft): void {
  reviewVehicles(draft);
  reviewTraffic(draft);
}

function controlTraffic(draft: Draft): void {
  settleMissions(draft, draft.touched);
  planTraffic(draft);
  reviewVehicles(draft);
  releaseMoves(draft);
  setNextLook(draft);
}

function setWake({ state, now, hasNews }: Draft, hasFailed: boolean): void {
  if (hasFailed) state.decideAt = now + SECONDS_TO_TRY_AGAIN;
  else if (hasNews) state.decideAt = now;
  let wakeAt = hasFailed
    ? state.decideAt
    : Math.min(state.decideAt, state.deferred.nextReminderAt, state.traffic.lookAt);
  for (const { watch, mission } of state.robots) {
    const { reviewAt = Infinity } = watch;
    const notBefore = mission?.order.notBefore ?? Infinity;
    wakeAt = Math.min(wakeAt, reviewAt > now ? reviewAt : Infinity, notBefore > now ? notBefore : Infinity);
  }
  state.wakeAt = wakeAt;
}

function apply(draft: Draft, event: DispatchEvent): Refusal | undefined {
  switch (event.type) {
    case "order-placed":
      return placeOrder(draft, event);
    case "cancel-requested":
      return cancelOrder(draft, event.order);
    case "priority-changed":
      return changePriority(draft, event.order, event.priority);
    case "button-pressed":
      return pressButton(draft, event);
    case "box-heard":
      return hearBox(draft, event);
    case "box-clock-set-back":
      forgetStamps(draft, event.box);
      break;
    case "boxes-reached":
      for (const box of event.boxes) changeReach(draft, box, event.online);
      break;
    case "service-changed":
      changeService(draft, event.robot, event.inService);
      break;
    case "pause-changed":
      return changePause(draft, event.robots, event.isPaused);
    case "robot-cleared":
      clearRobot(draft, event.robot);
      break;
    case "lane-closed":
      closeLane(draft, event.closure);
      break;
    case "lane-opened":
      return openLane(draft, event.closure);
    case "closures-reported":
      followFaults(draft, event.closed);
      break;
    case "drive-reported":
      applyDriveReport(draft, event);
      break;
    case "condition-changed":
      changeCondition(draft, event.robot, event.condition);
      break;
    case "battery-reported":
      readBattery(draft, event.robot, event);
      break;
    case "charging-failed":
      noteFailedStart(draft, event.robot, event.reason);
      break;
    case "fault-changed":
      changeFault(draft, event.robot, event.fault);
      break;
    case "hindrance-changed":
      changeHindrance(draft, event.robot, event.source, event.reason);
      break;
    case "clock-marked":
      followDates(draft, event.unixMs, event.timeScale);
      break;
    case "restarted":
      resumeMissions(draft);
      resumeVisits(draft);
      break;
    default:
      applyTripReport(draft, event);
  }
  return undefined;
}
