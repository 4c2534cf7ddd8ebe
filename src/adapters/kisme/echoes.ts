import type { LedColour } from "../../dispatch/box-device.ts";

/** The cloud reports our LED commands just as it reports presses. This tells them apart, for one LED. */
export class Echoes {
  readonly #patience: number;
  /** In the sequence of the commands, which is that of their echoes. */
  #expected: { readonly colour: LedColour; readonly until: number }[] = [];
  #lastReported: LedColour | undefined;
  #everHeard = false;

  constructor(patience: number) {
    this.#patience = patience;
  }

  /** A cloud may not echo at all. */
  get everHeard(): boolean {
    return this.#everHeard;
  }

  get areDue(): boolean {
    return this.#expected.length > 0;
  }

  expect(colour: LedColour): void {
    this.#dropOverdue();
    if (this.#expected.at(-1)?.colour === colour) this.#expected.pop();
    this.#expected.push({ colour, until: performance.now() + this.#patience });
  }

  /** Whether a reported colour is our own doing, or the old colour repeated before our command has taken effect. */
  claim(colour: LedColour): boolean {
    this.#dropOverdue();
    const index = this.#expected.findIndex((echo) => echo.colour === colour);
    const lagsBehind = this.#everHeard && this.areDue && colour === this.#lastReported;
    this.#expected.splice(0, index + 1);
    this.#lastReported = colour;
    this.#everHeard ||= index >= 0;
    return index >= 0 || lagsBehind;
  }

  expectNone(): void {
    this.#expected = [];
  }

  #dropOverdue(): void {
    this.#expected = this.#expected.filter(({ until }) => until > performance.now());
  }
}
