/** `event`: something happened in the plant. `action`: this user did something, and should see it at once. */
type Cause = "event" | "action";

const listeners = new Set<(cause: Cause) => void>();

export function announce(cause: Cause): void {
  for (const listener of [...listeners]) listener(cause);
}

export interface Pace {
  /** The least time between two reads, however busy the plant is. */
  readonly gapMs: number;
  /** The most, since forecasts, telemetry and links change without an event. */
  readonly idleMs: number;
  /** Whether things are known to be changing without an event. */
  isChanging?(): boolean;
}

const CHANGING_MS = 330;

/** A read and its drawing may take this share of the time, so a large plant slows its refresh and not the page. */
const MOST_OF_THE_TIME = 1 / 3;

/** Reads now and after each change, one read at a time, until it is stopped or a read fails. */
export async function keepReading(read: () => Promise<void>, pace: Pace, stop: AbortSignal): Promise<void> {
  let heard: Cause | undefined;
  let reconsider = () => {};
  const listener = (cause: Cause) => {
    if (heard === "action" || heard === cause) return;
    heard = cause;
    reconsider();
  };
  listeners.add(listener);
  stop.addEventListener("abort", () => reconsider(), { once: true });
  try {
    while (!stop.aborted) {
      const start = performance.now();
      heard = undefined;
      await read();
      const gapMs = Math.min(pace.idleMs, Math.max(pace.gapMs, (performance.now() - start) / MOST_OF_THE_TIME));
      await new Promise<void>((resolve) => {
        let timer: number | undefined;
        reconsider = () => {
          const isUrgent = stop.aborted || heard === "action";
          const quietMs = pace.isChanging?.() ? Math.max(gapMs, CHANGING_MS) : pace.idleMs;
          const waitMs = isUrgent ? 0 : heard ? gapMs : quietMs;
          clearTimeout(timer);
          timer = window.setTimeout(resolve, start + waitMs - performance.now());
        };
        reconsider();
      });
    }
  } finally {
    listeners.delete(listener);
  }
}
