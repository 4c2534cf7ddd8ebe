import { useEffect, useMemo, useRef } from "preact/hooks";
import type { TripView } from "../../src/server/views/views.ts";
import { tripListeners } from "./connection.ts";
import { useFresh } from "./use-fresh.ts";

/** A long list is dear to read, so events add to it, and it is read again only in case one was missed. */
const RARELY = { gapMs: 60_000, idleMs: 60_000 };

/** The latest finished trips, newest first, as of each new `moment`. */
export function useLatestTrips(limit: number, moment: number): readonly TripView[] {
  const read = useFresh<{ trips: TripView[] }>(`trips?sort=newest&limit=${limit}`, RARELY)?.trips;
  const heard = useRef<TripView[]>([]);
  useEffect(() => {
    const listener = (trip: TripView) => {
      heard.current.unshift(trip);
      heard.current.splice(limit);
    };
    tripListeners.add(listener);
    return () => tripListeners.delete(listener);
  }, [limit]);
  return useMemo(() => {
    const byOrder = new Map([...heard.current, ...(read ?? [])].map((trip) => [trip.order, trip]));
    return [...byOrder.values()].sort((first, second) => second.returned - first.returned).slice(0, limit);
  }, [read, limit, moment]);
}
