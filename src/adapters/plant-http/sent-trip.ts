import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { DispatcherPort } from "../../dispatch/ports.ts";
import type { RunningTrip } from "../../model/trip.ts";
import type { Outcome } from "./client.ts";
import type { Follower, FollowerParts, Sighting } from "./follower.ts";
import { NamedTrip, type TripName } from "./named-trip.ts";
import { TripProgress } from "./trip-progress.ts";
import { WatchedTrip } from "./watched-trip.ts";

/** On disk before a command leaves. So a trip without one has never been sent, whatever became of the dispatcher. */
const noteSchema = z.object({ trip: z.number(), name: z.object({ id: z.string(), run: z.string() }).optional() });

const MEANT_FOR_ANOTHER_RUN = 412;

export interface SentTripParts extends Pick<FollowerParts, "client" | "patience" | "pollSoon"> {
  readonly port: DispatcherPort;
}

/** One of the dispatcher's trips. It sees to it that the command leaves once, and a follower does the rest. */
export class SentTrip {
  readonly number: number;
  readonly progress: TripProgress;
  readonly #parts: FollowerParts;
  readonly #port: DispatcherPort;
  readonly #noteKey: string;
  /** Absent while the plant has certainly not begun the trip. */
  #follower: Follower | undefined;
  #refusal: string | undefined;
  #isNoting = false;
  #notBeforeMs = 0;
  #sentMs = -Infinity;
  #awaitingReply: { readonly run: string | undefined } | undefined;

  constructor({ port, ...parts }: SentTripParts, robot: string, trip: RunningTrip) {
    const { station, from } = trip.order;
    this.number = trip.number;
    this.progress = new TripProgress(port, robot, trip);
    this.#port = port;
    this.#noteKey = `plant-http/${robot}`;
    this.#parts = {
      ...parts,
      progress: this.progress,
      call: { method: "GET", path: [robot, station], query: { station: from } },
    };
    const note = noteSchema.safeParse(port.memory.get(this.#noteKey)).data;
    if (note?.trip === trip.number) this.#follower = this.#followerOf(note.name);
    else if (trip.stage !== "sent") this.#follower = this.#followerOf(undefined);
  }

  /** The plant may have the command. */
  get isOut(): boolean {
    return this.#follower !== undefined;
  }

  get canRecall(): boolean {
    return this.#follower?.canRecall ?? true;
  }

  get trouble(): string | undefined {
    return this.#follower?.trouble;
  }

  /** A trip that is not out needs no word from the plant to be recalled. */
  endIfCancelled(): void {
    if (!this.#follower && this.progress.recallWanted) this.#giveUp("The order was cancelled.");
  }

  see(sighting: Sighting): void {
    const { robot, run } = sighting;
    this.endIfCancelled();
    if (this.progress.ended) return;
    // The plant has restarted, and the reply may yet prove that the command reached only the new run.
    if (this.#awaitingReply && this.#awaitingReply.run !== run) return;
    const sinceSent = ((performance.now() - this.#sentMs) / 1000) * this.#port.timeScale;
    if (this.#follower) this.#follower.see({ ...sighting, blur: Math.min(sighting.blur, sinceSent) });
    else if (this.#refusal !== undefined) this.#giveUp(`The plant refused the trip: ${this.#refusal}`);
    else if (robot.state === "docked") this.send(run);
    else this.#giveUp("The robot was not docked.");
  }

  /** For a robot that was docked when last seen. */
  send(run: string | undefined): void {
    if (this.#follower || this.#isNoting || this.progress.ended || performance.now() < this.#notBeforeMs) return;
    void this.#noteAndSend(run);
  }

  async #noteAndSend(run: string | undefined): Promise<void> {
    const name = run === undefined ? undefined : { id: randomUUID(), run };
    if (!(await this.#note({ trip: this.number, name })) || this.progress.ended) return;
    const follower = this.#followerOf(name);
    this.#follower = follower;
    this.#sentMs = performance.now();
    this.#awaitingReply = { run };
    const outcome = await this.#parts.client.command(follower.call);
    this.#awaitingReply = undefined;
    if (follower.wasRepeated || !this.#takeBack(outcome)) follower.sent(outcome);
    this.#parts.pollSoon();
  }

  /** Where the outcome proves that nothing began, the trip is as if it had never been sent. */
  #takeBack(outcome: Outcome): boolean {
    if (this.progress.ended || (outcome.kind !== "unsent" && outcome.kind !== "refused")) return false;
    void this.#note(undefined);
    this.#follower = undefined;
    this.#notBeforeMs = performance.now() + this.#parts.patience.resend;
    if (outcome.kind === "refused" && outcome.status !== MEANT_FOR_ANOTHER_RUN) this.#refusal = outcome.why;
    this.endIfCancelled();
    return true;
  }

  #giveUp(reason: string): void {
    this.progress.drop(reason);
    this.progress.end();
  }

  #followerOf(name: TripName | undefined): Follower {
    return name ? new NamedTrip(this.#parts, name) : new WatchedTrip(this.#parts);
  }

  async #note(note: z.input<typeof noteSchema> | undefined): Promise<boolean> {
    this.#isNoting = true;
    try {
      await this.#port.memory.set(this.#noteKey, note);
      return true;
    } catch (error) {
      this.#port.log.warn(`A command for the plant waits until it can be recorded: ${error}`);
      this.#notBeforeMs = performance.now() + this.#parts.patience.resend;
      return false;
    } finally {
      this.#isNoting = false;
    }
  }
}
