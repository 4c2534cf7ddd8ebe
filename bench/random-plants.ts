import { typicalTripOf } from "../src/estimation/speeds.ts";
import type { PlantInput } from "../src/model/plant.ts";
import { parsePlant } from "../src/model/plant-checks.ts";
import { modelOf } from "../src/model/plant-model.ts";
import type { Fault } from "../src/simulation/fault.ts";
import { parseScenario, type Scenario } from "../src/simulation/scenario.ts";
import { item } from "../src/support/item.ts";
import { type Random, seededRandom } from "../src/support/random.ts";
import { mean } from "../src/support/statistics.ts";

/** Published figures come from the plants below this seed, so try out a change to a policy only on those from here on. */
export const FIRST_TUNING_SEED = 1_000_000;

export const CONDITIONS = ["equal robots", "mixed robots", "one slowed", "a silent stop", "a reported stop"] as const;
export type Condition = (typeof CONDITIONS)[number];

const ORDERS = 80;
const STOP_SECONDS = 600;
/** Apart from the streams that a run itself draws on. */
const STREAMS = { plant: 10, fault: 11 };

export function between(random: Random, least: number, most: number): number {
  return least + (most - least) * random.uniform();
}

function randomPlaces(random: Random, side: number, prefix: string, count: number) {
  return Array.from({ length: count }, (_, index) => ({
    id: `${prefix}${index + 1}`,
    x: side * random.uniform(),
    y: side * random.uniform(),
    handling: between(random, 3, 12),
  }));
}

type Places = ReturnType<typeof randomPlaces>;

/** Along aisles that meet at right angles. */
function distancesTo(others: Places, { id, x, y }: Places[number]): Record<string, number> {
  return Object.fromEntries(
    others.filter((other) => other.id !== id).map((other) => [other.id, Math.abs(other.x - x) + Math.abs(other.y - y)]),
  );
}

function randomRobots(random: Random, hasEqualRobots: boolean, homes: Places): PlantInput["robots"] {
  return Array.from({ length: 3 + random.index(8) }, (_, index) => {
    const speed = between(random, 0.6, 1.6);
    return { id: `R${index + 1}`, speed: hasEqualRobots ? 1 : speed, home: item(homes, index % homes.length).id };
  });
}

const MAKERS = {
  "home after every drop"(random: Random, hasEqualRobots: boolean): PlantInput {
    const side = between(random, 40, 150);
    const docks = randomPlaces(random, side, "L", 1 + random.index(3));
    const stations = randomPlaces(random, side, "S", 3 + random.index(8));
    return {
      loadingStations: docks.map((dock) => ({
        id: dock.id,
        loadTime: dock.handling,
        distance: distancesTo(docks, dock),
      })),
      stations: stations.map((place) => ({
        id: place.id,
        unloadTime: place.handling,
        distance: distancesTo(docks, place),
      })),
      robots: randomRobots(random, hasEqualRobots, docks),
    };
  },
  "between stations"(random: Random, hasEqualRobots: boolean): PlantInput {
    const places = randomPlaces(random, between(random, 40, 150), "M", 5 + random.index(11));
    return {
      returnHome: false,
      stations: places.map((place) => {
        const { id, handling } = place;
        return { id, loadTime: handling, unloadTime: handling, distance: distancesTo(places, place) };
      }),
      robots: randomRobots(random, hasEqualRobots, places),
    };
  },
};

export type Kind = keyof typeof MAKERS;
export const KINDS = Object.keys(MAKERS) as Kind[];

/** It strikes any robot, at any moment in the first half of a run that lasts `duration`. */
export function randomFaults(condition: Condition, plant: PlantInput, duration: number, seed: number): Fault[] {
  const random = seededRandom(seed, STREAMS.fault);
  const [robot, from] = [
    String(plant.robots[random.index(plant.robots.length)]?.id),
    between(random, 0.1, 0.5) * duration,
  ];
  if (condition === "one slowed") return [{ kind: "slowdown", robot, from, factor: between(random, 0.25, 0.6) }];
  if (!condition.endsWith("stop")) return [];
  return [{ kind: "stop", robot, from, until: from + STOP_SECONDS, reported: condition === "a reported stop" }];
}

/** `plantSeed` fixes the hall, its fleet and its demand; `runSeed` the fault. Half of the faulty fleets are mixed. */
export function randomScenario(kind: Kind, plantSeed: number, condition: Condition, runSeed: number): Scenario {
  const random = seededRandom(plantSeed, STREAMS.plant);
  const hasEqualRobots = condition === "equal robots" || (condition !== "mixed robots" && plantSeed % 2 === 0);
  const plant = parsePlant(MAKERS[kind](random, hasEqualRobots));
  const model = modelOf(plant);
  const { loadTime, robotCount } = model.nominal;
  const bottleneck = Math.max(typicalTripOf(model) / robotCount, mean(loadTime) / loadTime.length);
  // A typical trip counts an empty drive as long as the loaded one, which a fleet that need not go home can beat.
  const interval = bottleneck / between(random, 0.4, model.returnsHome ? 0.85 : 1.3);
  const size = 2 + random.index(4);
  const orders = [
    { generate: "poisson", count: ORDERS, interval },
    { generate: "periodic", count: ORDERS, interval, jitter: interval / 8 },
    { generate: "periodic", count: ORDERS, interval: interval * size, size, jitter: interval / 8 },
  ][random.index(3)];
  const faults = randomFaults(condition, plant, ORDERS * interval, runSeed);
  return parseScenario({ plant, orders, faults, travelNoise: between(random, 0, 0.15) });
}
