/** Why a receiver did not take a message, in words with no secret in them. */
interface Rebuff {
  readonly reason: string;
  /** Another try would end the same way. */
  readonly isFinal: boolean;
}

/** Sends one message to whoever is to hear of alarms. It never rejects, and ends soon after `stop`. */
export type Webhook = (body: object, stop: AbortSignal) => Promise<Rebuff | undefined>;
