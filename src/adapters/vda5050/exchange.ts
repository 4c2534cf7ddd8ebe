import type { DriveEnd, DriveReport } from "../../dispatch/messages.ts";
import type { Drive } from "../../model/drive.ts";
import { faultOf, takesOrders, whyHalted } from "./availability.ts";
import { Feed, isConfirmed, type Limits } from "./feed.ts";
import type { Start } from "./order-message.ts";
import type { VehicleSettings } from "./settings.ts";
import {
  actionStateOf,
  hasHorizon,
  lastIndexOf,
  nodeReached,
  rejectionOf,
  type VehicleOrder,
  withClearedOrder,
} from "./vehicle-order.ts";
import {
  errorInWords,
  failureInWords,
  hasFailed,
  isAutomatic,
  isBusy,
  isCritical,
  isOwnAction,
  LAYOUT_ACTION,
  takesCancel,
  type VehicleError,
  type VehicleState,
} from "./vehicle-state.ts";

/** After this many, the vehicle is taken to ignore them. */
const CANCELS_BEFORE_CUT = 2;

export type Message = "order" | "cancelOrder";

/** Times are ours, in seconds. */
export interface Moment {
  readonly heardAt: number;
  readonly now: number;
  /** No order may be sent just now, and that is not the vehicle's fault. */
  readonly holdsOrders: boolean;
}

type Ending = Pick<DriveEnd, "cause" | "reason">;

/** Brings one drive to a vehicle over a channel that loses messages, ends it early if asked, and sees what comes of it. */
export class Exchange {
  readonly drive: string;
  /** Set with the first message. */
  start: Start | undefined;
  /** Set once the vehicle is through with the order, one way or another. */
  end: Omit<DriveEnd, "spot"> | undefined;
  readonly #settings: VehicleSettings;
  readonly #limits: Limits;
  readonly #feed: Feed;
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
  #givenUpSince: number | undefined;
  #standingSince: number | undefined;
  #firstCancelAt: number | undefined;
  /** The errors that the vehicle listed before the latest message. */
  #earlierErrors: readonly string[] = [];

  constructor(drive: Drive, settings: VehicleSettings, limits: Limits) {
    this.drive = drive.id;
    this.#feed = new Feed(drive, limits);
    this.#limits = limits;
    this.#reached = drive.reached;
    this.#settings = settings;
    this.revise(drive);
  }

  /** The latest message. */
  get order(): VehicleOrder {
    return this.#feed.order;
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
    if (!this.#stopping) this.#feed.revise(drive);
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

  /** It has a way to go, and has not driven for a while or says that it cannot. */
  isHeldUpAt(now: number): boolean {
    return this.#givenUpSince !== undefined || now - (this.#standingSince ?? now) >= this.#settings.resendAfter;
  }

  /** Time in which the vehicle could not be heard does not count against it. */
  lostContact(): void {
    this.#wasUnheard = true;
    this.#isDisturbed ||= this.#unconfirmedSince !== undefined;
    this.#unconfirmedSince = this.#goneSince = this.#stalledSince = undefined;
    this.#standingSince = this.#firstCancelAt = this.#givenUpSince = undefined;
  }

  /** Takes in the vehicle's latest state, and returns what to send. It may be called again with the same one. */
  follow(heard: VehicleState, moment: Moment): Message[] {
    const { heardAt, now } = moment;
    this.#feed.begin(heard, this.#reached);
    const state = withClearedOrder(this.order, this.#isTaken, heard);
    this.#isDisturbed ||= whyHalted(state).length > 0;
    if (state.orderId === this.order.orderId) this.#observe(state, now);
    this.#watchForGivingUp(state, now);
    this.#feedOn(state, now);
    if (this.#isOver(state, heardAt, now)) {
      const isDone = this.#action ?? (!this.order.action && this.#isAtEnd && state.orderId === this.order.orderId);
      const ending = isDone ? { cause: "done" as const } : (this.#stopping ?? { cause: "lost" });
      this.end = { ...ending, isActionUndone: actionStateOf(this.order, state)?.actionStatus === "FAILED" };
      return [];
    }
    const isStanding = !state.driving && this.#isTaken && this.#reached < this.order.base;
    this.#standingSince = isStanding ? (this.#standingSince ?? now) : undefined;
    this.#watchForStall(state, now);
    const cancel: Message[] = this.#isCancelDue(state, moment) ? ["cancelOrder"] : [];
    return this.#isOrderDue(state, moment) ? ["order", ...cancel] : cancel;
  }

  get #isTaken(): boolean {
    return this.#reached >= 0;
  }

  get #isAtEnd(): boolean {
    return this.#reached === lastIndexOf(this.order);
  }

  /** Once cancels have proved useless, a lost update is sent again, since the cut has to follow it. */
  get #countsOnCancel(): boolean {
    if (this.#stopping === undefined) return false;
    return !this.#mayCut || (!this.order.isCut && this.#cancelsSent <= CANCELS_BEFORE_CUT);
  }

  get #mayCut(): boolean {
    const { wire, profile } = this.#limits.dialect;
    return wire.takesUpdateAfterCancel && !profile.takes && this.#feed.objection === undefined;
  }

  #isConfirmed(state: VehicleState): boolean {
    return isConfirmed(this.order, state);
  }

