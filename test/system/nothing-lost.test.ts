import { expect, it } from "vitest";
import { modelOf, POLICY_NAMES, parsePlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomFaults, randomHall, randomOrders } from "../helpers/random-halls.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { sized } from "../helpers/thorough.ts";
import { addCallers, everyWaitHasAReason, runSeeds, runToRest } from "./callers.ts";
import { simulatedRobots, vehicles } from "./fleets.ts";
import { World } from "./world.ts";

const SEEDS = Number(process.env.SEEDS ?? sized(150, 400));
/** A run through the adapter costs about as much as this many of the core alone. */
const COST_OF_VEHICLES = 5;
const TROUBLE_ENDS = 400;
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);

function randomPaperPlant(random) {
  const some = (most, prefix, make) =>
    Array.from({ length: 1 + random.index(most) }, (_, index) => ({ id: `${prefix}${index}`, ...make() }));
  const loadingStations = some(2, "L", () => ({ loadTime: random.index(8) }));
  return {
    loadingStations,
    stations: some(3, "S", () => ({ distance: random.index(30), unloadTime: random.index(8) })),
    robots: some(3, "R", () => ({
      speed: 0.5 + random.index(4) / 2,
      home: `L${random.index(loadingStations.length)}`,
    })),
  };
}

/** Every other plant keeps to the paper, so that its policies take their turns too. Vehicles need a layout. */
function worldOf(seed, fleet) {
  const random = seededRandom(seed);
  const isPaper = fleet === simulatedRobots && seed % 2 === 0;
  const plant = isPaper ? randomPaperPlant(random) : randomHall(random, { needsLayout: fleet === vehicles });
  const model = modelOf(parsePlant({ ...plant, callBoxes: [{ id: "box" }] }));
  const listed = randomOrders(random, plant, 2 + random.index(8), TROUBLE_ENDS * 0.8);
  const orders = isPaper
    ? listed.map(({ id, at, from, station, priority }) => ({ id, at, from, station, priority }))
    : listed;
  const faults = randomFaults(random, model.robots.ids, TROUBLE_ENDS);
  const world = new World(model, random, {
    openFleet: (parts) => fleet(parts, faults),
    policies: isPaper ? POLICY_NAMES : LIVE_POLICIES,
    troubleEnds: TROUBLE_ENDS,
    afterEachStep: everyWaitHasAReason,
  });
  return { world, ...addCallers(world, model, orders, random) };
}

it.each([
  ["simulated robots", simulatedRobots, SEEDS],
  ["vehicles over VDA 5050", vehicles, Math.ceil(SEEDS / COST_OF_VEHICLES)],
])(
  "with %s, no acknowledged order is lost or carried twice, none waits without a reason, and all end",
  { timeout: 0 },
  async (name, fleet, seeds) => {
    const totals = await runSeeds(FIRST_SEED, seeds, (seed) => runToRest(worldOf(seed, fleet)));
    console.log(`${seeds} seeds with ${name}:`, totals);
    if (seeds >= 50) expect(Math.min(...Object.values(totals))).toBeGreaterThan(seeds / 5);
  },
);
