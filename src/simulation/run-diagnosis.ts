import type { DispatchState } from "../dispatch/state.ts";
import { Stopwatch } from "../dispatch/stopwatch.ts";
import type { Transition } from "../dispatch/transition.ts";
import { batteryRecordsOf } from "../estimation/diagnosis/batteries.ts";
import { diagnose } from "../estimation/diagnosis/diagnose.ts";
import type { Finding } from "../estimation/diagnosis/finding.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { MOST_DRIVES_KEPT, type TimedDrive } from "../model/timed-drive.ts";
import type { MeasuredTrip } from "../model/trip.ts";

/** Watches a simulated run as the live server watches a plant, and gives the same findings at its end. */
export class RunDiagnosis {
  readonly #model: PlantModel;
  readonly #stopwatch: Stopwatch;
  readonly #drives: TimedDrive[] = [];

  constructor(model: PlantModel) {
    this.#model = model;
    this.#stopwatch = new Stopwatch(model, (drive) => {
      if (this.#drives.push(drive) > 2 * MOST_DRIVES_KEPT) this.#drives.splice(0, MOST_DRIVES_KEPT - 1);
    });
  }

  observe(transition: Transition): void {
    this.#stopwatch.observe(transition);
  }

  findings(trips: readonly MeasuredTrip[], { robots }: DispatchState): Finding[] {
    return diagnose(this.#model, trips, { drives: this.#drives, batteries: batteryRecordsOf(robots) });
  }
}
