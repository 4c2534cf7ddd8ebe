import { bookOf, revise } from "../src/alarms/book.ts";
import { findTroubles, recollectionAtStart } from "../src/alarms/troubles.ts";
import { textTable } from "../src/cli/text-table.ts";
import { createDispatcher, type Dispatcher } from "../src/dispatch/dispatcher.ts";
import type { DispatchEvent } from "../src/dispatch/messages.ts";
import { type DispatchState, initialState } from "../src/dispatch/state.ts";
import { transition } from "../src/dispatch/transition.ts";
import type { PlantInput } from "../src/model/plant.ts";
import { parsePlant } from "../src/model/plant-checks.ts";
import { modelOf } from "../src/model/plant-model.ts";
import { seededRandom } from "../src/support/random.ts";
import { quantile } from "../src/support/statistics.ts";
import { counted } from "../src/support/wording.ts";
import { largeHall } from "./large-plant.ts";
import { shelvedHall } from "./traffic/shelved-hall.ts";

const [ROBOTS, QUEUED, LOOKS] = [100, 10_000, 41];
const PLANTS: Record<string, PlantInput> = {
  "50 stations": largeHall(ROBOTS),
  "Warehouse with traffic control": shelvedHall({ columns: 56, rows: 33, margin: 12, robots: ROBOTS, handling: 2 }),
};

/** The median milliseconds of CPU for one look, since the machine may be busy with other things. */
function timeOfLook(dispatcher: Dispatcher, state: DispatchState, up = true): string {
  const observed = { dispatcher, state, timeScale: 0, links: [{ name: "fleet", up, detail: "" }], failedOrders: [] };
  let [book, recollection] = [bookOf([], 0), recollectionAtStart([])];
  const times = Array.from({ length: LOOKS }, () => {
    const start = process.cpuUsage();
    const findings = findTroubles(observed, book.alarms, recollection);
    [{ book }, { recollection }] = [revise(book, findings.troubles, state.now), findings];
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return `${quantile(times, 0.5).toFixed(1)} ms, ${counted(book.alarms.length, "alarm")}`;
}

export async function benchAlarms(): Promise<void> {
  const rows = Object.entries(PLANTS).map(([name, plant]) => {
    const dispatcher = createDispatcher(modelOf(parsePlant(plant)), { policy: "fifo" });
    const [{ stations, robots }, random] = [dispatcher.model, seededRandom(1)];
    const orders = Array.from({ length: QUEUED + ROBOTS }, (_, number): DispatchEvent => {
      const [from, step] = [random.index(stations.ids.length), 1 + random.index(stations.ids.length - 1)];
      const places = { from: stations.idAt(from), station: stations.idAt((from + step) % stations.ids.length) };
      return { type: "order-placed", order: { id: `O${number}`, ...places, priority: 0, due: 1 } };
    });
    const { state } = transition(dispatcher, initialState(dispatcher), 0, orders);
    const faults = robots.ids
      .slice(0, 10)
      .map((robot): DispatchEvent => ({ type: "fault-changed", robot, fault: "x" }));
    const broken = transition(dispatcher, state, 0, faults).state;
    const times = [[state], [{ ...state, now: 2 }], [broken], [state, false]] as const;
    return [name, ...times.map(([each, up]) => timeOfLook(dispatcher, each, up))];
  });
  console.log(textTable(["Plant", "Healthy", "All orders late", "Ten robots faulty", "Link down"], rows));
}
