import { InputError, modelOf, parsePlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomOrders } from "../helpers/random-halls.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "../traffic/random-layouts.ts";

const between = (random, least, most) => least + random.uniform() * (most - least);

/** The longest way between any two nodes that matter. */
function widthOf(plant) {
  const { plainWays, nodes } = modelOf(plant);
  const rows = [...nodes.stations, ...nodes.waiting].map((node) => plainWays.from(node));
  return Math.max(...rows.flatMap((row) => [...row].filter(Number.isFinite)));
}

/** Chargers stand anywhere: in bays, on the lanes, and on stations. Every other hall has no traffic control. */
function withBatteries(random, seed) {
  const { traffic, callBoxes: _, ...hall } = randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]);
  const free = hall.layout.nodes.filter(({ id }) => !hall.robots.some(({ parking }) => parking === id));
  const chargers = Array.from(
    { length: Math.min(free.length, 1 + random.index(hall.robots.length - 1)) },
    (_, index) => ({
      id: `C${index}`,
      node: free.splice(random.index(free.length), 1)[0].id,
    }),
  );
  const [width, reserve] = [widthOf({ ...hall, callBoxes: [] }), [15, 15, 10, 25][random.index(4)]];
  const range = width * between(random, 12, 40);
  const robots = hall.robots.map((robot) => ({
    ...robot,
    battery: {
      range: range * between(random, 1, 1.3),
      chargeTime: range * between(random, 0.1, 0.6),
      charge: between(random, reserve + 20, 100),
      ...(random.uniform() < 0.7 && { standby: range * between(random, 8, 30) }),
    },
  }));
  return { width, plant: { ...hall, ...(seed % 2 === 0 && { traffic }), robots, chargers, charging: { reserve } } };
}

/** A seeded scenario with more work than the batteries hold, from a trickle to more than the fleet can do. */
export function randomChargingHall(seed) {
  const random = seededRandom(seed);
  for (;;) {
    try {
      const { width, plant } = withBatteries(random, seed);
      const count = 12 * plant.robots.length;
      const period = 12 * width * between(random, 0.5, 6);
      return {
        plant: parsePlant(plant),
        orders: randomOrders(random, plant, count, period),
        travelNoise: random.index(3) * 0.1,
      };
    } catch (error) {
      if (!(error instanceof InputError) || !/no way to any charger|cannot be reached/.test(error.message)) throw error;
    }
  }
}
