import type { DriveEnd, DriveReport } from "../../dispatch/messages.ts";
import type { Drive } from "../../model/drive.ts";
import { faultOf, takesOrders, whyHalted } from "./availability.ts";
import type { VehicleSettings } from "./settings.ts";
import {
  actionStateOf,
  cutShort,
  hasHorizon,
  lastIndexOf,
  nodeReached,
  orderOf,
  rejectionOf,
  type VehicleOrder,
  withClearedOrder,
} from "./vehicle-order.ts";
import { failureInWords, isAutomatic, isBusy, type VehicleError, type VehicleState } from "./vehicle-state.ts";

/** After this many, the vehicle is taken to ignore them. */
const CANCELS_BEFORE_CUT = 2;

export type Message = "order" | "cancelOrder";
type Ending = Pick<DriveEnd, "cause" | "reason">;

/** Brings one drive to a vehicle over a channel that loses messages, ends it early if asked, and sees what comes of it. */
export class Exchange {
  readonly drive: string;
  order: VehicleOrder;
  /** How far from the first node the vehicle may be. Fixed by the first message, since a repeat must be the same. */
  startDeviation: number | undefined;
  /** Set once the vehicle is through with the order, one way or another. */
  end: Omit<DriveEnd, "spot"> | undefined;
  readonly #settings: VehicleSettings;
  /** The furthest node that the vehicle has been seen at; -1 until it has been seen to hold the order. */
  #reached: number;
  #confirmed = -1;
  #action: DriveReport["action"];
  #isDisturbed = false;
  /** Why the order is being ended by `cancelOrder`. */
  #stopping: Ending | undefined;
  #sentAt = -Infinity;
  #unconfirmedSince: number | undefined;
  #cancelDueAt = -Infinity;
  #cancelsSent = 0;
  #goneSince: number | undefined;
  #wasUnheard = false;
  #hadFault = false;
  #stalledSince: number | undefined;
  #standingSince: number | undefined;
  #firstCancelAt: number | undefined;
  /** The errors that the vehicle listed before the latest message. */
  #earlierErrors: readonly string[] = [];

  constructor(drive: Drive, settings: VehicleSettings) {
    this.drive = drive.id;
    this.order = orderOf(drive);
    this.#reached = drive.reached;
    this.#settings = settings;
    this.revise(drive);
  }

  get progress(): Pick<DriveReport, "drive" | "reached" | "confirmed" | "action" | "isDisturbed"> {
    const { drive } = this;
    return {
      drive,
      reached: this.#reached,
      confirmed: this.#confirmed,
      action: this.#action,
      isDisturbed: this.#isDisturbed,
    };
  }

  /** Only the vehicle's next state can settle something. */
  get awaitsAnswer(): boolean {
    return this.#goneSince !== undefined || this.#unconfirmedSince !== undefined || this.#stopping !== undefined;
  }

