import { faultOf, takesOrders } from "./availability.ts";
import { actionStateOf, cutShort, endOf, isFullyReleased, type Leg, nodeReached, rejectionOf } from "./leg.ts";
import type { VehicleSettings } from "./settings.ts";
import { isAutomatic, isBusy, type VehicleError, type VehicleState } from "./vehicle-state.ts";

/** After this many, the vehicle is taken to ignore them. */
const CANCELS_BEFORE_CUT = 2;

export type Message = "order" | "cancelOrder" | "stopCharging";

/** Brings one leg to a vehicle over a channel that loses messages, ends it early if asked, and sees when it is over. */
export class Exchange {
  leg: Leg;
  /** The furthest node that the vehicle has been seen at. */
  reached: number;
  /** A message had to be repeated, or it came to a stop unheard, so the leg seems longer than the driving. */
  wasDelayed = false;
  readonly #settings: VehicleSettings;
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

  constructor(leg: Leg, settings: VehicleSettings, reached = 0) {
    this.leg = leg;
    this.reached = reached;
    this.#settings = settings;
  }

  get isAtEnd(): boolean {
    return this.leg.taken && this.reached === endOf(this.leg);
  }

  /** Only the vehicle's next state can settle something. */
  get awaitsAnswer(): boolean {
    return this.#goneSince !== undefined || this.#unconfirmedSince !== undefined || this.leg.stopping !== undefined;
  }

