import { Attempt } from "./attempt.ts";
import { profileOf } from "./dialect.ts";
import type { VehicleSettings } from "./settings.ts";
import { failureInWords, isAutomatic, isBusy, isOwnAction, type VehicleState } from "./vehicle-state.ts";

export interface PausingParts {
  readonly settings: VehicleSettings;
  /** Returns the action's ID. */
  send(actionType: "startPause" | "stopPause"): string;
  /** Called when `isOurs` changes, which must outlast a restart. */
  remember(): void;
}

/** Tells a vehicle to pause, or to go on, until it has. A pause by the vehicle's own button is never lifted from here. */
export class Pausing {
  isWanted: boolean;
  /** We have sent a `startPause`, and not seen it undone. */
  isOurs: boolean;
  /** What an operator must know of a vehicle that does not obey. */
  trouble: string | undefined;
  readonly #parts: PausingParts;
  #attempt: Attempt | undefined;
  /** Only once it has said so does its not saying so mean that it has gone on. */
  #wasSeenPaused = false;
  /** It has listed a `startPause`, so it will list a `stopPause` too once one reaches it. */
  #listsPauses = false;

  constructor(parts: PausingParts, { isWanted, isOurs }: Pick<Pausing, "isWanted" | "isOurs">) {
    this.#parts = parts;
    this.isWanted = isWanted;
    this.isOurs = isOurs;
  }

  /** Only the vehicle's next state can settle something. */
  get awaitsAnswer(): boolean {
    return this.#attempt !== undefined && this.#attempt.answer === undefined;
  }

  want(isWanted: boolean): void {
    if (isWanted !== this.isWanted) this.lostContact();
    this.isWanted = isWanted;
  }

  lostContact(): void {
    this.#attempt = this.trouble = undefined;
  }

  follow(state: VehicleState, heardAt: number, now: number): void {
    this.#attempt?.hear(state);
    this.#listsPauses ||= state.actionStates.some((action) => isOwnAction(action, "startPause"));
    this.#wasSeenPaused ||= state.paused && this.isOurs;
    if (this.isWanted) this.#followStart(state, now);
    else if (this.isOurs) this.#followStop(state, heardAt, now);
  }

  #followStart(state: VehicleState, now: number): void {
    const isNeedless = profileOf(this.#parts.settings).pausesOnlyOrders && !isBusy(state);
    // `paused` is optional, so a vehicle that has finished the action and stands is believed too.
    const standsAsTold = this.#attempt?.answer?.actionStatus === "FINISHED" && !state.driving;
    if (state.paused || isNeedless || !isAutomatic(state)) this.lostContact();
    else if (standsAsTold) this.trouble = undefined;
    else {
      this.#wasSeenPaused = false;
      this.#setOurs(true);
      this.#insist("startPause", "does not pause, though told to", state, now);
    }
  }

  #followStop(state: VehicleState, heardAt: number, now: number): void {
    const neverAnswers = !this.#listsPauses && this.#attempt?.isOverdue(heardAt);
    const isAnswered = this.#attempt?.answer !== undefined || neverAnswers;
    if (!state.paused && (this.#wasSeenPaused || isAnswered)) {
      this.#wasSeenPaused = false;
      this.#setOurs(false);
      this.lostContact();
    } else if (isAutomatic(state)) this.#insist("stopPause", "does not go on, though told to", state, now);
  }

  #insist(actionType: "startPause" | "stopPause", complaint: string, state: VehicleState, now: number): void {
    this.#attempt ??= new Attempt(this.#parts.settings, now);
    const { answer } = this.#attempt;
    const words = answer?.actionStatus === "FAILED" ? (failureInWords(answer.actionId, state) ?? "") : undefined;
    if (words !== undefined || this.#attempt.isOverdue(now))
      this.trouble = words ? `${complaint}: ${words}` : complaint;
    this.#attempt.repeat(now, () => this.#parts.send(actionType));
  }

  #setOurs(isOurs: boolean): void {
    if (isOurs === this.isOurs) return;
    this.isOurs = isOurs;
    this.#parts.remember();
  }
}
