import { join } from "node:path";
import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { readScenario, simulate } from "../../src/index.ts";
import { paperScenario } from "../../src/study/paper-scenarios.ts";
import { ROOT } from "../helpers/processes.ts";

/** `adaptive` is free to get better. */
export const FIXED_POLICIES = ["fifo", "nearest", "earliest-finish", "paper-fifo", "hungarian", "mpc-tree", "ft-tree"];

const example = (name) => join(ROOT, "examples", name);
const FILES = ["limping-robot", "mixed-fleet", "order-bursts", "repaired-robot", "three-docks", "wear-and-detour"];

export const SCENARIOS = {
  ...Object.fromEntries(FILES.map((name) => [name, () => readScenario(example(`${name}.yaml`))])),
  plant: () => readScenario(example("plant.yaml"), { orders: example("orders.csv") }),
  "paper-faults-50": (policy) => paperScenario("faults-50", policy),
  "noisy-hall": async () => ({
    plant: (await importPlant(example("hall.lif.json"), { loading: ["Store"] })).plant,
    orders: { generate: "poisson", count: 30, interval: 60 },
    travelNoise: 0.1,
  }),
};

/** For each order: its robot, and when it was loaded, delivered and the robot was back. */
export async function scheduleOf(scenario, policy) {
  // The full horizon would take the trees a minute on twenty robots.
  const horizon = scenario === "three-docks" ? 3 : undefined;
  const { trips } = simulate(await SCENARIOS[scenario](policy), { policy, horizon, seed: 1 });
  return trips.map(({ order, robot, loadStart, delivered, returned }) => [
    order,
    robot,
    loadStart,
    delivered,
    returned,
  ]);
}
