import type { Command } from "../dispatch/messages.ts";
import type { Fleet, LinkStatus } from "../dispatch/ports.ts";
import { checkFault, type Fault, lastsUntil } from "../simulation/fault.ts";
import { SimulatedPlant } from "../simulation/simulated-plant.ts";
import type { NumberedFault, Stored } from "../storage/store.ts";
import type { LivePlant } from "./live-plant.ts";
import { OrderStream } from "./order-stream.ts";
import type { StoryView } from "./views/story.ts";

/** The simulated plant as a live fleet. Its faults are stored, so that a restart repairs nothing. */
export class SimulatedFleet implements Fleet {
  readonly orders: OrderStream;
  /** Only in the demo of the factory. */
  story: StoryView | undefined;
  readonly #live: LivePlant;
  readonly #plant: SimulatedPlant;
  #faults: readonly NumberedFault[];

  constructor(live: LivePlant, { faults }: Stored) {
    const { model, clock, state } = live;
    const resumed = state.robots.filter(({ trip }) => trip && trip.stage !== "dropped").length;
    this.#live = live;
    this.#faults = faults;
    this.orders = new OrderStream(live);
    this.#plant = new SimulatedPlant({
      model,
      clock,
      faults,
      earlierTrips: state.tripsStarted - resumed,
      resumed: state.robots,
      report: (report) => live.reportOnTheClock(report),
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
    return this.#faults.filter((fault) => lastsUntil(fault) > this.#live.clock.now);
  }

  addFault(fault: Fault): Promise<NumberedFault> {
    const { model, store, activities } = this.#live;
    checkFault(model, fault);
    return this.#live.act(async () => {
      // A restart must not put the clock before a fault that has begun.
      await activities.storeWith((unstored) => store.commit({ state: this.#live.state, ...unstored }));
      const added = await store.addFault(fault);
      this.#setFaults([...this.faults, added]);
      return added;
    });
  }

  /** For a fault that must catch a robot where it is. The plant has it at once, as its clock runs on until it is stored. */
  strike(fault: Fault): Promise<NumberedFault> {
    this.#plant.setFaults([...this.#faults, fault]);
    return this.addFault(fault);
  }

  removeFault(id: number): Promise<void> {
    return this.#live.act(async () => {
      await this.#live.store.removeFault(id);
      this.#setFaults(this.faults.filter((fault) => fault.id !== id));
    });
  }

  #setFaults(faults: readonly NumberedFault[]): void {
    this.#faults = faults;
    this.#plant.setFaults(faults);
  }
}
