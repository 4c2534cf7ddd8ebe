import { Stopwatch } from "../dispatch/stopwatch.ts";
import type { Transition } from "../dispatch/transition.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { MOST_DRIVES_KEPT, type TimedDrive } from "../model/timed-drive.ts";

/** The latest drives that were timed. The diagnosis reads them often, so they are kept in memory too. */
export class DriveLog {
  readonly #stopwatch: Stopwatch;
  #latest: TimedDrive[];
  readonly #unstored: TimedDrive[] = [];

  constructor(model: PlantModel, stored: readonly TimedDrive[]) {
    this.#latest = [...stored];
    this.#stopwatch = new Stopwatch(model, (drive) => {
      this.#unstored.push(drive);
      if (this.#latest.push(drive) > 1.1 * MOST_DRIVES_KEPT) this.#latest = this.#latest.slice(-MOST_DRIVES_KEPT - 1);
    });
  }

  /** Oldest first. */
  get latest(): readonly TimedDrive[] {
    return this.#latest;
  }

  observe(transition: Transition): void {
    this.#stopwatch.observe(transition);
  }

  /** They go with the next write, and are not worth one of their own, nor a second try. */
  takeUnstored(): TimedDrive[] {
    return this.#unstored.splice(0);
  }
}
