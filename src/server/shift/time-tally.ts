import { ACTIVITIES, type Activity } from "../../model/time-use.ts";
import type { ActivityChange } from "../../storage/ledger.ts";

/** One robot's seconds up to `since`, and what it has been doing from then on. */
export interface RobotTime {
  readonly robot: string;
  readonly since: number;
  /** Absent once the robot has left the plant file. */
  readonly activity?: Activity | undefined;
  readonly place?: string | undefined;
  readonly seconds: Readonly<Partial<Record<Activity, number>>>;
}

/** Sums up each robot's time from the changes of its activity. */
export class TimeTally {
  readonly #robots: Map<string, RobotTime>;

  constructor(robots: readonly RobotTime[] = []) {
    this.#robots = new Map(robots.map((time) => [time.robot, time]));
  }

  of(robot: string): RobotTime | undefined {
    return this.#robots.get(robot);
  }

  apply({ at, robot, activity, place }: ActivityChange): void {
    const before = this.#robots.get(robot);
    const seconds = before ? advanced(before, at).seconds : {};
    this.#robots.set(robot, {
      robot,
      since: at,
      activity: ACTIVITIES.find((each) => each === activity),
      place,
      seconds,
    });
  }

  /** For a time no earlier than the last change. */
  at(time: number): RobotTime[] {
    return [...this.#robots.values()].map((each) => advanced(each, time));
  }
}

function advanced(time: RobotTime, now: number): RobotTime {
  const { activity, since, seconds } = time;
  return {
    ...time,
    since: now,
    seconds: activity ? { ...seconds, [activity]: (seconds[activity] ?? 0) + now - since } : seconds,
  };
}

/** For a time between two readings, as if all between them had been spread evenly. */
export function interpolated(earlier: readonly RobotTime[], later: readonly RobotTime[], share: number): RobotTime[] {
  const before = new TimeTally(earlier);
  return later.map(({ robot, since, seconds }) => {
    const between = (activity: Activity) => {
      const start = before.of(robot)?.seconds[activity] ?? 0;
      return [activity, start + share * ((seconds[activity] ?? 0) - start)];
    };
    return { robot, since, seconds: Object.fromEntries(ACTIVITIES.map(between)) };
  });
}
