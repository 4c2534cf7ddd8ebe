import type { NumberedFault } from "../adapters/sqlite/store.ts";
import type { Command } from "../dispatch/messages.ts";
import type { Fleet, LinkStatus } from "../dispatch/ports.ts";
import { checkFault, type Fault } from "../simulation/fault.ts";
import { SimulatedPlant } from "../simulation/simulated-plant.ts";
import type { LivePlant } from "./live-plant.ts";
import { OrderStream } from "./order-stream.ts";

/** The simulated plant as a live fleet. Its faults are stored, so that a restart repairs nothing. */
export class SimulatedFleet implements Fleet {
  readonly orders: OrderStream;
  readonly #live: LivePlant;
  readonly #plant: SimulatedPlant;

  constructor(live: LivePlant) {
    const { model, clock, store, state } = live;
    const resumed = state.robots.filter(({ trip }) => trip && trip.stage !== "dropped").length;
    this.#live = live;
    this.orders = new OrderStream(live);
    this.#plant = new SimulatedPlant({
      model,
      clock,
      faults: store.faults(),
      earlierTrips: state.tripsStarted - resumed,
      report: (report) => live.report(report),
    });
  }

  execute(command: Command): void {
    this.#plant.execute(command);
  }

  status(): LinkStatus {
    return { name: "fleet", up: true, detail: "simulated" };
  }

  async stop(): Promise<void> {}

  /** Those that hold now, or will. */
  get faults(): NumberedFault[] {
    return this.#live.store.faults().filter(({ until = Infinity }) => until > this.#live.clock.now);
  }

  addFault(fault: Fault): NumberedFault {
    checkFault(this.#live.model, fault);
    return this.#changeFaults(() => this.#live.store.addFault(fault));
  }

  removeFault(id: number): void {
    this.#changeFaults(() => this.#live.store.removeFault(id));
  }

  #changeFaults<Result>(change: () => Result): Result {
    return this.#live.act(() => {
      // A restart must not put the clock before a fault that has begun.
      this.#live.store.save(this.#live.state, []);
      const result = change();
      this.#plant.setFaults(this.faults);
      return result;
    });
  }
}
