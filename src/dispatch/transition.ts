import { assignOrders } from "./assigning.ts";
import { changeReach, forgetStamps, hearBox, pressButton } from "./call-boxes.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { Draft } from "./draft.ts";
import type { Change, Command, DispatchEvent, Refusal } from "./messages.ts";
import { cancelOrder, changePriority, placeOrder } from "./orders.ts";
import { changeFault, changeHindrance, changeService } from "./robots.ts";
import type { DispatchState } from "./state.ts";
import { applyTripReport, resumeTrips } from "./trips.ts";

export interface Transition {
  readonly state: DispatchState;
  /** To be stored before any command is sent or any event acknowledged. */
  readonly changes: readonly Change[];
  readonly commands: readonly Command[];
  /** One entry for each event. */
  readonly refusals: readonly (Refusal | undefined)[];
  readonly failures: readonly Failure[];
}

/** A part of a transition that threw and was left out, so that it holds up nothing else. */
export interface Failure {
  readonly error: unknown;
  /** Absent if it was the deciding that failed. */
  readonly event?: DispatchEvent | undefined;
}

const SECONDS_TO_DECIDE_AGAIN = 5;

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
  const refusals = events.map((event) => {
    try {
      return draft.atomically(() => apply(draft, event));
    } catch (error) {
      failures.push({ error, event });
      return String(error);
    }
  });
  try {
    draft.atomically(() => assignOrders(draft));
  } catch (error) {
    failures.push({ error });
    draft.state.wakeAt = draft.now + SECONDS_TO_DECIDE_AGAIN;
  }
  return { state: draft.state, changes: draft.changes, commands: draft.commands, refusals, failures };
}

function apply(draft: Draft, event: DispatchEvent): Refusal | undefined {
  switch (event.type) {
    case "order-placed":
      return placeOrder(draft, event.order);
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
    case "fault-changed":
      changeFault(draft, event.robot, event.fault);
      break;
    case "hindrance-changed":
      changeHindrance(draft, event.robot, event.source, event.reason);
      break;
    case "restarted":
      resumeTrips(draft);
      break;
    default:
      applyTripReport(draft, event);
  }
  return undefined;
}
