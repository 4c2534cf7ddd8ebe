import type { Timer } from "../dispatch/loop.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { type Flow, HOUR } from "../simulation/flows.ts";
import { drawPlaces } from "../simulation/order-generator.ts";
import { seededRandom } from "../support/random.ts";
import { mean } from "../support/statistics.ts";
import type { LivePlant } from "./live-plant.ts";

/** The stream pauses at this backlog, so that one left on overnight buries nobody's own orders. */
const MOST_WAITING = { perRobot: 2, atLeast: 20 };

/** Seconds between orders that keep the plant's bottleneck busy for about half of the time. */
export function easyInterval(model: PlantModel): number {
  const { loadTime, unloadTime, robotCount } = model.nominal;
  const bottleneck = Math.max(
    typicalTripOf(model) / robotCount,
    mean(loadTime) / loadTime.length,
    mean(unloadTime) / unloadTime.length,
  );
  return Math.max(0.1, Number((2 * bottleneck).toPrecision(2)));
}

/** The places and terms of an order. */
type Wish = Omit<Flow, "perHour">;

function hourlyRateOf({ perHour }: Flow): number {
  return mean([perHour].flat());
}

/** Random orders for the simulated plant, between any places or along given flows. A gap is drawn uniformly from a half to one and a half intervals. */
export class OrderStream {
  readonly #live: LivePlant;
  readonly #random = seededRandom(Date.now() % 2 ** 31);
  #flows: readonly Flow[] = [];
  #interval: number | undefined;
  #next: Timer | undefined;
  #placing: Promise<void> | undefined;

  constructor(live: LivePlant) {
    this.#live = live;
  }

  /** In the plant's seconds; undefined while the stream is off. */
  get interval(): number | undefined {
    return this.#interval;
  }

  setInterval(seconds: number | undefined): Promise<void> {
    return this.#live.act(() => {
      this.#interval = seconds;
      this.#scheduleNext();
    });
  }

  /** From now on orders come as often as these flows have them, and go their ways. */
  follow(flows: readonly Flow[]): Promise<void> {
    this.#flows = flows;
    return this.setInterval(Number((HOUR / this.#ordersAnHour).toPrecision(2)));
  }

  async placeOne(): Promise<void> {
    const { state } = this.#live;
    if (state.queue.size < Math.max(MOST_WAITING.atLeast, MOST_WAITING.perRobot * state.robots.length))
      await this.place(this.#draw());
  }

  place(...wishes: readonly Wish[]): Promise<void> {
    return this.#live.act(async ({ request, freshOrderId }) => {
      const { model, clock } = this.#live;
      for (const { from = model.loadingStations.idAt(0), station, priority = 0, load, dueIn } of wishes) {
        const terms = { ...(load !== undefined && { load }), ...(dueIn !== undefined && { due: clock.now + dueIn }) };
        await request({ type: "order-placed", order: { id: await freshOrderId(), from, station, priority, ...terms } });
      }
    });
  }

  get #ordersAnHour(): number {
    return this.#flows.reduce((sum, flow) => sum + hourlyRateOf(flow), 0);
  }

  #draw(): Wish {
    let rest = this.#flows.length > 0 ? this.#random.uniform() * this.#ordersAnHour : 0;
    for (const flow of this.#flows) {
      rest -= hourlyRateOf(flow);
      if (rest <= 0) return flow;
    }
    return drawPlaces(this.#live.model, this.#random);
  }

  #scheduleNext(): void {
    const { clock } = this.#live;
    this.#next?.cancel();
    if (this.#interval === undefined) return;
    this.#next = clock.schedule(clock.now + this.#interval * (0.5 + this.#random.uniform()), () => {
      this.#scheduleNext();
      // One at a time, since each turn first catches up with the clock, and so might find more that are due.
      this.#placing ??= this.placeOne()
        .catch((error) => this.#live.log.warn(`A random order was left out: ${error}`))
        .finally(() => {
          this.#placing = undefined;
        });
    });
  }
}
