import { randomUUID } from "node:crypto";
import type { PlantTrip } from "../../adapters/plant-http/status.ts";
import type { Led } from "../../dispatch/call-boxes.ts";
import { createDispatcher } from "../../dispatch/dispatcher.ts";
import { DispatchLoop } from "../../dispatch/loop.ts";
import type { Change } from "../../dispatch/messages.ts";
import { initialState } from "../../dispatch/state.ts";
import { completeOrder } from "../../model/order.ts";
import { checkTakesWholeTrips } from "../../model/paper-trips.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { isUsable, type RobotState } from "../../model/robot.ts";
import type { Policy } from "../../policies/policy.ts";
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

/** Whoever sends a trip has chosen its robot, and nothing takes it back. */
const AS_TOLD: Policy = {
  name: "as told",
  review: () => ({ withdraw: [] }),
  decide: ({ queue, robots }) => ({
    assignments: queue
      .first(queue.size)
      .flatMap(({ id, onlyRobot }) =>
        robots
          .filter((robot) => robot.id === onlyRobot && isUsable(robot))
          .map((robot) => ({ order: id, robot: robot.id })),
      ),
  }),
};

export interface TripRequest {
  readonly robot: string;
  readonly destination: string;
  readonly station?: string | undefined;
  readonly speed?: number | undefined;
  readonly trip?: string | undefined;
}

/**
 * The simulated plant in real time, as the paper's Table 10 shows a plant. docs/plant-http.md is its contract. Such a
 * plant routes its robots and lines them up itself, which it does here with a core of its own.
 */
export class EmulatedPlant {
  readonly run = randomUUID();
  readonly #model: PlantModel;
  readonly #timeScale: number;
  readonly #clock = new VirtualClock();
  readonly #pacer: Pacer;
  readonly #plant: SimulatedPlant;
  readonly #trips = new Map<string, PlantTrip>();
  readonly #loop: DispatchLoop;
  /** By robot. `order` is the trip's ID in the core. */
  readonly #lastTrips = new Map<string, { readonly shown: PlantTrip; readonly order: string }>();
  readonly #leds = new Map<string, Led>();
  #faults: (Fault & { readonly id: number })[] = [];
  #counted = { trips: 0, faults: 0 };

  constructor(model: PlantModel, timeScale: number) {
    const clock = this.#clock;
    this.#model = model;
    this.#timeScale = timeScale;
    checkTakesWholeTrips(model);
    const dispatcher = { ...createDispatcher(model, { policy: AS_TOLD }), sendsAtOnce: true };
    this.#loop = new DispatchLoop({
      dispatcher,
      state: initialState(dispatcher),
      clock,
      commit: ({ changes }) => this.#show(changes),
      send: (command) => this.#plant.execute(command),
    });
    this.#plant = new SimulatedPlant({ model, clock, faults: [], report: (report) => this.#loop.post(report) });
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

    const order = completeOrder(this.#model, {
      id: String(++this.#counted.trips),
      at: 0,
      from,
      station: destination,
      onlyRobot: robot,
    });
    const shown = this.#remember({ id, stage: "sent", recalled: false });
    this.#lastTrips.set(robot, { shown, order: order.id });
    await this.#pacer.act(() => {
      this.#plant.slowness.set(robot, speed === undefined ? 1 : item(plant.robots, index).speed / speed);
      return this.#loop.request({ type: "order-placed", order });
    });
    return shown;
  }

  /** An unknown trip is remembered as recalled, so that its command begins nothing if it comes late. */
  async recall(id: string): Promise<PlantTrip> {
    const trip = this.#trips.get(id) ?? this.#remember({ id, stage: "back", recalled: true });
    await this.#pacer.act(() => {
      for (const { shown, order } of this.#lastTrips.values()) {
        if (shown !== trip || trip.recalled || !["sent", "loading", "loaded"].includes(trip.stage)) continue;
        trip.recalled = true;
        void this.#loop.request({ type: "cancel-requested", order });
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
    const { fault } = item(this.#loop.state.robots, this.#model.robots.indexOf(id));
    const stage = trip?.stage ?? "back";
    const state = stage === "loaded" && trip?.recalled ? "returning" : STATE_AT[stage];
    return { id, state: fault ? "fault" : state, fault, loaded: stage === "loaded" || stage === "arrived", trip };
  }

  #show(changes: readonly Change[]): void {
    for (const change of changes) {
      for (const { shown, order } of this.#lastTrips.values()) {
        if (change.type === "robot" && change.robot.trip?.order.id === order) shown.stage = change.robot.trip.stage;
        const isOver = (change.type === "trip" || change.type === "aborted-trip") && change.trip.order === order;
        const neverBegan =
          change.type === "order" &&
          change.order.id === order &&
          change.order.status === "cancelled" &&
          !change.order.robot;
        if (isOver || neverBegan) shown.stage = "back";
      }
    }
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
