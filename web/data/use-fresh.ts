import { useEffect, useState } from "preact/hooks";
import { get, Refused } from "./api.ts";
import { connection } from "./connection.ts";
import { keepReading, type Pace } from "./refresh.ts";

const RETRY_MS = 2000;

interface Reading<Answer> {
  readonly answer?: Answer | undefined;
  /** The server's reason, if it has refused since its last answer. */
  readonly refusal?: string;
}

/** The answer at a path of the API, kept up to date. Undefined until the first answer for this path, and without one. */
export function useFresh<Answer>(path: string | undefined, pace?: Pace): Answer | undefined {
  return useReading<Answer>(path, pace).answer;
}

export function useReading<Answer>(
  path: string | undefined,
  pace: Pace = { gapMs: 1000, idleMs: 3000 },
): Reading<Answer> {
  const [latest, setLatest] = useState<Reading<Answer> & { path: string }>();
  const isLive = connection.value === "live";
  const { gapMs, idleMs } = pace;
  useEffect(() => {
    if (!isLive || path === undefined) return undefined;
    const reading = new AbortController();
    const read = async () => {
      try {
        const answer = await get<Answer>(path);
        if (!reading.signal.aborted) setLatest({ path, answer });
      } catch (error) {
        // A lost connection has a banner of its own. Either way the last answer stays up.
        if (error instanceof Refused && !reading.signal.aborted)
          setLatest((before) => ({ ...(before?.path === path && before), path, refusal: error.message }));
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    };
    void keepReading(read, { gapMs, idleMs }, reading.signal);
    return () => reading.abort();
  }, [path, isLive, gapMs, idleMs]);
  return latest && latest.path === path ? latest : {};
}
