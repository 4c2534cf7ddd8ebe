import { whyNotUnderstood } from "./availability.ts";
import type { Channel } from "./channel.ts";
import { type Contact, HIBERNATING, NO_BROKER, STARTING_UP } from "./contact.ts";
import { readsFactsheet, type VehicleSettings } from "./settings.ts";
import { isAutomatic, isOwnAction, isUnfinished, type VehicleState } from "./vehicle-state.ts";
import type { InstantActionType } from "./wire/messages.ts";

/** In `resendAfter`s: the last state of a drive may get lost, and the next may be 30 s away. */
const QUIET_ON_A_DRIVE = 2.5;
/** In `resendAfter`s, for a vehicle that does not report its events. */
const POLLING = 0.25;
/** Of `silenceTimeout`. Vehicles list each request until their next order, so an idle one is rarely asked. */
const QUIET_WHEN_IDLE = 0.75;
const FACTSHEET_TRIES = 3;
/** A vehicle of 3.0 lists its instant actions until it is told to clear them. */
const ACTIONS_TO_CLEAR = 8;

export interface Doings {
  readonly isOnDrive: boolean;
  /** Only the vehicle's next state can settle something. */
  readonly awaitsAnswer: boolean;
}

/** What a vehicle is asked only so that we stay informed: its state, its factsheet, and to shorten its lists. */
export class Requests {
  readonly #settings: VehicleSettings;
  readonly #contact: Contact;
  readonly #channel: Channel;
  readonly #send: (actionType: InstantActionType) => void;
  /** When it was last sent anything that it answers with a state. */
  #promptedAt = -Infinity;
  #factsheet = { tries: 0, firstAt: Infinity, lastAt: -Infinity };
  #cleared = { count: 0, at: -Infinity };

  constructor(settings: VehicleSettings, contact: Contact, channel: Channel, send: (type: InstantActionType) => void) {
    this.#settings = settings;
    this.#contact = contact;
    this.#channel = channel;
    this.#send = send;
  }

  notePrompt(now: number): void {
    this.#promptedAt = now;
  }

  askSoon(): void {
    this.#promptedAt = -Infinity;
  }

  /** Its first order waits a moment for the factsheet, which may forbid some of what would be in it. */
  awaitsFactsheet(now: number): boolean {
    const { tries, firstAt } = this.#factsheet;
    return this.#lacksFactsheet && tries < FACTSHEET_TRIES && now - firstAt < this.#settings.resendAfter;
  }

  askForFactsheet(state: VehicleState, now: number): void {
    const { tries, firstAt, lastAt } = this.#factsheet;
    if (!this.#lacksFactsheet || tries >= FACTSHEET_TRIES || !isAutomatic(state) || this.#mayNotUnderstand) return;
    const answer = state.actionStates.findLast((action) => isOwnAction(action, "factsheetRequest"));
    if (tries > 0 && answer && !isUnfinished(answer)) this.#factsheet.tries = FACTSHEET_TRIES;
    else if (now - lastAt >= this.#settings.answerTimeout) {
      this.#factsheet = { tries: tries + 1, firstAt: Math.min(firstAt, now), lastAt: now };
      this.#send("factsheetRequest");
    }
  }

  /** If that has no effect, it is tried again only once the list has grown as much again. */
  clearActions(state: VehicleState, now: number): void {
    const { instantActionCount: count = 0, errors } = state;
    if (count < this.#cleared.count) this.#cleared.count = 0;
    const isFull = errors.some(({ errorType }) => errorType === "INSTANT_ACTION_STATES_FULL");
    const isDue = isFull ? now - this.#cleared.at >= this.#settings.answerTimeout : false;
    if (!isAutomatic(state) || !(isDue || count >= this.#cleared.count + ACTIONS_TO_CLEAR)) return;
    this.#cleared = { count, at: now };
    this.#send("clearInstantActions");
  }

  askForState({ isOnDrive, awaitsAnswer }: Doings, now: number): void {
    const { state, heardAt, isInDoubt, lostBecause } = this.#contact;
    const { profile, wire } = this.#channel.dialect;
    if ([NO_BROKER, HIBERNATING, STARTING_UP].includes(lostBecause ?? "") || profile.asksForState === "never") return;
    if (this.#mayNotUnderstand) return;
    if (state && !isAutomatic(state) && !(awaitsAnswer && wire.takesRequestsInManualMode)) return;
    const { resendAfter, silenceTimeout } = this.#settings;
    let patience = state && !isOnDrive ? silenceTimeout * QUIET_WHEN_IDLE : resendAfter * QUIET_ON_A_DRIVE;
    if (isInDoubt || awaitsAnswer) patience = resendAfter;
    if (state && (isOnDrive || awaitsAnswer) && profile.asksForState === "often") patience = resendAfter * POLLING;
    const isQuiet = !state || isInDoubt || now - heardAt >= patience;
    if (isQuiet && now - this.#promptedAt >= Math.min(patience, resendAfter * QUIET_ON_A_DRIVE))
      this.#send("stateRequest");
  }

  /** A key that it does not know may be enough to bring its client down. */
  get #mayNotUnderstand(): boolean {
    const { lastState } = this.#contact;
    return lastState !== undefined && whyNotUnderstood(lastState, this.#settings) !== undefined;
  }

  get #lacksFactsheet(): boolean {
    return this.#channel.factsheet === undefined && readsFactsheet(this.#settings);
  }
}
