import type { DispatchState } from "../../dispatch/state.ts";
import { type Occupation, occupationOf } from "../../dispatch/time-account/occupation.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { BEFORE_THE_START, type Calendar } from "../../storage/calendar.ts";
import {
  ACTIVITY_CHANGES_KEPT,
  type ActivityChange,
  type Ledger,
  type Reading,
  type Span,
} from "../../storage/ledger.ts";
import type { Commit } from "../../storage/store.ts";
import { interpolated, type RobotTime, TimeTally } from "./time-tally.ts";

/** Shifts begin on a quarter of an hour in every time zone, so readings then keep their sums exact for good. */
const QUARTER_MS = 900_000;
const CHANGES_A_READING = 5000;
/** Two ways to the same date differ in their last digits. */
const ROUNDING = 1e-3;
/** The activity of a robot that has left the plant file. */
const GONE = "gone";

type TimeReading = Reading<readonly RobotTime[]>;

export interface TimeTotals {
  readonly robots: readonly RobotTime[];
  /** The changes of that time are no longer kept, and it lies between two readings. */
  readonly isEstimate: boolean;
}

/** Notes each change of what a robot does, and answers how the robots had spent their time up to any moment. */
export class ActivityLog {
  readonly #model: PlantModel;
  readonly #ledger: Ledger;
  readonly #occupations: Occupation[] = [];
  readonly #changes: ActivityChange[] = [];
  readonly #readings: TimeReading[] = [];
  #tally = new TimeTally();
  #observedAt = 0;
  /** Each run begins with a reading, so that many short runs do not add up to a long stretch without one. */
  #changesSinceReading = CHANGES_A_READING;

  static async open(model: PlantModel, ledger: Ledger, now: number): Promise<ActivityLog> {
    const log = new ActivityLog(model, ledger);
    const { robots } = await log.totalsAt(now);
    log.#tally = new TimeTally(robots);
    log.#observedAt = now;
    for (const { robot, activity } of robots) {
      if (activity && !model.robots.has(robot)) log.#note({ at: now, robot, activity: GONE });
    }
    return log;
  }

  private constructor(model: PlantModel, ledger: Ledger) {
    this.#model = model;
    this.#ledger = ledger;
  }

  /** For the state after each committed transition. */
  observe(state: DispatchState, calendar: Calendar): void {
    if (state.now > this.#observedAt) this.#takeReadingsBefore(state.now, calendar);
    this.#observedAt = state.now;
    for (const [index, { id: robot }] of state.robots.entries()) {
      const occupation = occupationOf(this.#model, state, index, this.#occupations[index]);
      const { activity, measure, places } = occupation;
      const place = measure === "lane-wait" || measure === "station-wait" ? places?.[0] : undefined;
      const known = this.#tally.of(robot);
      this.#occupations[index] = occupation;
      if (known?.activity !== activity || known.place !== place) this.#note({ at: state.now, robot, activity, place });
    }
  }

  /**
   * Has what is not yet stored go with a write. A crash loses nothing by that, since the plant's clock goes back to the
   * last write too, and each start notes anew what every robot does.
   */
  async storeWith(write: (unstored: Pick<Commit, "activityChanges" | "readings">) => Promise<void>): Promise<void> {
    const [activityChanges, readings] = [[...this.#changes], [...this.#readings]];
    await write({ activityChanges, readings });
    this.#changes.splice(0, activityChanges.length);
    this.#readings.splice(0, readings.length);
  }

  /** Oldest first. With more than `most`, the latest. */
  async changesIn(span: Span, most: number): Promise<ActivityChange[]> {
    const unstored = this.#changes.filter(({ at }) => at > span.after && at <= span.until);
    const stored = await this.#ledger.activityChanges(span, most);
    // Some may have been stored meanwhile. To repeat those of the last instant changes nothing.
    const last = stored.at(-1)?.at ?? -Infinity;
    return [...stored, ...unstored.filter(({ at }) => at >= last)];
  }

  async totalsAt(time: number): Promise<TimeTotals> {
    const ledger = this.#ledger;
    const earlier = (await ledger.readingBefore("robots", time)) as TimeReading | undefined;
    const areChangesKept = earlier && ((await ledger.firstActivityChange()) ?? Infinity) <= earlier.at;
    const later = areChangesKept ? undefined : ((await ledger.readingAfter("robots", time)) as TimeReading | undefined);
    if (later && !earlier)
      return { robots: later.totals.map((each) => ({ ...each, place: undefined })), isEstimate: false };
    if (later && earlier) {
      const robots = interpolated(earlier.totals, later.totals, (time - earlier.at) / (later.at - earlier.at));
      return { robots, isEstimate: Math.min(time - earlier.at, later.at - time) > ROUNDING };
    }
    const tally = new TimeTally(earlier?.totals);
    const span = { after: earlier?.at ?? BEFORE_THE_START, until: time };
    for (const change of await this.changesIn(span, ACTIVITY_CHANGES_KEPT)) tally.apply(change);
    return { robots: tally.at(time), isEstimate: false };
  }

  #note(change: ActivityChange): void {
    this.#tally.apply(change);
    this.#changes.push(change);
    this.#changesSinceReading++;
  }

  /** Nothing has changed since the last transition, so of the quarters since then the first and the last say all. */
  #takeReadingsBefore(now: number, calendar: Calendar): void {
    const quarters = (time: number) => calendar.dateOf(time).getTime() / QUARTER_MS;
    const [first, last] = [Math.ceil(quarters(this.#observedAt)), Math.floor(quarters(now))];
    const times = first <= last ? [first, last].map((quarter) => calendar.timeAt(quarter * QUARTER_MS)) : [];
    if (this.#changesSinceReading >= CHANGES_A_READING) times.unshift(this.#observedAt);
    for (const at of new Set(times)) {
      if (at < this.#observedAt || at >= now) continue;
      this.#readings.push({ meter: "robots", at, totals: this.#tally.at(at) });
      this.#changesSinceReading = 0;
    }
  }
}
