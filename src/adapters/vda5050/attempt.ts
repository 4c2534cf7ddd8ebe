import type { VehicleSettings } from "./settings.ts";
import type { ActionState, VehicleState } from "./vehicle-state.ts";

/** One instant action, sent again under new IDs until it has its effect. Times are ours, in seconds. */
export class Attempt {
  /** What the vehicle last said of any of them. It is kept, since a vehicle may clear its list. */
  answer: ActionState | undefined;
  readonly #settings: VehicleSettings;
  readonly #since: number;
  readonly #actionIds: string[] = [];
  #sentAt = -Infinity;

  constructor(settings: VehicleSettings, now: number) {
    this.#settings = settings;
    this.#since = now;
  }

  hear({ actionStates }: VehicleState): void {
    this.answer = actionStates.findLast(({ actionId }) => this.#actionIds.includes(actionId)) ?? this.answer;
  }

  isOverdue(now: number): boolean {
    return now - this.#since > this.#settings.answerTimeout;
  }

  /** It goes on for as long as it is asked to, but ever more slowly. */
  repeat(now: number, send: () => string): void {
    if (now - this.#sentAt < Math.max(this.#settings.resendAfter, (this.#sentAt - this.#since) / 2)) return;
    this.#sentAt = now;
    this.#actionIds.push(send());
  }
}
