import type { PlantModel } from "../model/plant-model.ts";
import { secondsByActivity } from "../model/time-use.ts";
import { least } from "../support/least.ts";
import { bottlenecksOf } from "./bottlenecks.ts";
import type { Demand } from "./demand.ts";
import type { Bottleneck, Limit, TriedSize } from "./results.ts";

/** Waiting below this share of a bare trip explains nothing. If the bare trips miss the target, it takes the second. */
const LEAST_WAITING = { share: 0.05, besideLongTrips: 0.5 };
/** Other robots are not the limit if they spend this share of their time waiting, as more of them would wait too. */
const MOST_WAITING_OF_OTHERS = 0.25;
/** Keeps the queue of a station that is always in use finite. */
const HIGHEST_USE = 0.99;

/** What holds back a fleet that more robots no longer help. */
export function limitOf(model: PlantModel, size: TriedSize, demand: Demand, target: number): Limit {
  if (size.others.share > 0.5 && !areHeldUp(size, size.others.robots))
    return { kind: "robots", robots: size.others.robots };
  const bottlenecks = bottlenecksOf(model, size);
  const delayAt = (place: Bottleneck) => Math.max(place.waiting, queueingAt(place, size));
  const ofKind = (kind: Bottleneck["kind"]) => bottlenecks.filter((place) => place.kind === kind);
  const delayOf = (places: readonly Bottleneck[]) => places.reduce((sum, place) => sum + delayAt(place), 0);
  // A crowded lane spreads its waits over its neighbours, so the kind is chosen first.
  const places = least([ofKind("station"), ofKind("lane"), ofKind("charger")], (kind) => -delayOf(kind)) ?? [];
  const worst = least(places, (place) => -delayAt(place));
  const { share, besideLongTrips } = LEAST_WAITING;
  const leastDelay = demand.meanSeconds * (demand.longTrip.seconds > target ? besideLongTrips : share);
  return worst && (size.overloaded || delayOf(places) > leastDelay) ? worst : { kind: "travel", ...demand.longTrip };
}

function areHeldUp({ entries, seconds }: TriedSize, robots: readonly string[]): boolean {
  const { waiting } = secondsByActivity(entries.filter(({ subject }) => robots.includes(subject)));
  return waiting > MOST_WAITING_OF_OTHERS * seconds * robots.length;
}

/**
 * A policy may hold an order back until its station is free, and then no robot is seen to wait. So a station's use
 * counts too, as the wait that it would cause in an M/D/1 queue, spread over all orders.
 */
function queueingAt(place: Bottleneck, { seconds, orders, undelivered }: TriedSize): number {
  if (place.kind !== "station") return 0;
  const use = Math.min(place.use, HIGHEST_USE);
  return ((use * seconds) / Math.max(1, orders - undelivered)) * (use / (2 * (1 - use)));
}