  /** A revision counts as confirmed once the vehicle has all of it that it can take for now. */
  #feedOn(state: VehicleState, now: number): void {
    if (this.#isConfirmed(state) && !this.#stopping && this.#givenUpSince === undefined) {
      this.#confirmed = this.order.revision;
      if (this.#feed.advance(state, this.#reached)) this.#noteNewMessage();
      else this.#confirmed = this.order.revision;
    }
    const { objection } = this.#feed;
    if (objection !== undefined)
      this.#stop(now, { cause: "rejected", reason: `cannot be sent its order: ${objection}` });
  }

  #observe(state: VehicleState, now: number): void {
    const { order } = this;
    this.#reached = Math.max(this.#reached, nodeReached(order, state));
    this.#isDisturbed ||= this.#wasUnheard && this.#reached >= order.base;
    this.#wasUnheard = false;
    const action = this.#isAtEnd ? actionStateOf(order, state) : undefined;
    if (action?.actionStatus === "FINISHED") this.#action ??= {};
    // An action also fails when its order is cancelled or wiped.
    if (action && hasFailed(action) && !this.#stopping && isAutomatic(state))
      this.#action ??= { failure: failureInWords(action.actionId, state) ?? "" };
    // Once its action has ended, an order should end by itself.
    if (this.#action) this.#stop(now + this.#settings.resendAfter, { cause: "done" });
  }

  #noteNewMessage(): void {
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
    const hasRunOut = this.#reached === order.last && hasHorizon(order);
    if (this.#stopping && (this.#cancelsSent > 0 || hasRunOut) && this.#isConfirmed(state)) return !state.driving;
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

  #isOrderDue(state: VehicleState, { heardAt, now, holdsOrders }: Moment): boolean {
    // A vehicle that has forgotten an order would run it again from the start.
    const isForgotten = this.#isTaken && state.orderId !== this.order.orderId;
    const isHeldBack = holdsOrders && (this.#sentAt === -Infinity || this.#unconfirmedSince === undefined);
    if (this.#isConfirmed(state) || isForgotten || isHeldBack || this.#countsOnCancel || !takesOrders(state)) {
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
    const latest = this.#limits.dialect.profile.needsFreshState ? heardAt : now;
    if (this.#countsOnCancel || holdsOrders || latest - this.#sentAt < resendAfter) return false;
    this.#isDisturbed ||= this.#sentAt > -Infinity;
    this.#sentAt = now;
    return true;
  }

  #isCancelDue(state: VehicleState, { heardAt, now }: Moment): boolean {
    const { order } = this;
    if (!this.#stopping || now < this.#cancelDueAt || state.orderId !== order.orderId) return false;
    if (!takesCancel(state) || !isBusy(state) || isCancelling(state)) return false;
    const isStale =
      heardAt < Math.max(this.#cancelsSent > 0 ? this.#cancelDueAt : -Infinity, now - this.#settings.resendAfter);
    if (isStale && this.#limits.dialect.profile.needsFreshState) return false;
    const isIgnored = this.#cancelsSent >= CANCELS_BEFORE_CUT;
    if (isIgnored && this.#mayCut && order.last > order.base && this.#isConfirmed(state)) {
      this.#feed.cutShort();
      this.#noteNewMessage();
    }
    this.#cancelsSent++;
    this.#firstCancelAt ??= now;
    this.#cancelDueAt = now + this.#settings.resendAfter;
    return true;
  }

  /**
   * An order is over after a critical error, or if a door did not open. The error is first shown for a moment as what
   * holds the vehicle up, so that traffic control can send it another way.
   */
  #watchForGivingUp(state: VehicleState, now: number): void {
    const isInHand = this.#isConfirmed(state) && isAutomatic(state) && !this.#stopping;
    const failed = state.actionStates.find((action) => hasFailed(action) && isOwnAction(action, LAYOUT_ACTION));
    if (
      isInHand &&
      failed?.actionId.startsWith(`${this.order.orderId}.`) &&
      (isBusy(state) || hasHorizon(this.order))
    ) {
      const words = failureInWords(failed.actionId, state);
      const reason = `failed at ${failed.actionType || "an action"} on its way${words ? `: ${words}` : ""}`;
      this.#stop(now, { cause: "rejected", reason });
    }
    const critical = isInHand && !state.driving ? state.errors.find(isCritical) : undefined;
    this.#givenUpSince = critical && (this.#givenUpSince ?? now);
    if (critical && now - (this.#givenUpSince ?? now) >= this.#settings.resendAfter / 2)
      this.#stop(now, { cause: "rejected", reason: `gave its order up: ${errorInWords(critical)}` });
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
