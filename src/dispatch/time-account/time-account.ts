import type { PlantModel } from "../../model/plant-model.ts";
import type { TimeEntry } from "../../model/time-use.ts";
import type { Transition } from "../transition.ts";
import { type Occupation, occupationOf } from "./occupation.ts";

interface Spell {
  readonly occupation: Occupation;
  readonly since: number;
}

/**
 * Accounts for each robot's time, and for the waiting at each lane, station and charger, from the first transition that
 * it is shown. No decision rests on it.
 */
export class TimeAccount {
  readonly #model: PlantModel;
  /** By robot. */
  readonly #spells: Spell[] = [];
  readonly #seconds = new Map<TimeEntry["kind"], Map<string, number>>();

  constructor(model: PlantModel) {
    this.#model = model;
  }

  observe({ state }: Pick<Transition, "state">): void {
    for (let robot = 0; robot < state.robots.length; robot++) {
      const before = this.#spells[robot]?.occupation;
      const occupation = occupationOf(this.#model, state, robot, before);
      if (occupation !== before) this.#begin(robot, occupation, state.now);
    }
  }

  /** The seconds since the last call, up to `now`, which is no earlier than the last transition. */
  take(now: number): TimeEntry[] {
    for (const [robot, { occupation }] of this.#spells.entries()) this.#begin(robot, occupation, now);
    const entries = [...this.#seconds].flatMap(([kind, bySubject]) =>
      [...bySubject].map(([subject, seconds]) => ({ kind, subject, seconds })),
    );
    this.#seconds.clear();
    return entries;
  }

  #begin(robot: number, next: Occupation, now: number): void {
    const { occupation, since = now } = this.#spells[robot] ?? {};
    this.#spells[robot] = { occupation: next, since: Math.max(since, now) };
    if (!occupation || now <= since) return;
    const { activity, measure, places = [] } = occupation;
    this.#add(activity, this.#model.robots.idAt(robot), now - since);
    if (measure) for (const place of places) this.#add(measure, place, (now - since) / places.length);
  }

  #add(kind: TimeEntry["kind"], subject: string, seconds: number): void {
    const bySubject = this.#seconds.get(kind) ?? new Map<string, number>();
    this.#seconds.set(kind, bySubject.set(subject, seconds + (bySubject.get(subject) ?? 0)));
  }
}
