import { setImmediate as nextTurn } from "node:timers/promises";

/** In real milliseconds, whatever the plant's time scale. */
export const TIMING = {
  /** The paper's section 3.5: the first wait after a failure, doubled up to the longest. */
  firstWait: 1000,
  longestWait: 30_000,
  /** A connection must last this long before the waits start from the first again. */
  steadyAfter: 5000,
  /** For a REST reply, and for STOMP's CONNECTED. */
  reply: 10_000,
  /** Some brokers send no receipt for a subscription. */
  receipt: 1000,
  /** A link is dead when a whole interval passes with no answer to a ping. */
  ping: 10_000,
  /** How long the echo of an LED command is expected. */
  echo: 30_000,
};

export type Timing = Readonly<typeof TIMING>;

/** Whatever a cloud asks for, it is tried again after this long. */
const LONGEST_RETRY_AFTER = 300_000;

/** `failures` counts those in a row, from 1. `asked` is a reply's Retry-After. */
export function waitAfter(failures: number, { firstWait, longestWait }: Timing, asked = 0): number {
  return Math.max(Math.min(firstWait * 2 ** (failures - 1), longestWait), Math.min(asked, LONGEST_RETRY_AFTER));
}

/**
 * A fleet may need a whole turn of the event loop to connect and send its command. What else follows a press, such as
 * its acknowledgement and the syncs for its echo and release, waits for that.
 */
export async function letCommandLeave(): Promise<void> {
  await nextTurn();
  await nextTurn();
}
