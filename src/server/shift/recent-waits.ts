import { z } from "zod";
import { laneOfSubject } from "../../model/time-use.ts";
import { Turns } from "../../support/turns.ts";
import type { ActivityLog } from "./activity-log.ts";

export const LONGEST_LOOK_BACK = 3600;
/** In a busier hour the map covers less than all of it, so that no request holds up dispatching. */
const MOST_CHANGES_READ = 50_000;

export const waitingView = z.object({
  from: z.number().describe("On the plant's clock"),
  until: z.number(),
  lanes: z
    .array(z.object({ between: z.array(z.string()), seconds: z.number() }))
    .describe("The seconds that robots waited for each lane, the longest first"),
  stations: z.array(z.object({ id: z.string(), seconds: z.number() })).describe("The same for each station"),
});

export type WaitingView = z.output<typeof waitingView>;

interface Wait {
  readonly place: string;
  readonly start: number;
  end: number;
}

/** The waits of the last hour. Each request reads only what has happened since the one before. */
export class RecentWaits {
  readonly #log: ActivityLog;
  readonly #turns = new Turns();
  /** By robot. These are in the list too. */
  readonly #lasting = new Map<string, Wait>();
  #waits: Wait[] = [];
  #known = { from: -Infinity, until: -Infinity };

  constructor(log: ActivityLog) {
    this.#log = log;
  }

  during(seconds: number, now: number): Promise<WaitingView> {
    return this.#turns.take(async () => {
      await this.#readUpTo(now);
      const from = Math.max(0, now - seconds, this.#known.from);
      const sums = new Map<string, number>();
      for (const { place, start, end } of this.#waits) {
        const within = Math.min(end, now) - Math.max(start, from);
        if (within > 0) sums.set(place, (sums.get(place) ?? 0) + within);
      }
      const view: WaitingView = { from, until: now, lanes: [], stations: [] };
      for (const [place, seconds] of [...sums].sort(([, first], [, second]) => second - first)) {
        const between = laneOfSubject(place);
        if (between[1] === "") view.stations.push({ id: place, seconds });
        else view.lanes.push({ between: [...between], seconds });
      }
      return view;
    });
  }

  async #readUpTo(now: number): Promise<void> {
    const after = Math.max(this.#known.until, now - LONGEST_LOOK_BACK);
    let changes = await this.#log.changesIn({ after, until: now }, MOST_CHANGES_READ);
    const from = changes.length >= MOST_CHANGES_READ ? (changes[0]?.at ?? after) : after;
    if (from > this.#known.until) {
      const { robots } = await this.#log.totalsAt(from);
      [this.#waits, this.#known.from] = [[], from];
      this.#lasting.clear();
      for (const { robot, place } of robots) this.#change(robot, place, from);
      changes = changes.filter(({ at }) => at > from);
    }
    // More may yet happen in the present instant, so that is left to the next request.
    const past = changes.filter(({ at }) => at < now);
    for (const { robot, place, at } of past) this.#change(robot, place, at);
    this.#known.until = past.at(-1)?.at ?? from;
    this.#waits = this.#waits.filter(({ end }) => end > now - LONGEST_LOOK_BACK);
  }

  #change(robot: string, place: string | undefined, at: number): void {
    const lasting = this.#lasting.get(robot);
    if (lasting) lasting.end = at;
    this.#lasting.delete(robot);
    if (place === undefined) return;
    const wait = { place, start: at, end: Infinity };
    this.#waits.push(wait);
    this.#lasting.set(robot, wait);
  }
}