  /** What an operator should know of a leg that hangs. */
  troubleAt(now: number): string | undefined {
    const ignoresCancels = now - (this.#firstCancelAt ?? now) > this.#settings.answerTimeout;
    return this.leg.trouble ?? (ignoresCancels ? "does not end its order, though told to cancel it" : undefined);
  }

  /** It has had a way to go for a while, and does not drive. */
  isHeldUpAt(now: number): boolean {
    return now - (this.#standingSince ?? now) >= this.#settings.resendAfter;
  }

  isConfirmed({ orderId, orderUpdateId }: VehicleState): boolean {
    return orderId === this.leg.orderId && orderUpdateId >= this.leg.updateId;
  }

  observe(state: VehicleState): void {
    if (state.orderId !== this.leg.orderId) return;
    if (!this.leg.taken) this.leg = { ...this.leg, taken: true };
    this.reached = Math.max(this.reached, nodeReached(this.leg, state));
    this.wasDelayed ||= this.#wasUnheard && this.reached >= this.leg.base;
    this.#wasUnheard = false;
  }

  /** Time in which the vehicle could not be heard does not count against it. */
  lostContact(): void {
    this.#wasUnheard = true;
    this.wasDelayed ||= this.#unconfirmedSince !== undefined;
    this.#unconfirmedSince = this.#goneSince = this.#stalledSince = undefined;
    this.#standingSince = this.#firstCancelAt = undefined;
  }

  update(leg: Leg): void {
    this.leg = leg;
    this.#sentAt = -Infinity;
    this.#unconfirmedSince = undefined;
  }

  /** `cancelOrder` is not sent before `from`. */
  stop(from: number, why?: Pick<Leg, "trouble" | "unanswered">): void {
    if (this.leg.stopping) return;
    this.leg = { ...this.leg, stopping: "cancel", ...why };
    this.#cancelDueAt = from;
  }

  /** That a vehicle has lost its order is believed only when it still says so a while later. */
  isOver(state: VehicleState, heardAt: number, now: number): boolean {
    if (this.#hasEnded(state)) return true;
    if (this.#isUnderWay(state)) this.#goneSince = undefined;
    else this.#goneSince ??= now;
    return this.#goneSince !== undefined && heardAt - this.#goneSince >= this.#settings.resendAfter;
  }

  messagesDue(state: VehicleState, heardAt: number, now: number): Message[] {
    const isStanding = !state.driving && this.leg.taken && this.reached < this.leg.base;
    this.#standingSince = isStanding ? (this.#standingSince ?? now) : undefined;
    this.#watchForStall(state, now);
    const isCancelDue = this.#isCancelDue(state, now);
    return [
      ...(this.#isOrderDue(state, heardAt, now) ? ["order" as const] : []),
      ...(isCancelDue ? ["cancelOrder" as const] : []),
    ];
  }

  /** Once cancels have proved useless, a lost update is sent again, since the cut has to follow it. */
  get #countsOnCancel(): boolean {
    return this.leg.stopping === "cancel" && this.#cancelsSent <= CANCELS_BEFORE_CUT;
  }

  #hasEnded(state: VehicleState): boolean {
    const { leg } = this;
    if (state.orderId !== leg.orderId || isBusy(state)) return false;
    if (leg.stopping && this.#cancelsSent > 0 && this.isConfirmed(state)) return !state.driving;
    const status = actionStateOf(leg, state)?.actionStatus;
    return this.isAtEnd && (leg.purpose === "park" || status === "FINISHED" || status === "FAILED");
  }

  #isUnderWay(state: VehicleState): boolean {
    const { leg } = this;
    if (state.orderId !== leg.orderId) return !leg.taken && !leg.stopping;
    if (isBusy(state)) return true;
    if (leg.stopping || !isAutomatic(state)) return false;
    if (!this.isConfirmed(state)) return true;
    // Some vehicles do not list their horizon, and an action may be slow to start.
    return (
      this.reached === leg.base && (!isFullyReleased(leg) || actionStateOf(leg, state)?.actionStatus === "WAITING")
    );
  }

  #isOrderDue(state: VehicleState, heardAt: number, now: number): boolean {
    const { leg } = this;
    // A vehicle that has forgotten an order would run it again from the start.
    const isForgotten = leg.taken && state.orderId !== leg.orderId;
    if (this.isConfirmed(state) || isForgotten || this.#countsOnCancel || !takesOrders(state)) {
      this.#unconfirmedSince = undefined;
      return false;
    }
    const { resendAfter, answerTimeout } = this.#settings;
    if (this.#unconfirmedSince === undefined) this.#earlierErrors = state.errors.map((error) => JSON.stringify(error));
    this.#unconfirmedSince ??= now;
    // A second refusal in the same words looks like the first, until a repeated order has had time to be taken.
    const hasHadTime = heardAt - this.#unconfirmedSince > Math.min(1.5 * resendAfter, answerTimeout / 2);
    const isNews = (error: VehicleError) => hasHadTime || !this.#earlierErrors.includes(JSON.stringify(error));
    const rejection = rejectionOf(leg, state, isNews);
    if (rejection !== undefined) this.stop(now, { trouble: `rejected its order: ${rejection}` });
    else if (now - this.#unconfirmedSince > answerTimeout) {
      this.stop(now, { trouble: `did not confirm its order within ${answerTimeout} s`, unanswered: true });
    }
    if (this.#countsOnCancel || now - this.#sentAt < resendAfter) return false;
    this.wasDelayed ||= this.#sentAt > -Infinity;
    this.#sentAt = now;
    return true;
  }

  #isCancelDue(state: VehicleState, now: number): boolean {
    const { leg } = this;
    if (!leg.stopping || now < this.#cancelDueAt || state.orderId !== leg.orderId) return false;
    if (!isAutomatic(state) || !isBusy(state) || isCancelling(state)) return false;
    const isIgnored = this.#cancelsSent >= CANCELS_BEFORE_CUT;
    if (isIgnored && leg.stopping === "cancel" && !isFullyReleased(leg) && this.isConfirmed(state)) {
      this.update(cutShort(leg));
    }
    this.#cancelsSent++;
    this.#firstCancelAt ??= now;
    this.#cancelDueAt = now + this.#settings.resendAfter;
    return true;
  }

  /** After a fatal error has been cleared, some vehicles neither go on with their order nor end it. */
  #watchForStall(state: VehicleState, now: number): void {
    this.#hadFault = faultOf(state) !== undefined || (this.#hadFault && !state.driving);
    const shouldDrive = this.#hadFault && takesOrders(state) && this.isConfirmed(state) && this.reached < this.leg.base;
    this.#stalledSince = shouldDrive ? (this.#stalledSince ?? now) : undefined;
    if (this.#stalledSince !== undefined && now - this.#stalledSince > this.#settings.answerTimeout) this.stop(now);
  }
}

export function isCancelling({ actionStates }: VehicleState): boolean {
  return actionStates.some(
    ({ actionId, actionStatus }) =>
      actionId.endsWith(".cancelOrder") && ["INITIALIZING", "RUNNING"].includes(actionStatus),
  );
}
