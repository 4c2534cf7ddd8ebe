import { setTimeout as sleep } from "node:timers/promises";
import type { LedColour } from "../../dispatch/box-device.ts";
import type { Led } from "../../dispatch/call-boxes.ts";
import { messageOf, retryAfterOf } from "./cloud-error.ts";
import { Echoes } from "./echoes.ts";
import { letCommandLeave, type Timing, waitAfter } from "./timing.ts";

/** A rule in the cloud may undo each of our commands. After this many of the same in quick succession, we pause. */
const QUICK_REPEATS = 5;

export interface KeeperParts {
  readonly timing: Timing;
  /** The connection to send on; undefined while the box cannot be reached. */
  session(): AbortSignal | undefined;
  send(led: Led, signal: AbortSignal): Promise<void>;
  /** The cloud has taken a command. That is what the LED shows as long as nothing else has been heard of it since. */
  onShown(colour: LedColour, isUndoubted: () => boolean): Promise<void>;
  onTrouble(cause: string): void;
}

/** Makes one LED show the truth. One command is under way at a time, and a retry sends what is true by then. */
export class LedKeeper {
  readonly echoes: Echoes;
  readonly #parts: KeeperParts;
  #wanted: Led | undefined;
  /** What the LED shows once the command under way, if any, has been carried out. Undefined while in doubt. */
  #shown: Led | undefined;
  #last: { readonly led: Led; readonly at: number; readonly repeats: number } | undefined;
  #correcting = false;
  #sending = false;
  #trouble: string | undefined;

  constructor(parts: KeeperParts) {
    this.#parts = parts;
    this.echoes = new Echoes(parts.timing.echo);
  }

  /** Why the last command failed, until one succeeds. */
  get trouble(): string | undefined {
    return this.#trouble;
  }

  want(led: Led): void {
    this.#wanted = led;
    if (!this.#correcting) void this.#correct();
  }

  /** Takes a colour that the cloud reports, and tells whether it is an echo. */
  hear(colour: LedColour): boolean {
    const isEcho = this.echoes.claim(colour);
    if (colour === this.#shown?.colour || (isEcho && this.echoes.areDue)) return isEcho;
    // Flashing is not reported. And a press that crosses a command may come before it or after it.
    const isKnown = this.#shown?.flashing === false && !this.#sending;
    this.#shown = isKnown ? { colour, flashing: false } : undefined;
    return isEcho;
  }

  doubt(): void {
    this.#shown = undefined;
  }

  async #correct(): Promise<void> {
    const { session, timing, onTrouble } = this.#parts;
    this.#correcting = true;
    if (this.#wanted?.flashing) await letCommandLeave();
    let failures = 0;
    for (let signal = session(); signal && this.#wanted && !isSame(this.#shown, this.#wanted); signal = session()) {
      let wait = 0;
      try {
        await this.#send(this.#wanted, signal);
        failures = 0;
        this.#trouble = undefined;
        if ((this.#last?.repeats ?? 0) >= QUICK_REPEATS) wait = timing.firstWait;
      } catch (error) {
        this.doubt();
        if (signal.aborted) continue;
        if (this.#trouble !== messageOf(error)) onTrouble(messageOf(error));
        this.#trouble = messageOf(error);
        wait = waitAfter(++failures, timing, retryAfterOf(error));
      }
      if (wait > 0) await sleep(wait, undefined, { signal }).catch(() => {});
    }
    this.#correcting = false;
  }

  async #send(led: Led, signal: AbortSignal): Promise<void> {
    const [last, at] = [this.#last, performance.now()];
    const isQuickRepeat = last && isSame(last.led, led) && at - last.at < this.#parts.timing.firstWait / 2;
    this.#last = { led, at, repeats: isQuickRepeat ? last.repeats + 1 : 0 };
    this.echoes.expect(led.colour);
    this.#shown = led;
    this.#sending = true;
    try {
      await this.#parts.send(led, signal);
    } finally {
      this.#sending = false;
    }
    await this.#parts.onShown(led.colour, () => this.#shown === led);
  }
}

function isSame(shown: Led | undefined, wanted: Led): boolean {
  return shown?.colour === wanted.colour && shown.flashing === wanted.flashing;
}