  /** An order that is being ended is extended no further. */
  revise(drive: Drive): void {
    if (!this.#stopping && drive.revision > this.order.updateId) this.#update(orderOf(drive));
    if (drive.isHalted) this.#stop(-Infinity, { cause: "halted" });
  }

  /** For an order that has not been sent, and does not begin where the vehicle now stands. */
  abandon(): void {
    this.end = { cause: "halted", isActionUndone: true };
  }

  /** What an operator should know of an order that hangs. */
  troubleAt(now: number): string | undefined {
    const ignoresCancels = now - (this.#firstCancelAt ?? now) > this.#settings.answerTimeout;
    return this.#stopping?.reason ?? (ignoresCancels ? "does not end its order, though told to cancel it" : undefined);
  }

  /** It has had a way to go for a while, and does not drive. */
  isHeldUpAt(now: number): boolean {
    return now - (this.#standingSince ?? now) >= this.#settings.resendAfter;
  }

  /** Time in which the vehicle could not be heard does not count against it. */
  lostContact(): void {
    this.#wasUnheard = true;
    this.#isDisturbed ||= this.#unconfirmedSince !== undefined;
    this.#unconfirmedSince = this.#goneSince = this.#stalledSince = undefined;
    this.#standingSince = this.#firstCancelAt = undefined;
  }

  /** Takes in the vehicle's latest state, and returns what to send. It may be called again with the same one. */
  follow(heard: VehicleState, heardAt: number, now: number): Message[] {
    const state = withClearedOrder(this.order, this.#isTaken, heard);
    this.#isDisturbed ||= whyHalted(state).length > 0;
    if (state.orderId === this.order.orderId) this.#observe(state, now);
    if (this.#isOver(state, heardAt, now)) {
      const isDone = this.#action ?? (!this.order.action && this.#isAtEnd && state.orderId === this.order.orderId);
      const ending = isDone ? { cause: "done" as const } : (this.#stopping ?? { cause: "lost" });
      this.end = { ...ending, isActionUndone: actionStateOf(this.order, state)?.actionStatus === "FAILED" };
      return [];
    }
    const isStanding = !state.driving && this.#isTaken && this.#reached < this.order.base;
    this.#standingSince = isStanding ? (this.#standingSince ?? now) : undefined;
    this.#watchForStall(state, now);
    const cancel: Message[] = this.#isCancelDue(state, now) ? ["cancelOrder"] : [];
    return this.#isOrderDue(state, heardAt, now) ? ["order", ...cancel] : cancel;
  }

  get #isTaken(): boolean {
    return this.#reached >= 0;
  }

  get #isAtEnd(): boolean {
    return this.#reached === lastIndexOf(this.order);
  }

  /** Once cancels have proved useless, a lost update is sent again, since the cut has to follow it. */
  get #countsOnCancel(): boolean {
    return this.#stopping !== undefined && !this.order.isCut && this.#cancelsSent <= CANCELS_BEFORE_CUT;
  }

  #isConfirmed({ orderId, orderUpdateId }: VehicleState): boolean {
    return orderId === this.order.orderId && orderUpdateId >= this.order.updateId;
  }

  #observe(state: VehicleState, now: number): void {
    const { order } = this;
    this.#reached = Math.max(this.#reached, nodeReached(order, state));
    if (this.#isConfirmed(state) && !this.#stopping) this.#confirmed = order.updateId;
    this.#isDisturbed ||= this.#wasUnheard && this.#reached >= order.base;
    this.#wasUnheard = false;
    const status = this.#isAtEnd ? actionStateOf(order, state)?.actionStatus : undefined;
    if (status === "FINISHED") this.#action ??= {};
    // An action also fails when its order is cancelled or wiped.
    if (status === "FAILED" && order.action && !this.#stopping && isAutomatic(state))
      this.#action ??= { failure: failureInWords(order.action.actionId, state) ?? "" };
    // Once its action has ended, an order should end by itself.
    if (this.#action) this.#stop(now + this.#settings.resendAfter, { cause: "done" });
  }

  #update(order: VehicleOrder): void {
    this.order = order;
    this.#sentAt = -Infinity;
    this.#unconfirmedSince = undefined;
  }

  /** `cancelOrder` is not sent before `from`. */
  #stop(from: number, ending: Ending): void {
    if (this.#stopping) return;
    this.#stopping = ending;
    this.#cancelDueAt = from;
  }

  /** That a vehicle has lost its order is believed only when it still says so a while later. */
  #isOver(state: VehicleState, heardAt: number, now: number): boolean {
    if (this.#hasEnded(state)) return true;
    if (this.#isUnderWay(state)) this.#goneSince = undefined;
    else this.#goneSince ??= now;
    return this.#goneSince !== undefined && heardAt - this.#goneSince >= this.#settings.resendAfter;
  }

  #hasEnded(state: VehicleState): boolean {
    const { order } = this;
    if (state.orderId !== order.orderId || isBusy(state)) return false;
    if (this.#stopping && this.#cancelsSent > 0 && this.#isConfirmed(state)) return !state.driving;
    const status = actionStateOf(order, state)?.actionStatus;
    return this.#isAtEnd && (!order.action || status === "FINISHED" || status === "FAILED");
  }

  #isUnderWay(state: VehicleState): boolean {
    const { order } = this;
    if (state.orderId !== order.orderId) return !this.#isTaken && !this.#stopping;
    if (isBusy(state)) return true;
    if (this.#stopping || !isAutomatic(state)) return false;
    if (!this.#isConfirmed(state)) return true;
    // Some vehicles do not list their horizon, and an action may be slow to start.
    return (
      this.#reached === order.base && (hasHorizon(order) || actionStateOf(order, state)?.actionStatus === "WAITING")
    );
  }

  #isOrderDue(state: VehicleState, heardAt: number, now: number): boolean {
    // A vehicle that has forgotten an order would run it again from the start.
    const isForgotten = this.#isTaken && state.orderId !== this.order.orderId;
    if (this.#isConfirmed(state) || isForgotten || this.#countsOnCancel || !takesOrders(state)) {
      this.#unconfirmedSince = undefined;
      return false;
    }
    const { resendAfter, answerTimeout } = this.#settings;
    if (this.#unconfirmedSince === undefined) this.#earlierErrors = state.errors.map((error) => JSON.stringify(error));
    this.#unconfirmedSince ??= now;
    // A second refusal in the same words looks like the first, until a repeated order has had time to be taken.
    const hasHadTime = heardAt - this.#unconfirmedSince > Math.min(1.5 * resendAfter, answerTimeout / 2);
    const isNews = (error: VehicleError) => hasHadTime || !this.#earlierErrors.includes(JSON.stringify(error));
    const rejection = rejectionOf(this.order, this.#isTaken, state, isNews);
    if (rejection !== undefined) this.#stop(now, { cause: "rejected", reason: `rejected its order: ${rejection}` });
    else if (now - this.#unconfirmedSince > answerTimeout) {
      this.#stop(now, { cause: "unanswered", reason: `did not confirm its order within ${answerTimeout} s` });
    }
    if (this.#countsOnCancel || now - this.#sentAt < resendAfter) return false;
    this.#isDisturbed ||= this.#sentAt > -Infinity;
    this.#sentAt = now;
    return true;
  }

  #isCancelDue(state: VehicleState, now: number): boolean {
    const { order } = this;
    if (!this.#stopping || now < this.#cancelDueAt || state.orderId !== order.orderId) return false;
    if (!isAutomatic(state) || !isBusy(state) || isCancelling(state)) return false;
    const isIgnored = this.#cancelsSent >= CANCELS_BEFORE_CUT;
    if (isIgnored && !order.isCut && hasHorizon(order) && this.#isConfirmed(state)) this.#update(cutShort(order));
    this.#cancelsSent++;
    this.#firstCancelAt ??= now;
    this.#cancelDueAt = now + this.#settings.resendAfter;
    return true;
  }

  /** After a fatal error has been cleared, some vehicles neither go on with their order nor end it. */
  #watchForStall(state: VehicleState, now: number): void {
    this.#hadFault = faultOf(state) !== undefined || (this.#hadFault && !state.driving);
    const shouldDrive =
      this.#hadFault && takesOrders(state) && this.#isConfirmed(state) && this.#reached < this.order.base;
    this.#stalledSince = shouldDrive ? (this.#stalledSince ?? now) : undefined;
    if (now - (this.#stalledSince ?? now) > this.#settings.answerTimeout) this.#stop(now, { cause: "halted" });
  }
}

export function isCancelling({ actionStates }: VehicleState): boolean {
  return actionStates.some(
    ({ actionId, actionStatus }) =>
      actionId.endsWith(".cancelOrder") && ["INITIALIZING", "RUNNING"].includes(actionStatus),
  );
}
