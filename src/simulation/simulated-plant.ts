import type { Clock, Timer } from "../dispatch/loop.ts";
import type { Command, FleetReport } from "../dispatch/messages.ts";
import type { Battery } from "../model/battery.ts";
import type { Charge } from "../model/battery-status.ts";
import { nodeOfCharger } from "../model/chargers.ts";
import type { Drive } from "../model/drive.ts";
import type { Between } from "../model/floor/traffic-rules.ts";
import { handlingTime, type PlantModel, speedOf, waitingNodeOf } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import { item } from "../support/item.ts";
import { type Fault, holdsAt, shareOfRange, stretchOf, stretchOfEdge, stretchOfHandling } from "./fault.ts";
import { SimulatedPower } from "./simulated-power.ts";
import { type Move, SimulatedRobot } from "./simulated-robot.ts";
import { type LegNoise, NO_NOISE } from "./travel-noise.ts";

export interface SimulatedPlantParts {
  readonly model: PlantModel;
  readonly clock: Clock;
  readonly faults: readonly Fault[];
  readonly noiseOf?: (order: string) => LegNoise;
  /** Trips before a restart, which a fault's `fromTrip` counts too. */
  readonly earlierTrips?: number;
  /** As they were stored, so that their drives go on from where they are. */
  readonly resumed?: readonly RobotStatus[];
  report(report: FleetReport): void;
  onMove?(move: Move): void;
  onCharge?(charge: Charge): void;
}

/** What held when a trip began to load, which goes for both of its legs. */
interface Circumstances {
  readonly mission: number | undefined;
  readonly faults: readonly Fault[];
  readonly time: number;
  readonly tripCount: number;
  station?: string | undefined;
}

/** The plant as it truly is. The dispatcher learns of it only through reports that a real fleet could send too. */
export class SimulatedPlant {
  /** By robot, a factor on the time of each drive that it begins. */
  readonly slowness = new Map<string, number>();
  readonly #parts: SimulatedPlantParts;
  readonly #robots: readonly SimulatedRobot[];
  /** By robot. */
  readonly powers: readonly (SimulatedPower | undefined)[];
  readonly #silent = new Map<string, Command[]>();
  readonly #paused = new Set<string>();
  readonly #trips = new Map<string, Circumstances>();
  readonly #reportedFaults = new Map<string, string | undefined>();
  #reportedClosures: string | undefined;
  #faults: readonly Fault[] = [];
  #nextStopChange: Timer | undefined;
  #tripCount: number;

