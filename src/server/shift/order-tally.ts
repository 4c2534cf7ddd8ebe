import { isLate } from "../../model/order.ts";
import type { ClosedOrder } from "../../storage/ledger.ts";

/** `sent` counts deliveries from a station, and the others the orders for it. */
const COUNTED = ["placed", "delivered", "late", "failed", "cancelled", "sent", "seconds"] as const;

/** Of one station or robot, or of all. `seconds` is the sum of the times to delivery. */
export type Counts = Record<(typeof COUNTED)[number], number> & {
  /** How many deliveries took each rounded time. */
  readonly times: Map<number, number>;
};

type StoredCounts = Omit<Counts, "times"> & { readonly id: string; readonly times: [number, number][] };
export type StoredTally = Readonly<Record<"stations" | "robots", readonly StoredCounts[]>>;

export function noCounts(): Counts {
  return { placed: 0, delivered: 0, late: 0, failed: 0, cancelled: 0, sent: 0, seconds: 0, times: new Map() };
}

export function addCounts(sum: Counts, other: Counts, sign: 1 | -1 = 1): Counts {
  for (const figure of COUNTED) sum[figure] += sign * other[figure];
  for (const [time, count] of other.times) sum.times.set(time, (sum.times.get(time) ?? 0) + sign * count);
  return sum;
}

export function openIn({ placed, delivered, failed, cancelled }: Counts): number {
  return placed - delivered - failed - cancelled;
}

/** Interpolates as `quantile` does. */
export function quantileOfTimes({ times, delivered }: Counts, share: number): number {
  const sorted = [...times].sort(([first], [second]) => first - second);
  const timeAt = (rank: number) => {
    let passed = 0;
    for (const [time, count] of sorted) {
      passed += count;
      if (passed > rank) return time;
    }
    return Number.NaN;
  };
  const position = share * (delivered - 1);
  const below = timeAt(Math.floor(position));
  return below + (timeAt(Math.ceil(position)) - below) * (position % 1);
}

/** To the second, and from 1,000 s on to three digits, so that any number of deliveries has few distinct times. */
function rounded(seconds: number): number {
  return seconds < 1000 ? Math.round(seconds) : Number(seconds.toPrecision(3));
}

/** What has become of orders. Every figure adds up, so the tally of a period is the difference of two. */
export class OrderTally {
  readonly stations: Map<string, Counts>;
  readonly robots: Map<string, Counts>;

  constructor({ stations, robots }: StoredTally = { stations: [], robots: [] }) {
    const byId = (stored: readonly StoredCounts[]) =>
      new Map(stored.map(({ id, times, ...counts }) => [id, { ...counts, times: new Map(times) }]));
    this.stations = byId(stations);
    this.robots = byId(robots);
  }

  get stored(): StoredTally {
    const listed = (byId: ReadonlyMap<string, Counts>) =>
      [...byId].map(([id, counts]) => ({ ...counts, id, times: [...counts.times] }));
    return { stations: listed(this.stations), robots: listed(this.robots) };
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
  const time = rounded(closedAt - at);
  counts.delivered++;
  counts.late += Number(isLate(order, closedAt));
  counts.seconds += closedAt - at;
  counts.times.set(time, (counts.times.get(time) ?? 0) + 1);
}
