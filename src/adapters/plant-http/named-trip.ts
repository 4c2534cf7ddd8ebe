import type { Call, Outcome } from "./client.ts";
import type { Follower, FollowerParts, Sighting } from "./follower.ts";
import { type PlantTrip, readTrip } from "./status.ts";

export interface TripName {
  readonly id: string;
  /** The run of the plant that it was sent to. No other run acts on it. */
  readonly run: string;
}

/** A trip in a plant that keeps trips by ID, so that a command can be repeated until it is confirmed, or withdrawn. */
export class NamedTrip implements Follower {
  readonly canRecall = true;
  readonly call: Call;
  wasRepeated = false;
  readonly #parts: FollowerParts;
  readonly #name: TripName;
  /** The plant's last reply about the trip. */
  #replied: PlantTrip | undefined;
  #confirmed: boolean;
  #recallAnswered = false;
  #unansweredRecallMs: number | undefined;
  /** Why the command is being taken back though nobody cancelled the order. */
  #withdrawal: string | undefined;
  #waitingSinceMs = performance.now();
  #lastCall = { ms: performance.now(), wasRecall: false };

  constructor(parts: FollowerParts, name: TripName) {
    this.#parts = parts;
    this.#name = name;
    this.#confirmed = parts.progress.hasReached("loading");
    this.call = { ...parts.call, query: { ...parts.call.query, trip: name.id, run: name.run } };
  }

  get trouble(): string | undefined {
    if (this.#withdrawal !== undefined && !this.#confirmed) return "the plant does not confirm its command";
    const waitedMs = performance.now() - (this.#unansweredRecallMs ?? Infinity);
    return waitedMs > this.#parts.patience.departure ? "the plant does not answer its recall" : undefined;
  }

  sent(outcome: Outcome): void {
    if (outcome.kind === "done") this.#replied = readTrip(outcome.body) ?? this.#replied;
    // An earlier copy may still be on its way, so only a recall makes the refusal final.
    if (outcome.kind === "refused") this.#withdrawal ??= `The plant refused the trip: ${outcome.why}`;
  }

  see({ robot, run, blur, afterOutage }: Sighting): void {
    const { progress, patience } = this.#parts;
    if (run !== this.#name.run) {
      progress.lose("The plant restarted and forgot the trip. Check where the load is.", robot.loaded === false);
      progress.end();
      return;
    }
    const isCurrent = robot.trip?.id === this.#name.id;
    // A robot that was given another trip meanwhile shows only that one; the reply to a repeated command tells ours.
    const trip = isCurrent ? robot.trip : this.#replied?.stage === "back" ? this.#replied : undefined;
    if (trip) this.#follow(trip, isCurrent ? blur : Infinity);
    if (progress.ended) return;

    if (afterOutage) this.#waitingSinceMs = performance.now();
    if (!this.#confirmed && performance.now() - this.#waitingSinceMs > patience.departure) {
      this.#withdrawal ??= "The plant did not confirm the command.";
    }
    // The robot has come to load after all, so no other would be quicker.
    if (progress.recallWanted === "withdraw" && progress.hasReached("loading") && !trip?.recalled)
      progress.refuseRecall();
    const wantsRecall = progress.recallWanted || (this.#withdrawal !== undefined && !this.#confirmed);
    if (wantsRecall && !this.#recallAnswered) this.#repeat(true);
    else if (!trip) this.#repeat(false);
  }

  #follow({ stage, recalled }: PlantTrip, blur: number): void {
    const { progress } = this.#parts;
    this.#confirmed = true;
    if (recalled) progress.disturb();
    if (stage === "dropped" || (stage === "back" && recalled)) {
      progress.drop(this.#withdrawal ?? "The robot was called back at the plant.");
    }
    if (stage !== "sent" && stage !== "dropped") progress.reach(stage, blur);
  }

  #repeat(isRecall: boolean): void {
    const { client, patience, progress, pollSoon } = this.#parts;
    const { id, run } = this.#name;
    const isDue = performance.now() - this.#lastCall.ms >= patience.resend || (isRecall && !this.#lastCall.wasRecall);
    if (!isDue) return;
    this.#lastCall = { ms: performance.now(), wasRecall: isRecall };
    this.wasRepeated ||= !isRecall;
    if (isRecall) this.#unansweredRecallMs ??= performance.now();
    const call: Call = isRecall ? { method: "POST", path: ["trips", id, "recall"], query: { run } } : this.call;
    void client.command(call).then((outcome) => {
      this.sent(outcome);
      const answer = isRecall && outcome.kind === "done" ? readTrip(outcome.body) : undefined;
      if (answer) this.#unansweredRecallMs = undefined;
      if (answer?.recalled) this.#recallAnswered = true;
      else if (answer) progress.refuseRecall();
      pollSoon();
    });
  }
}