  constructor(parts: SimulatedPlantParts) {
    const { model, clock, report, onMove = () => {}, earlierTrips = 0, resumed = [] } = parts;
    this.#parts = parts;
    this.#tripCount = earlierTrips;
    this.powers = model.plant.robots.map(
      ({ id, battery }, index) => battery && this.#newPower(id, battery, resumed[index]),
    );
    this.#robots = model.robots.ids.map((id, index) => {
      const stretchNow = (from: string, to: string) => stretchOfEdge(this.#faults, id, [from, to], clock.now);
      const paceOf = (drive: Drive) => ((this.slowness.get(id) ?? 1) * this.#stretchOf(id, drive)) / speedOf(model, id);
      const beginAction = ({ step, mission }: Drive, place: string) => {
        if (step === "pick") this.#beginTrip(id, mission);
        const stretch = stretchOfHandling(this.#faults, place, clock.now);
        return stretch * handlingTime(model, place, step === "drop" ? "unload" : "load");
      };
      return new SimulatedRobot(id, {
        clock,
        paceOf,
        stretchOf: stretchNow,
        beginAction,
        report,
        onMove,
        power: this.powers[index],
      });
    });
    for (const [robot, { id, pausedAt }] of resumed.entries()) {
      if (pausedAt !== undefined) this.#paused.add(id);
      item(this.#robots, robot).isStopped = pausedAt !== undefined;
    }
    this.setFaults(parts.faults);
    for (const { id, trip } of resumed) {
      if (!trip || trip.stage === "sent" || trip.stage === "loading" || trip.stage === "dropped") continue;
      this.#beginTrip(id, trip.number).station = trip.order.station;
    }
  }

  setFaults(faults: readonly Fault[]): void {
    this.#faults = faults;
    this.#reviewStopsAt(this.#parts.clock.now);
  }

  execute(command: Command): void {
    const { model, clock, resumed } = this.#parts;
    const robot = model.robots.indexOf(command.robot);
    const unheard = this.#silent.get(command.robot);
    if (unheard) unheard.push(command);
    else if (command.type === "leave-charger") this.powers[robot]?.unplug();
    else if (command.type === "start-charging") this.#startCharging(robot, command.charger);
    else if (command.type === "pause" || command.type === "resume") {
      this.#paused[command.type === "pause" ? "add" : "delete"](command.robot);
      this.#reviewStops();
    } else if (command.type === "drive") {
      const [{ drive }, { drive: stored, pausedAt = clock.now } = {}] = [command, resumed?.[robot]];
      item(this.#robots, robot).take(
        drive,
        stored?.id === drive.id ? drive.reachedAt + (clock.now - pausedAt) : undefined,
      );
    }
  }

  #newPower(robot: string, stated: Battery, resumed: RobotStatus | undefined): SimulatedPower {
    const { model, clock, report, onCharge = () => {} } = this.#parts;
    const battery = { ...stated, charge: resumed?.battery?.charge ?? stated.charge };
    const onFlat = () => this.#reviewStops();
    const power = new SimulatedPower({ robot, battery, clock, ways: model.plainWays, report, onFlat, onCharge });
    const charger = resumed?.battery?.session?.charger;
    if (charger !== undefined && charger === resumed?.charging?.charger) power.plugIn(charger);
    else power.report();
    return power;
  }

  #startCharging(robot: number, charger: string): void {
    const { model, resumed, report } = this.#parts;
    const [id, power] = [model.robots.idAt(robot), this.powers[robot]];
    const { node, toward } = item(this.#robots, robot).restsOn ??
      resumed?.[robot]?.spot ?? { node: waitingNodeOf(model, id) };
    const isFree = this.powers.every((other) => other === power || other?.openCharge?.charger !== charger);
    if (isFree && toward === undefined && node === nodeOfCharger(model, charger)) power?.plugIn(charger);
    else report({ type: "charging-failed", robot: id, reason: "it does not stand on a free charger" });
  }

  /** A robot in a silent stop hears nothing, and so answers nothing, until the stop ends. */
  #setSilent(robot: string, isSilent: boolean): void {
    const unheard = this.#silent.get(robot) ?? [];
    if (isSilent) this.#silent.set(robot, unheard);
    else if (this.#silent.delete(robot)) for (const command of unheard) this.execute(command);
  }

  #beginTrip(robot: string, mission: number | undefined): Circumstances {
    const trip = { mission, faults: this.#faults, time: this.#parts.clock.now, tripCount: ++this.#tripCount };
    this.#trips.set(robot, trip);
    return trip;
  }

  #stretchOf(robot: string, { step, place, mission, order = "" }: Drive): number {
    const noise = this.#parts.noiseOf?.(order) ?? NO_NOISE;
    const trip = this.#trips.get(robot);
    if (trip && step === "drop") trip.station = place;
    if (mission !== undefined && trip?.mission === mission && trip.station !== undefined) {
      const { faults, station, time, tripCount } = trip;
      return stretchOf(faults, { robot, station, time, tripCount }) * (step === "park" ? noise.back : noise.out);
    }
    const empty = stretchOf(this.#faults, { robot, time: this.#parts.clock.now, tripCount: this.#tripCount + 1 });
    return step === "pick" ? empty * noise.approach : empty;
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
      const power = this.powers[index];
      if (power) power.rangeFactor = shareOfRange(this.#faults, robot, clock.now);
      item(this.#robots, index).isStopped = own.length > 0 || power?.isFlat === true || this.#paused.has(robot);
      this.#setSilent(robot, own.length > 0 && !isReported);
      this.#reportFault(robot, power?.isFlat ? "its battery has run flat" : isReported ? "stopped" : undefined);
    }
    const closures = this.#faults.filter((fault) => fault.kind === "closure");
    if (model.traffic)
      this.#reportClosures(closures.filter((each) => holdsAt(each, clock.now)).map(({ between }) => between));
    const weak = this.#faults.filter((fault) => fault.kind === "weak-battery");
    const changes = [...stops, ...closures, ...weak].flatMap(({ from = 0, until = Infinity }) => [from, until]);
    this.#reviewStopsAt(changes.reduce((next, time) => (time > clock.now ? Math.min(next, time) : next), Infinity));
  }

  #reportClosures(closed: readonly Between[]): void {
    if (JSON.stringify(closed) === this.#reportedClosures) return;
    this.#reportedClosures = JSON.stringify(closed);
    this.#parts.report({ type: "closures-reported", closed });
  }

  /** Any report wakes the policy, so a silent stop must cause none. Each robot's first clears what a restart left. */
  #reportFault(robot: string, fault: string | undefined): void {
    if (this.#reportedFaults.has(robot) && this.#reportedFaults.get(robot) === fault) return;
    this.#reportedFaults.set(robot, fault);
    this.#parts.report({ type: "fault-changed", robot, fault });
  }
}
