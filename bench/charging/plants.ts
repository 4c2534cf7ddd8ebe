import { effortOfTask } from "../../src/model/charge-needs.ts";
import type { PlantInput } from "../../src/model/plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { drawPlaces } from "../../src/simulation/order-generator.ts";
import { parseScenario, type Scenario } from "../../src/simulation/scenario.ts";
import { item } from "../../src/support/item.ts";
import { type Random, seededRandom } from "../../src/support/random.ts";
import { mean } from "../../src/support/statistics.ts";

export const DEMANDS = ["steady", "waves"] as const;
export type DemandShape = (typeof DEMANDS)[number];

const SHIFT = 4 * 3600;
const STREAMS = { plant: 20, orders: 21 };
/** In a wave, orders come this much faster than on average, and between waves this much slower. */
const SWING = 0.6;

function between(random: Random, least: number, most: number): number {
  return least + (most - least) * random.uniform();
}

/** A grid of two-way aisles, with a short spur for each station, parking place and charger. */
function randomLayout(random: Random, bays: readonly string[]) {
  const [columns, rows, pitch] = [4 + random.index(2), 3 + random.index(2), between(random, 15, 30)];
  const crossings = Array.from({ length: columns * rows }, (_, cell) => ({
    id: `n${cell}`,
    x: (cell % columns) * pitch,
    y: Math.floor(cell / columns) * pitch,
  }));
  const lanes = crossings.flatMap(({ id }, cell) => [
    ...(cell % columns > 0 ? [{ from: `n${cell - 1}`, to: id }] : []),
    ...(cell >= columns ? [{ from: `n${cell - columns}`, to: id }] : []),
  ]);
  const corners = crossings.flatMap((crossing) => [-3, 3].map((offset) => ({ crossing, offset })));
  const spurs = bays.map((id) => {
    const { crossing, offset } = item(corners.splice(random.index(corners.length), 1), 0);
    lanes.push({ from: crossing.id, to: id });
    return { id, x: crossing.x + offset, y: crossing.y + offset };
  });
  return { nodes: [...crossings, ...spurs], edges: lanes.flatMap((lane) => [lane, { from: lane.to, to: lane.from }]) };
}

/** Of four plants in a row, one sends its robots home after every drop, and one has traffic control. */
function randomPlant(random: Random, seed: number): PlantInput {
  const names = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
  const robots = names("R", 3 + random.index(4));
  const stations = names("S", 5 + random.index(6));
  const chargers = names("C", Math.round(robots.length * between(random, 0.25, 0.6)));
  const [speed, secondsOfDriving] = [between(random, 0.8, 1.6), between(random, 0.4, 1.2) * 3600];
  const battery = {
    range: speed * secondsOfDriving,
    chargeTime: between(random, 0.25, 0.7) * secondsOfDriving,
    ...(random.uniform() < 0.7 && { standby: between(random, 8, 20) * 3600 }),
  };
  const handling = () => between(random, 4, 15);
  return {
    returnHome: seed % 4 === 0,
    ...(seed % 4 === 1 && { traffic: { clearance: 1 } }),
    stations: stations.map((id) => ({ id, node: id, loadTime: handling(), unloadTime: handling() })),
    robots: robots.map((id) => ({ id, speed, parking: id, battery: { ...battery, charge: between(random, 50, 100) } })),
    chargers: chargers.map((id) => ({ id, node: id })),
    layout: randomLayout(random, [...stations, ...robots, ...chargers]),
  };
}

/** The orders a second at which the robots, or else the chargers, would be busy all the time. */
function capacityOf(scenario: Pick<Scenario, "plant">, random: Random): number {
  const model = modelOf(scenario.plant);
  const { robots, chargers = [] } = model.plant;
  const efforts = Array.from({ length: 500 }, () => {
    const [robot, { from, station }] = [random.index(robots.length), drawPlaces(model, random)];
    const task = { from: model.loadingStations.indexOf(from), station: model.stations.indexOf(station) };
    const lastDrop = item(model.nodes.stations, random.index(model.nodes.stations.length));
    return effortOfTask(model, robot, model.returnsHome ? item(model.nodes.waiting, robot) : lastDrop, task);
  });
  const { range = Infinity, chargeTime = 0, standby = Infinity } = item(robots, 0).battery ?? {};
  const seconds = mean(efforts.map((effort) => effort.seconds)) * (model.traffic ? 1.3 : 1);
  const charging = (chargeTime * mean(efforts.map(({ metres }) => metres))) / range;
  const forStandby = (robots.length * chargeTime) / standby;
  return Math.min((robots.length - forStandby) / (seconds + charging), (chargers.length - forStandby) / charging);
}

/** Four hours of work. `plantSeed` fixes the hall, its fleet and how busy it is; `runSeed` the orders. */
export function randomShift(plantSeed: number, shape: DemandShape, runSeed: number): Scenario {
  const random = seededRandom(plantSeed, STREAMS.plant);
  const plant = parsePlant(randomPlant(random, plantSeed));
  const rate = between(random, 0.75, 1) * capacityOf({ plant }, random);
  const [period, travelNoise] = [between(random, 40, 80) * 60, between(random, 0, 0.1)];
  const swingAt = (at: number) => (shape === "steady" ? 0 : at % period < period / 2 ? SWING : -SWING);
  const [model, draws] = [modelOf(plant), seededRandom(runSeed, STREAMS.orders)];
  const orders = [];
  for (let at = 0; at < SHIFT; at += draws.exponential() / (rate * (1 + SWING))) {
    if (draws.uniform() * (1 + SWING) < 1 + swingAt(at)) orders.push({ at, ...drawPlaces(model, draws) });
  }
  return parseScenario({ plant, orders, travelNoise });
}
