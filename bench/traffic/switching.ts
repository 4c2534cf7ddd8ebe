import { textTable } from "../../src/cli/text-table.ts";
import { typicalTripOf } from "../../src/estimation/speeds.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { parseScenario, type Scenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { seededRandom } from "../../src/support/random.ts";
import { mean, standardDeviation } from "../../src/support/statistics.ts";
import { timesToDelivery } from "./public-halls.ts";
import { shelvedHall } from "./shelved-hall.ts";

const HALLS = 20;
const ORDERS = 120;
/** Student's t for 19 degrees of freedom. */
const T_95 = 2.093;

const KINDS: Record<string, (span: number) => Partial<Scenario>> = {
  "No delays": () => ({}),
  "40% noise": () => ({ travelNoise: 0.4 }),
  "One robot at a third of its speed": () => ({ faults: [{ kind: "slowdown", robot: "R1", factor: 1 / 3 }] }),
  "One stops silently for 400 s": (span) => ({
    faults: [{ kind: "stop", robot: "R1", from: span / 4, until: span / 4 + 400 }],
  }),
};

/** 8 to 20 robots in a hall of 20 to 40 by 13 to 21 m. No setting was chosen on these. */
function randomHall(seed: number): { scenario: Scenario; span: number } {
  const random = seededRandom(seed);
  const size = { columns: 20 + random.index(21), rows: 13 + 4 * random.index(3), robots: 8 + random.index(13) };
  const plant = parsePlant(shelvedHall({ ...size, margin: 6, handling: random.index(5) }));
  const interval = typicalTripOf(modelOf(plant)) / size.robots / (0.7 + 0.4 * random.uniform());
  return {
    scenario: parseScenario({ plant, orders: { generate: "poisson", count: ORDERS, interval } }),
    span: ORDERS * interval,
  };
}

export async function benchSwitching(): Promise<void> {
  const halls = Array.from({ length: HALLS }, (_, index) => ({ seed: index + 1, ...randomHall(index + 1) }));
  const rows = Object.entries(KINDS).map(([name, trouble]) => {
    const logRatios = halls.map(({ scenario, span, seed }) => {
      const meanOf = (keepsFirstOrder: boolean) =>
        mean(timesToDelivery(runScenario({ ...scenario, ...trouble(span) }, { cost: "j1", seed, keepsFirstOrder })));
      return Math.log(meanOf(false) / meanOf(true));
    });
    const ratio = Math.exp(mean(logRatios));
    return [
      name,
      `${ratio.toFixed(2)} ± ${((ratio * T_95 * standardDeviation(logRatios)) / Math.sqrt(HALLS)).toFixed(2)}`,
    ];
  });
  console.log(textTable([`${HALLS} random halls`, "Mean time, as a share of that with the first order kept"], rows));
}
