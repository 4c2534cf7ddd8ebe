import { Attempt } from "./attempt.ts";
import { isOnCharger, whyHalted } from "./availability.ts";
import type { VehicleSettings } from "./settings.ts";
import {
  failureInWords,
  hasFailed,
  isAutomatic,
  isOwnAction,
  isUnfinished,
  type VehicleState,
} from "./vehicle-state.ts";

export interface ChargingParts {
  readonly settings: VehicleSettings;
  /** Returns the action's ID. */
  send(actionType: "startCharging" | "stopCharging"): string;
  /** Charging has not begun, and is tried no more. */
  fail(reason: string): void;
}

/** Tells a vehicle to start or to stop charging until it has. In version 2 it takes no order while it charges (6.8.2). */
export class Charging {
  readonly #parts: ChargingParts;
  #wish: "start" | "stop" | undefined;
  #attempt: Attempt | undefined;
  /** A `startCharging` has been sent, and may yet take effect. */
  #mayStart = false;
  #isIgnored = false;

  constructor(parts: ChargingParts) {
    this.#parts = parts;
  }

  get trouble(): string | undefined {
    return this.#isIgnored ? "goes on charging, though told to stop" : undefined;
  }

  /** Holds until it is called off, so a vehicle that stops by itself is asked again. */
  start(): void {
    this.#want("start");
  }

  stop(): void {
    this.#want("stop");
  }

  /** Undoes a start of ours, and leaves a vehicle alone that charges of its own accord. */
  callOff(): void {
    if (this.#wish === "start" || this.#mayStart) this.stop();
  }

  /** Time in which the vehicle could not be heard does not count against it. */
  lostContact(): void {
    if (this.#wish === "start") this.#attempt = undefined;
  }

  /** Only the vehicle's next state can settle something. */
  awaitsAnswer(state: VehicleState): boolean {
    return this.#wish === "start" && this.#attempt !== undefined && !isOnCharger(state);
  }

  follow(state: VehicleState, now: number): void {
    if (isOnCharger(state) || state.driving) this.#mayStart = false;
    if (this.#wish === "start") this.#followStart(state, now);
    else if (this.#wish === "stop") this.#followStop(state, now);
  }

  #want(wish: "start" | "stop" | undefined): void {
    if (wish === this.#wish) return;
    this.#wish = wish;
    this.#attempt = undefined;
    this.#isIgnored = false;
  }

  #followStart(state: VehicleState, now: number): void {
    if (isOnCharger(state)) {
      // A charger that cuts out again at once has failed too, so the attempt is kept for a while.
      if (this.#attempt?.isOverdue(now)) this.#attempt = undefined;
      return;
    }
    const attempt = this.#attemptAt(state, now);
    const { answer } = attempt;
    const words = answer && failureInWords(answer.actionId, state);
    if (answer && hasFailed(answer)) {
      this.#mayStart = false;
      this.#fail(words ?? "startCharging failed");
    } else if (attempt.isOverdue(now)) {
      const lapse =
        answer?.actionStatus === "FINISHED"
          ? "finished startCharging, but does not charge"
          : `did not begin to charge within ${this.#parts.settings.answerTimeout} s`;
      const asides = [...(words ? [words] : []), ...whyHalted(state)];
      this.#fail(asides.length > 0 ? `${lapse} (${asides.join("; ")})` : lapse);
    } else if (isAutomatic(state) && !(answer && isUnfinished(answer))) {
      this.#mayStart = true;
      attempt.repeat(now, () => this.#parts.send("startCharging"));
    }
  }

  /** Once begun it goes on, so that the vehicle is not lost. */
  #followStop(state: VehicleState, now: number): void {
    const attempt = this.#attemptAt(state, now);
    const isStarting =
      this.#mayStart ||
      state.actionStates.some((action) => isOwnAction(action, "startCharging") && isUnfinished(action));
    this.#isIgnored = attempt.isOverdue(now);
    if (!isOnCharger(state) && (!isStarting || this.#isIgnored || attempt.answer)) {
      this.#mayStart = false;
      this.#want(undefined);
    } else if (isAutomatic(state)) attempt.repeat(now, () => this.#parts.send("stopCharging"));
  }

  #attemptAt(state: VehicleState, now: number): Attempt {
    this.#attempt ??= new Attempt(this.#parts.settings, now);
    this.#attempt.hear(state);
    return this.#attempt;
  }

  #fail(reason: string): void {
    this.#want(undefined);
    this.#parts.fail(reason);
  }
}
