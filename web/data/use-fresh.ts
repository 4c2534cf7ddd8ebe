import { useEffect, useState } from "preact/hooks";
import { get } from "./api.ts";
import { connection } from "./connection.ts";
import { keepReading, type Pace } from "./refresh.ts";

const RETRY_MS = 2000;

/** The answer at a path of the API, kept up to date. Undefined until the first answer for this path, and without one. */
export function useFresh<Answer>(
  path: string | undefined,
  pace: Pace = { gapMs: 1000, idleMs: 3000 },
): Answer | undefined {
  const [latest, setLatest] = useState<{ path: string; answer: Answer }>();
  const isLive = connection.value === "live";
  const { gapMs, idleMs } = pace;
  useEffect(() => {
    if (!isLive || path === undefined) return undefined;
    const reading = new AbortController();
    const read = async () => {
      try {
        const answer = await get<Answer>(path);
        if (!reading.signal.aborted) setLatest({ path, answer });
      } catch {
        // The connection has a banner of its own, and the last answer stays up meanwhile.
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    };
    void keepReading(read, { gapMs, idleMs }, reading.signal);
    return () => reading.abort();
  }, [path, isLive, gapMs, idleMs]);
  return latest?.path === path ? latest?.answer : undefined;
}
