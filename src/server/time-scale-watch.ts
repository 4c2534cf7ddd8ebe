import type { DispatcherPort } from "../dispatch/ports.ts";
import { TRIPS_PACED, timeScaleWarning } from "../estimation/time-scale.ts";
import type { MeasuredTrip } from "../model/trip.ts";

/** Follows this run's trips only, since earlier ones may have had another time scale. Returns the present warning. */
export function watchTimeScale(port: DispatcherPort): () => string | undefined {
  let trips: MeasuredTrip[] = [];
  let warning: string | undefined;
  port.onChanges((changes) => {
    const finished = changes.flatMap((change) => (change.type === "trip" ? [change.trip] : []));
    if (finished.length === 0) return;
    trips = [...trips, ...finished].slice(-TRIPS_PACED);
    const before = warning;
    warning = timeScaleWarning(port.model, trips);
    if (warning !== undefined && before === undefined) port.log.warn(warning);
  });
  return () => warning;
}
