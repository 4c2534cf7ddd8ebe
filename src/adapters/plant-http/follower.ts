import type { Call, Outcome, PlantClient } from "./client.ts";
import type { PlantRobot } from "./status.ts";
import type { TripProgress } from "./trip-progress.ts";

/** What one poll showed of one robot. */
export interface Sighting {
  readonly robot: PlantRobot;
  readonly run: string | undefined;
  /** The plant's seconds since the poll before was sent: anything new happened within them. */
  readonly blur: number;
  /** The robot was out of sight before this poll, so the plant may have restarted. */
  readonly afterOutage: boolean;
}

/** Real milliseconds. */
export interface Patience {
  readonly reply: number;
  /** Between two sendings of the same command. */
  readonly resend: number;
  /** Until a command that has had no effect is given up. */
  readonly departure: number;
}

export interface FollowerParts {
  readonly client: PlantClient;
  readonly patience: Patience;
  readonly progress: TripProgress;
  /** The paper's `GET /{robot}/{destination}`. */
  readonly call: Call;
  pollSoon(): void;
}

/** Follows a trip whose command may have reached the plant. */
export interface Follower {
  /** The command as it is first sent. */
  readonly call: Call;
  /** What an operator should know while the trip hangs. */
  readonly trouble: string | undefined;
  readonly canRecall: boolean;
  /** A second copy of the command has left, of which the first one's outcome says nothing. */
  readonly wasRepeated: boolean;
  /** The first sending has ended, and the plant may have acted on it. */
  sent(outcome: Outcome): void;
  see(sighting: Sighting): void;
}
