import { Bays } from "../../estimation/bays.ts";
import { forecastTrip, type Viewpoint } from "../../estimation/forecast.ts";
import { taskOf } from "../../model/order.ts";
import type { Task } from "../../model/step.ts";
import { item } from "../../support/item.ts";

/** A robot as a plan uses it up. */
export interface Runner {
  /** Its index in the plant. */
  readonly robot: number;
  freeAt: number;
}

/** The times of one route for one robot. */
export interface Ride {
  readonly runner: Runner;
  readonly approach: number;
  /** From the start of loading to the station. */
  readonly outward: number;
  readonly back: number;
}

export interface Job extends Task {
  /** The time from which its cost counts: when it was placed, or earlier if it is urgent. */
  readonly countsFrom: number;
  /** Below 1 for an order that may not come. */
  readonly weight: number;
  readonly unloadTime: number;
  /** One for each runner. */
  readonly rides: readonly Ride[];
}

export interface Mark {
  readonly trips: number;
  readonly loadings: number;
  readonly unloadings: number;
}

/**
 * The max-plus step on learned times, played forward from now and taken back again. Unlike in the paper's equations,
 * a trip may use a gap at a station before one that was planned earlier, as it would in a real plant.
 */
export class Rehearsal {
  readonly runners: readonly Runner[];
  /** Rides looked at so far: the measure of work. */
  steps = 0;
  /** Of the last trip played. */
  loadStart = 0;
  readonly #viewpoint: Viewpoint;
  readonly #loading: Bays;
  readonly #unloading: Bays;
  readonly #rides = new Map<number, readonly Ride[]>();
  readonly #usedRunners: Runner[] = [];
  readonly #theirFreeAt: number[] = [];

  constructor(viewpoint: Viewpoint, fleet: readonly number[]) {
    const { model, timing, robots, now } = viewpoint;
    this.#viewpoint = viewpoint;
    this.#loading = new Bays(timing.loadTime);
    this.#unloading = new Bays(timing.unloadTime);
    const freeAt = robots.map(({ trip }, robot) => {
      if (!trip) return now;
      const { from, station } = taskOf(model, trip.order);
      const { loaded, delivered, returned } = forecastTrip(viewpoint, robot, trip);
      if (loaded >= now) this.#loading.book(from, loaded - item(timing.loadTime, from));
      if (delivered < now) return returned;
      const arrived = delivered - item(timing.unloadTime, station);
      return returned + (this.#unloading.book(station, arrived) - arrived);
    });
    this.runners = fleet.map((robot) => ({ robot, freeAt: item(freeAt, robot) }));
  }

  job({ at, from, station }: Task, { countsFrom = at, weight = 1 }): Job {
    const { timing } = this.#viewpoint;
    const route = from * timing.unloadTime.length + station;
    let rides = this.#rides.get(route);
    if (!rides) {
      rides = this.runners.map((runner) => ({
        runner,
        approach: timing.approach(runner.robot, from),
        outward: item(timing.loadTime, from) + timing.out(runner.robot, from, station),
        back: timing.back(runner.robot, station),
      }));
      this.#rides.set(route, rides);
    }
    return { at, from, station, countsFrom, weight, unloadTime: item(timing.unloadTime, station), rides };
  }

  /** Returns the trip's share of J2. */
  play(job: Job, { runner, approach, outward, back }: Ride): number {
    this.steps += 4;
    this.loadStart = this.#loading.book(job.from, Math.max(runner.freeAt, job.at) + approach);
    const delivered = this.#unloading.book(job.station, this.loadStart + outward) + job.unloadTime;
    this.#usedRunners.push(runner);
    this.#theirFreeAt.push(runner.freeAt);
    runner.freeAt = delivered + back;
    return job.weight * (delivered - job.countsFrom) ** 2;
  }

  /** Plays each job in turn on the robot that brings it to its station first. */
  playGreedily(jobs: readonly Job[]): number {
    let cost = 0;
    for (const job of jobs) cost += this.play(job, this.quickest(job));
    return cost;
  }

  quickest({ rides, at }: Job): Ride {
    let [best, soonest] = [item(rides, 0), Infinity];
    for (const ride of rides) {
      const arrival = Math.max(ride.runner.freeAt, at) + ride.approach + ride.outward;
      if (arrival < soonest) {
        best = ride;
        soonest = arrival;
      }
    }
    this.steps += rides.length;
    return best;
  }

  mark(): Mark {
    return { trips: this.#usedRunners.length, loadings: this.#loading.bookings, unloadings: this.#unloading.bookings };
  }

  rewind({ trips, loadings, unloadings }: Mark): void {
    while (this.#usedRunners.length > trips) {
      const [runner, freeAt = 0] = [this.#usedRunners.pop(), this.#theirFreeAt.pop()];
      if (runner) runner.freeAt = freeAt;
    }
    this.#loading.undoTo(loadings);
    this.#unloading.undoTo(unloadings);
  }
}
