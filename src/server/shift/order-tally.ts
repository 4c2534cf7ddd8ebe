import { isLate } from "../../model/order.ts";
import type { ClosedOrder } from "../../storage/ledger.ts";
import { addHistogram, addTime, type TimeHistogram } from "./time-histogram.ts";

/** `sent` counts deliveries from a station, and the others the orders for it. */
const COUNTED = ["placed", "delivered", "late", "failed", "cancelled", "sent", "seconds"] as const;

/** Of one station or robot, or of all. `seconds` is the sum of the times to delivery. */
export type Counts = Record<(typeof COUNTED)[number], number> & { readonly times: TimeHistogram };

export type StoredTally = Readonly<Record<"stations" | "robots", readonly (readonly [id: string, Counts])[]>>;

export function noCounts(): Counts {
  return {
    placed: 0,
    delivered: 0,
    late: 0,
    failed: 0,
    cancelled: 0,
    sent: 0,
    seconds: 0,
    times: { counts: [], sums: [] },
  };
}

export function addCounts(sum: Counts, other: Counts, sign: 1 | -1 = 1): Counts {
  for (const figure of COUNTED) sum[figure] += sign * other[figure];
  addHistogram(sum.times, other.times, sign);
  return sum;
}

export function openIn({ placed, delivered, failed, cancelled }: Counts): number {
  return placed - delivered - failed - cancelled;
}

/** What has become of orders. Every figure adds up, so the tally of a period is the difference of two. */
export class OrderTally {
  readonly stations: Map<string, Counts>;
  readonly robots: Map<string, Counts>;

  constructor({ stations, robots }: StoredTally = { stations: [], robots: [] }) {
    this.stations = new Map(stations);
    this.robots = new Map(robots);
  }

  get stored(): StoredTally {
    return { stations: [...this.stations], robots: [...this.robots] };
  }

  addPlaced(station: string, count: number): void {
    countsIn(this.stations, station).placed += count;
  }

  addClosed(order: ClosedOrder): void {
    countClosed(countsIn(this.stations, order.station), order);
    if (order.robot !== undefined) countClosed(countsIn(this.robots, order.robot), order);
    if (order.status === "delivered") countsIn(this.stations, order.from).sent++;
  }

  subtract(earlier: OrderTally): void {
    for (const part of ["stations", "robots"] as const) {
      for (const [id, counts] of earlier[part]) addCounts(countsIn(this[part], id), counts, -1);
    }
  }
}

function countsIn(byId: Map<string, Counts>, id: string): Counts {
  const counts = byId.get(id) ?? noCounts();
  byId.set(id, counts);
  return counts;
}

function countClosed(counts: Counts, order: ClosedOrder): void {
  const { status, at, closedAt } = order;
  if (status === "failed" || status === "cancelled") counts[status]++;
  if (status !== "delivered") return;
  counts.delivered++;
  counts.late += Number(isLate(order, closedAt));
  counts.seconds += closedAt - at;
  addTime(counts.times, closedAt - at);
}
