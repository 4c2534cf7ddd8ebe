import { sampleFutures } from "../../estimation/demand.ts";
import type { Forecast } from "../../estimation/forecast.ts";
import type { LearnedView } from "../../estimation/learned-view.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import type { AcceptedOrder, Order } from "../../model/order.ts";
import { item } from "../../support/item.ts";
import { seededRandom } from "../../support/random.ts";
import { inTurn, linesOf } from "../lines.ts";
import type { PolicyCost, Situation } from "../policy.ts";
import { lowestPriority, type Stake, stakeOf } from "../stakes.ts";

/** For each loading station of the plant, this many later orders may pass one that waits. Under J1, any number. */
export const MOST_OVERTAKERS = 12;
const MOST_PLANNED = 12;
const MOST_FOLLOWING = 40;
const TRIPS_AHEAD = 3;
/** Guesses get worse with distance, so a future order's weight falls to 1/e in this many typical trips. */
const TRIPS_TRUSTED = 2;
const MOST_FUTURES = 24;
/** How many rides one look at all the futures may cost, which leaves a large fleet fewer of them. */
const RIDES_IN_FUTURES = 4000;
const FOLLOWING_PER_ROBOT = 2;

export interface Planned extends Stake {
  readonly order: Order;
}

/** What a plan is judged on, from the nearest to the farthest. */
export interface Horizon {
  /** The orders that may go now, in any sequence. */
  readonly planned: readonly Planned[];
  /** Waiting orders after those. */
  readonly following: readonly Stake[];
  /** Orders that may come. */
  readonly futures: readonly (readonly Stake[])[];
}

export function horizonOf(
  situation: Situation,
  cost: PolicyCost,
  forecast: Forecast,
  { overdueAt }: LearnedView,
): Horizon {
  const mostFollowing = Math.min(MOST_FOLLOWING, FOLLOWING_PER_ROBOT * forecast.runners.length + 2);
  const { free, others } = splitQueue(situation, cost, mostFollowing);
  const lowest = lowestPriority([...free, ...others]);
  const stakesOf = (orders: readonly Order[]) =>
    orders
      .map((order) => ({ order, ...stakeOf(situation, cost, order, forecast.errand(order), lowest) }))
      .filter(hasRide);
  // An overdue robot may never come back, so no order that could go now waits for it. It counts for later ones.
  const onPunctualRobots = (stake: Planned) => {
    const rides = stake.errand.rides.filter(({ runner }) => situation.now < item(overdueAt, runner.robot));
    return { ...stake, errand: { ...stake.errand, rides } };
  };
  const mostOrders = mostFollowing - others.length;
  return {
    planned: stakesOf(free).map(onPunctualRobots).filter(hasRide),
    following: stakesOf(others),
    futures: mostOrders > 0 ? futuresOf(situation, cost, forecast, mostOrders, item(free, 0).number) : [],
  };
}

function hasRide({ errand }: Stake): boolean {
  return errand.rides.length > 0;
}

/** An order is free to go unless it would pass one of higher priority, or one placed too many orders before it. */
function splitQueue(situation: Situation, cost: PolicyCost, mostOthers: number) {
  const mostPlanned = MOST_PLANNED;
  const lines = linesOf(situation, mostPlanned + mostOthers);
  const reach = cost === "j1" ? Infinity : MOST_OVERTAKERS * situation.model.loadingStations.ids.length;
  const depth = Math.max(2, Math.ceil(mostPlanned / lines.length));
  const mayPass = (order: AcceptedOrder, ahead: AcceptedOrder) =>
    ahead.priority <= order.priority && order.number - ahead.number <= reach;
  const free = new Set(
    lines.flatMap((line) =>
      line.slice(0, depth).filter((order, position) => line.slice(0, position).every((ahead) => mayPass(order, ahead))),
    ),
  );
  const all = inTurn(situation, lines.flat());
  return {
    free: all.filter((order) => free.has(order)),
    others: all.filter((order) => !free.has(order)).slice(0, mostOthers),
  };
}

function futuresOf(
  { model, estimates, now }: Situation,
  cost: PolicyCost,
  forecast: Forecast,
  mostOrders: number,
  seed: number,
): Stake[][] {
  const typicalTrip = typicalTripOf(model);
  const count = Math.min(MOST_FUTURES, Math.ceil(RIDES_IN_FUTURES / (mostOrders * forecast.runners.length)));
  const futures = sampleFutures(
    estimates.demand,
    { now, until: now + TRIPS_AHEAD * typicalTrip, mostOrders, count },
    seededRandom(seed),
  );
  return futures.map((future) =>
    future
      .map(({ at, from, station, load }) => ({
        errand: forecast.errand({
          at,
          from: model.loadingStations.idAt(from),
          station: model.stations.idAt(station),
          load,
        }),
        countsFrom: at,
        weight: Math.exp((now - at) / (TRIPS_TRUSTED * typicalTrip)) / futures.length,
        isSquared: cost === "j2",
      }))
      .filter(hasRide),
  );
}
