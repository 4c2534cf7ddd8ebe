import { claimEnd } from "../model/loading-claim.ts";
import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import type { Timing } from "../model/timing.ts";
import type { RunningTrip, TripStage } from "../model/trip.ts";
import { item } from "../support/item.ts";

/** What is observed at one moment, and the times by which to look ahead from it. */
export interface Viewpoint {
  readonly model: PlantModel;
  readonly timing: Timing;
  readonly robots: readonly RobotStatus[];
  readonly now: number;
  /** By robot, when its present stage is due, where that was settled before `timing` took the delay into account. */
  readonly stagesDue?: readonly number[];
}

export interface TripForecast {
  /** When the present stage should end, or should have. */
  readonly stageDue: number;
  readonly loaded: number;
  readonly delivered: number;
  readonly returned: number;
}

const STAGE_POSITION: Readonly<Record<TripStage, number>> = {
  sent: 0,
  loading: 1,
  loaded: 2,
  arrived: 3,
  unloaded: 4,
  dropped: 4,
};

/** A stage that is overdue is expected to run on for as long as it has already overrun. */
export function forecastTrip(
  { model, timing, now, stagesDue }: Viewpoint,
  robot: number,
  trip: RunningTrip,
): TripForecast {
  const { from, station } = taskOf(model, trip.order);
  const durations = [
    timing.approach(robot, from),
    item(timing.loadTime, from),
    timing.out(robot, from, station),
    item(timing.unloadTime, station),
    timing.back(robot, station),
  ];
  const position = STAGE_POSITION[trip.stage];
  const stageDue = stagesDue?.[robot] ?? trip.since + item(durations, position);
  const endOf = (stage: TripStage) => {
    if (STAGE_POSITION[stage] < position) return trip.since;
    let end = Math.max(stageDue, now + (now - stageDue));
    for (let next = position + 1; next <= STAGE_POSITION[stage]; next++) end += item(durations, next);
    return end;
  };
  return { stageDue, loaded: endOf("loading"), delivered: endOf("arrived"), returned: endOf("unloaded") };
}

export interface Slot {
  readonly robot: number;
  /** When the robot is sent off. */
  readonly start: number;
  readonly loadStart: number;
  readonly delivered: number;
  readonly returned: number;
}

/**
 * When robots and loading stations will be free, from now on, as orders are pencilled in one by one. It leaves out
 * waiting at the stations, which serve whoever comes first and so follow no sequence that could be planned here.
 */
export class Timetable {
  readonly robotFreeAt: number[];
  readonly loadingFreeAt: number[];
  /** When each order whose trip has begun should be delivered. */
  readonly deliveries = new Map<string, number>();
  readonly #viewpoint: Viewpoint;

  constructor(viewpoint: Viewpoint) {
    const { model, robots, now } = viewpoint;
    this.#viewpoint = viewpoint;
    this.loadingFreeAt = model.loadingStations.ids.map(() => now);
    this.robotFreeAt = robots.map((status, robot) => {
      if (!status.trip) return now;
      const { order, stage } = status.trip;
      const { loaded, delivered, returned } = forecastTrip(viewpoint, robot, status.trip);
      if (stage !== "dropped") this.deliveries.set(order.id, delivered);
      if (claimEnd(model, status) > now) this.#occupy(model.loadingStations.indexOf(order.from), loaded);
      return returned;
    });
    robots.forEach(({ booked }, robot) => {
      if (booked) this.pencilIn(booked, [robot]);
    });
  }

  /** Gives the order to whichever of the robots delivers it first; of equals, to the one that can start first. */
  pencilIn(order: Order, candidates: readonly number[]): Slot {
    const { model, timing, now } = this.#viewpoint;
    const { from, station } = taskOf(model, order);
    const loadTime = item(timing.loadTime, from);
    const loadingFreeAt = item(this.loadingFreeAt, from);
    let best = { robot: item(candidates, 0), start: Infinity, loadStart: Infinity, arrived: Infinity };
    for (const robot of candidates) {
      const start = item(this.robotFreeAt, robot);
      const loadStart = Math.max(loadingFreeAt, start + timing.approach(robot, from));
      const arrived = loadStart + loadTime + timing.out(robot, from, station);
      if (arrived < best.arrived || (arrived === best.arrived && start < best.start)) {
        best = { robot, start, loadStart, arrived };
      }
    }
    const { robot, start, loadStart } = best;
    const delivered = best.arrived + item(timing.unloadTime, station);
    const returned = delivered + timing.back(robot, station);
    this.robotFreeAt[robot] = returned;
    // A robot that comes later leaves the loading station to others until then: only its share of the work counts.
    this.#occupy(from, Math.max(now, loadingFreeAt) + loadTime);
    return { robot, start, loadStart, delivered, returned };
  }

  #occupy(loadingStation: number, until: number): void {
    this.loadingFreeAt[loadingStation] = Math.max(item(this.loadingFreeAt, loadingStation), until);
  }
}
