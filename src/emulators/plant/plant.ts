import { randomUUID } from "node:crypto";
import type { PlantTrip } from "../../adapters/plant-http/status.ts";
import type { Led } from "../../dispatch/call-boxes.ts";
import type { FleetReport } from "../../dispatch/messages.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { RobotState } from "../../model/robot.ts";
import type { RunningTrip } from "../../model/trip.ts";
import { Pacer } from "../../serving/pacer.ts";
import { indexInPath, Problem } from "../../serving/problem.ts";
import { checkFault, type Fault } from "../../simulation/fault.ts";
import { SimulatedPlant } from "../../simulation/simulated-plant.ts";
import { VirtualClock } from "../../simulation/virtual-clock.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";

const TRIPS_REMEMBERED = 100_000;

const STATE_AT: Readonly<Record<PlantTrip["stage"], RobotState>> = {
  sent: "moving",
  loading: "loading",
  loaded: "moving",
  arrived: "unloading",
  unloaded: "returning",
  dropped: "returning",
  back: "docked",
};

export interface TripRequest {
  readonly robot: string;
  readonly destination: string;
  readonly station?: string | undefined;
  readonly speed?: number | undefined;
  readonly trip?: string | undefined;
}

/** The simulated plant in real time, as the paper's Table 10 shows a plant. docs/plant-http.md is its contract. */
export class EmulatedPlant {
  readonly run = randomUUID();
  readonly #model: PlantModel;
  readonly #timeScale: number;
  readonly #clock = new VirtualClock();
  readonly #pacer: Pacer;
  readonly #plant: SimulatedPlant;
  readonly #trips = new Map<string, PlantTrip>();
  readonly #lastTrips = new Map<string, { readonly shown: PlantTrip; readonly running: RunningTrip }>();
  readonly #robotFaults = new Map<string, string | undefined>();
  readonly #leds = new Map<string, Led>();
  #faults: (Fault & { readonly id: number })[] = [];
  #counted = { trips: 0, faults: 0 };

  constructor(model: PlantModel, timeScale: number) {
    const clock = this.#clock;
    this.#model = model;
    this.#timeScale = timeScale;
    this.#plant = new SimulatedPlant({ model, clock, faults: [], report: (report) => this.#hear(report) });
    this.#pacer = new Pacer({ clock, timeScale, onFailure: console.error });
    void this.#pacer.start();
  }

  /** Brings the plant to its present time. */
  catchUp(): Promise<void> {
    return this.#pacer.catchUp();
  }

  stop(): Promise<void> {
    return this.#pacer.stop();
  }

  status() {
    const { robots, callBoxes } = this.#model;
    return {
      offers: ["trips", "leds"],
      run: this.run,
      now: this.#clock.now,
      timeScale: this.#timeScale,
      robots: robots.ids.map((id) => this.#robot(id)),
      callBoxes: callBoxes.ids.map((id) => ({ id, colour: "white", flashing: false, ...this.#leds.get(id) })),
      faults: this.#openFaults(),
    };
  }

  async send({ robot, destination, station, speed, trip: id = randomUUID() }: TripRequest): Promise<PlantTrip> {
    const { robots, stations, loadingStations, homes, plant } = this.#model;
    const index = indexInPath(robots, robot);
    indexInPath(stations, destination);
    const from = station ?? loadingStations.idAt(item(homes, index));
    loadingStations.indexOf(from, ["station"]);
    const known = this.#trips.get(id);
    if (known) return known;
    const { state } = this.#robot(robot);
    if (state !== "docked") throw new Problem(409, `Robot ${quote(robot)} is not docked: its state is ${state}.`);

    const shown = this.#remember({ id, stage: "sent", recalled: false });
    await this.#pacer.act(() => {
      const running = runningTrip(++this.#counted.trips, from, destination, this.#clock.now);
      const slowness = speed === undefined ? 1 : item(plant.robots, index).speed / speed;
      this.#lastTrips.set(robot, { shown, running });
      this.#plant.execute({ type: "start-trip", robot, trip: running }, slowness);
    });
    return shown;
  }

  /** An unknown trip is remembered as recalled, so that its command begins nothing if it comes late. */
  async recall(id: string): Promise<PlantTrip> {
    const trip = this.#trips.get(id) ?? this.#remember({ id, stage: "back", recalled: true });
    await this.#pacer.act(() => {
      for (const [robot, { shown, running }] of this.#lastTrips) {
        if (shown !== trip || trip.recalled || !["sent", "loading", "loaded"].includes(trip.stage)) continue;
        trip.recalled = true;
        this.#plant.execute({ type: "recall", robot, trip: running });
      }
    });
    return trip;
  }

  setLed(box: string, led: Led) {
    indexInPath(this.#model.callBoxes, box);
    this.#leds.set(box, led);
    return { id: box, ...led };
  }

  addFault(given: Fault, duration: number | undefined) {
    const { from = this.#clock.now } = given;
    const until = duration === undefined ? given.until : from + duration;
    const fault = { ...(given.kind === "stop" && { reported: true }), ...given, from, until };
    checkFault(this.#model, fault);
    const added = { id: ++this.#counted.faults, ...fault };
    this.#setFaults([...this.#openFaults(), added]);
    return added;
  }

  removeFault(id: string) {
    const fault = this.#openFaults().find((candidate) => String(candidate.id) === id);
    if (!fault) throw new Problem(404, `There is no fault ${quote(id)}.`);
    this.#setFaults(this.#faults.filter((other) => other !== fault));
    return fault;
  }

  #robot(id: string) {
    const trip = this.#lastTrips.get(id)?.shown;
    const fault = this.#robotFaults.get(id);
    const stage = trip?.stage ?? "back";
    const state = stage === "loaded" && trip?.recalled ? "returning" : STATE_AT[stage];
    return { id, state: fault ? "fault" : state, fault, loaded: stage === "loaded" || stage === "arrived", trip };
  }

  #hear(report: FleetReport): void {
    const trip = this.#lastTrips.get(report.robot)?.shown;
    if (report.type === "fault-changed") this.#robotFaults.set(report.robot, report.fault);
    else if (trip && report.type === "milestone-reached") trip.stage = report.milestone;
    else if (trip && report.type === "recall-done") trip.stage = "dropped";
  }

  #remember(trip: PlantTrip): PlantTrip {
    this.#trips.set(trip.id, trip);
    const [oldest] = this.#trips.keys();
    if (oldest !== undefined && this.#trips.size > TRIPS_REMEMBERED) this.#trips.delete(oldest);
    return trip;
  }

  #openFaults() {
    return this.#faults.filter(({ until = Infinity }) => until > this.#clock.now);
  }

  #setFaults(faults: (Fault & { readonly id: number })[]): void {
    this.#faults = faults;
    void this.#pacer.act(() => this.#plant.setFaults(faults));
  }
}

/** The simulated plant takes a dispatcher's commands, of which only the number and the two places matter here. */
function runningTrip(number: number, from: string, station: string, now: number): RunningTrip {
  const order = { id: String(number), at: now, from, station, priority: 0, number, failedLoads: 0 };
  const unobserved = { seenAt: {}, recalled: false, disturbed: false, predicted: undefined };
  return { number, order, stage: "sent", since: now, ...unobserved };
}
