import { textTable } from "../src/cli/text-table.ts";
import { typicalTripOf } from "../src/estimation/speeds.ts";
import { taskOf } from "../src/model/order.ts";
import { modelOf } from "../src/model/plant-model.ts";
import type { PolicyName } from "../src/policies/policies.ts";
import { ordersOf } from "../src/simulation/scenario.ts";
import { runScenario } from "../src/simulation/simulate.ts";
import { seededRandom } from "../src/support/random.ts";
import { FIRST_TUNING_SEED, randomScenario } from "./random-plants.ts";

const POLICIES: readonly PolicyName[] = ["adaptive", "matching", "fifo"];
const PLANTS = 40;
/** Orders come this many times as often as in the policies' benchmark. */
const OVERLOAD = 1.75;
const URGENT_SHARE = 0.2;

/** An urgent order is due one typical trip later than its loaded drive would take the first robot. */
function lateOrders(seed: number, policy: PolicyName): { urgent: number; untold: number; told: number } {
  const scenario = randomScenario("between stations", seed, "mixed robots", seed);
  const [model, random] = [modelOf(scenario.plant), seededRandom(seed, 12)];
  const orders = ordersOf(model, scenario, seed).map((order) => {
    const [at, { from, station }] = [order.at / OVERLOAD, taskOf(model, order)];
    const due = at + model.nominal.out(0, from, station) + typicalTripOf(model);
    return { ...order, at, due: random.uniform() < URGENT_SHARE ? due : undefined };
  });
  const dues = new Map(orders.map(({ id, due = Infinity }) => [id, due]));
  const { trips } = runScenario({ ...scenario, orders: orders.map(({ due: _, ...order }) => order) }, { policy, seed });
  return {
    urgent: orders.filter(({ due }) => due !== undefined).length,
    untold: trips.filter(({ order, delivered }) => delivered > (dues.get(order) ?? Infinity)).length,
    told: runScenario({ ...scenario, orders }, { policy, seed }).late,
  };
}

export async function benchDueTimes(): Promise<void> {
  const first = process.env.TUNING ? FIRST_TUNING_SEED : 1;
  const rows = POLICIES.map((policy) => {
    const runs = Array.from({ length: PLANTS }, (_, plant) => lateOrders(first + plant, policy));
    return [
      policy,
      ...(["urgent", "untold", "told"] as const).map((key) => runs.reduce((sum, run) => sum + run[key], 0)),
    ];
  });
  console.log(
    textTable([`${PLANTS} loaded plants`, "Urgent orders", "Late without due times", "Late with them"], rows),
  );
}
