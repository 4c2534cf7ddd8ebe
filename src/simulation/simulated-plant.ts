import type { Clock, Timer } from "../dispatch/loop.ts";
import type { Command, FleetReport } from "../dispatch/messages.ts";
import { type Order, taskOf } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RunningTrip } from "../model/trip.ts";
import { item } from "../support/item.ts";
import { Bay } from "./bay.ts";
import { Body } from "./body.ts";
import { type Fault, holdsAt, stretchOf } from "./fault.ts";
import type { Scenario } from "./scenario.ts";
import { SimulatedTrip, type TripSetting } from "./simulated-trip.ts";
import { type LegNoise, NO_NOISE } from "./travel-noise.ts";

export interface SimulatedPlantParts {
  readonly model: PlantModel;
  readonly clock: Clock;
  readonly faults: readonly Fault[];
  readonly stationOrder?: Scenario["stationOrder"];
  readonly noiseOf?: (order: Order) => LegNoise;
  /** Trips before a restart, which a fault's `fromTrip` counts too. */
  readonly earlierTrips?: number;
  report(report: FleetReport): void;
}

/** The plant as it truly is. The dispatcher learns of it only through reports that a real fleet could send too. */
export class SimulatedPlant {
  readonly #parts: SimulatedPlantParts;
  readonly #bodies: readonly Body[];
  readonly #loadingBays: readonly Bay[];
  readonly #stationBays: readonly Bay[];
  readonly #trips = new Map<string, { readonly number: number; readonly run: SimulatedTrip }>();
  readonly #reportedFaults = new Map<string, string | undefined>();
  /** The robots that are stopped and say nothing, each with any recall that it has yet to hear. */
  readonly #silent = new Map<string, (() => void) | undefined>();
  #faults: readonly Fault[] = [];
  #nextStopChange: Timer | undefined;
  #tripCount: number;

  constructor(parts: SimulatedPlantParts) {
    const { model, clock, stationOrder, earlierTrips = 0 } = parts;
    this.#parts = parts;
    this.#tripCount = earlierTrips;
    this.#bodies = model.robots.ids.map(() => new Body(clock));
    this.#loadingBays = model.loadingStations.ids.map(() => new Bay(false));
    this.#stationBays = model.stations.ids.map(() => new Bay(stationOrder === "dispatch"));
    this.setFaults(parts.faults);
  }

  setFaults(faults: readonly Fault[]): void {
    this.#faults = faults;
    this.#reviewStopsAt(this.#parts.clock.now);
  }

  /** `slowness` multiplies the time of every drive of a trip that this command begins. */
  execute({ type, robot, trip }: Command, slowness = 1): void {
    const known = this.#trips.get(robot);
    if (known?.number === trip.number) {
      if (type === "recall") this.#recall(robot, () => known.run.recall(trip.withdrawn));
    } else if (type !== "recall" && trip.number > (known?.number ?? 0)) {
      const setting = this.#settingOf(robot, trip, slowness);
      const run = new SimulatedTrip(setting, trip.stage, this.#parts.clock.now - trip.since);
      this.#trips.set(robot, { number: trip.number, run });
    }
  }

  #recall(robot: string, recall: () => void): void {
    if (this.#silent.has(robot)) this.#silent.set(robot, recall);
    else recall();
  }

  #setSilent(robot: string, isSilent: boolean): void {
    const { clock } = this.#parts;
    const unheard = this.#silent.get(robot);
    if (isSilent) this.#silent.set(robot, unheard);
    else if (this.#silent.delete(robot) && unheard) clock.schedule(clock.now, unheard);
  }

  #settingOf(robotId: string, { order, number: trip }: RunningTrip, slowness: number): TripSetting {
    const { model, clock, report, noiseOf } = this.#parts;
    const { nominal, distances, plant } = model;
    const robot = model.robots.indexOf(robotId);
    const { from, station } = taskOf(model, order);
    const noise = noiseOf?.(order) ?? NO_NOISE;
    const emptyStretch = () =>
      slowness * stretchOf(this.#faults, { robot: robotId, time: clock.now, tripCount: this.#tripCount + 1 });
    return {
      body: item(this.#bodies, robot),
      loadingBay: item(this.#loadingBays, from),
      stationBay: item(this.#stationBays, station),
      loadTime: item(nominal.loadTime, from),
      unloadTime: item(nominal.unloadTime, station),
      approach: () => nominal.approach(robot, from) * emptyStretch() * noise.approach,
      retreat: () => (item(item(distances.retreat, robot), from) / item(plant.robots, robot).speed) * emptyStretch(),
      legs: () => {
        const drive = { robot: robotId, station: order.station, time: clock.now, tripCount: ++this.#tripCount };
        const stretch = slowness * stretchOf(this.#faults, drive);
        return {
          out: nominal.out(robot, from, station) * stretch * noise.out,
          back: nominal.back(robot, station) * stretch * noise.back,
        };
      },
      report: (news) =>
        report(
          news === "recall-done" || news === "recall-refused"
            ? { type: news, robot: robotId, trip }
            : { type: "milestone-reached", robot: robotId, trip, milestone: news },
        ),
    };
  }

  #reviewStopsAt(time: number): void {
    this.#nextStopChange?.cancel();
    this.#nextStopChange = time < Infinity ? this.#parts.clock.schedule(time, () => this.#reviewStops()) : undefined;
  }

  #reviewStops(): void {
    const { model, clock } = this.#parts;
    const stops = this.#faults.filter((fault) => fault.kind === "stop");
    const holding = stops.filter((stop) => holdsAt(stop, clock.now));
    for (const [index, robot] of model.robots.ids.entries()) {
      const own = holding.filter((stop) => stop.robot === robot);
      const isReported = own.some(({ reported }) => reported);
      item(this.#bodies, index).halted = own.length > 0;
      this.#setSilent(robot, own.length > 0 && !isReported);
      this.#reportFault(robot, isReported ? "stopped" : undefined);
    }
    for (const bay of [...this.#loadingBays, ...this.#stationBays]) bay.admit();
    const changes = stops.flatMap(({ from = 0, until = Infinity }) => [from, until]);
    this.#reviewStopsAt(changes.reduce((next, time) => (time > clock.now ? Math.min(next, time) : next), Infinity));
  }

  /** Any report wakes the policy, so a silent stop must cause none. Each robot's first clears what a restart left. */
  #reportFault(robot: string, fault: string | undefined): void {
    if (this.#reportedFaults.has(robot) && this.#reportedFaults.get(robot) === fault) return;
    this.#reportedFaults.set(robot, fault);
    this.#parts.report({ type: "fault-changed", robot, fault });
  }
}
