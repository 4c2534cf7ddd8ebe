import { Stopwatch } from "../../src/dispatch/stopwatch.ts";
import { batteryRecordsOf } from "../../src/estimation/diagnosis/batteries.ts";
import type { CAUSES } from "../../src/estimation/diagnosis/finding.ts";
import { typicalTripOf } from "../../src/estimation/speeds.ts";
import type { BatteryRecord } from "../../src/model/battery-status.ts";
import type { Between } from "../../src/model/floor/traffic-rules.ts";
import type { PlantInput } from "../../src/model/plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf, nodeOfPlace, type PlantModel, waysOf } from "../../src/model/plant-model.ts";
import type { RobotStatus } from "../../src/model/robot.ts";
import type { TimedDrive } from "../../src/model/timed-drive.ts";
import type { MeasuredTrip } from "../../src/model/trip.ts";
import type { PolicyName } from "../../src/policies/policies.ts";
import type { Fault } from "../../src/simulation/fault.ts";
import { drawPlaces } from "../../src/simulation/order-generator.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { item } from "../../src/support/item.ts";
import { type Random, seededRandom } from "../../src/support/random.ts";
import { mean } from "../../src/support/statistics.ts";
import { between, randomScenario } from "../random-plants.ts";
import { randomAisles } from "./halls.ts";

export type Cause = (typeof CAUSES)[number];

/** All that a diagnosis may see of a run, and the truth. */
export interface Run {
  readonly model: PlantModel;
  readonly trips: readonly MeasuredTrip[];
  readonly drives: readonly TimedDrive[];
  readonly batteries: ReadonlyMap<string, BatteryRecord>;
  readonly faults: readonly Fault[];
}

export interface Terms {
  readonly orders?: number;
  /** Orders come this many times as fast as is comfortable. */
  readonly rush?: number;
  readonly stops?: number;
  readonly policy?: PolicyName;
}

const ORDERS = 100;
const STREAMS = { plant: 20, fault: 21 };

/** A seed's remainder picks the kind of plant. */
export const PLANTS: readonly { readonly name: string; make(seed: number, random: Random): PlantInput }[] = [
  { name: "Distances alone, home after every drop", make: (seed) => withoutLayout("home after every drop", seed) },
  { name: "Distances alone, between stations", make: (seed) => withoutLayout("between stations", seed) },
  {
    name: "A layout, home after every drop",
    make: (_, random) => randomAisles(random, { returnHome: true, hasTraffic: false }),
  },
  {
    name: "A layout, between stations",
    make: (_, random) => randomAisles(random, { returnHome: false, hasTraffic: false }),
  },
  {
    name: "Traffic control, home after every drop",
    make: (_, random) => randomAisles(random, { returnHome: true, hasTraffic: true }),
  },
  {
    name: "Traffic control, between stations",
    make: (_, random) => randomAisles(random, { returnHome: false, hasTraffic: true }),
  },
];

function withoutLayout(kind: Parameters<typeof randomScenario>[0], seed: number): PlantInput {
  const { plant } = randomScenario(
    kind,
    seed,
    Math.floor(seed / PLANTS.length) % 2 ? "equal robots" : "mixed robots",
    seed,
  );
  return { ...plant, chargers: plant.stations.slice(0, 2).map(({ id }) => ({ id: `C${id}`, node: id })) };
}

/** Under `adaptive`, with 10% noise. Undefined if the plant cannot have such a fault. */
export function runOf(
  seed: number,
  causes: readonly Cause[],
  { orders = ORDERS, rush = 1, stops = 0, policy }: Terms = {},
): Run | undefined {
  const random = seededRandom(seed, STREAMS.plant);
  const { chargers, ...bare } = item(PLANTS, seed % PLANTS.length).make(seed, random);
  if (causes.includes("slow-lane") && !bare.layout) return undefined;
  const hasBatteries = random.uniform() < 0.25 || causes.includes("weak-battery");
  const battery = { range: between(random, 2500, 6000), chargeTime: 900, standby: 36_000 };
  const plant = parsePlant(
    hasBatteries ? { ...bare, chargers, robots: bare.robots.map((robot) => ({ ...robot, battery })) } : bare,
  );
  const model = modelOf(plant);
  const { loadTime, robotCount } = model.nominal;
  const bottleneck = Math.max(typicalTripOf(model) / robotCount, (2 * mean(loadTime)) / loadTime.length);
  const interval = bottleneck / between(random, 0.4, 0.8) / rush;
  const chance = seededRandom(seed, STREAMS.fault);
  const faults = drawFaults(model, causes, orders * interval, chance);
  const halts = Array.from({ length: stops }, (): Fault => {
    const from = chance.uniform() * orders * interval;
    return { kind: "stop", robot: pick(chance, model.robots.ids), from, until: from + between(chance, 20, 600) };
  });
  const scenario = parseScenario({
    plant,
    orders: { generate: "poisson", count: orders, interval },
    faults: [...faults, ...halts],
    travelNoise: 0.1,
  });
  const drives: TimedDrive[] = [];
  const stopwatch = new Stopwatch(model, (drive) => drives.push(drive));
  let robots: readonly RobotStatus[] = [];
  const { trips } = runScenario(scenario, { seed, policy }, (transition) => {
    stopwatch.observe(transition);
    robots = transition.state.robots;
  });
  return { model, trips, drives, batteries: batteryRecordsOf(robots), faults };
}

function pick<Entry>(random: Random, entries: readonly Entry[]): Entry {
  return item(entries, random.index(entries.length));
}

/** No robot has two. */
function drawFaults(model: PlantModel, causes: readonly Cause[], duration: number, random: Random): Fault[] {
  const first = random.index(model.robots.ids.length);
  return causes.map((cause, index) =>
    drawFault(model, cause, model.robots.idAt((first + index) % model.robots.ids.length), duration, random),
  );
}

/** Half are of exactly 40%. A third are there from the start, and the rest begin in the first half. */
function drawFault(model: PlantModel, kind: Cause, robot: string, duration: number, random: Random): Fault {
  const from = random.uniform() < 1 / 3 ? 0 : between(random, 0.1, 0.5) * duration;
  const isLeast = random.uniform() < 0.5;
  const [less, more] = isLeast ? [0.6, 1.4] : [between(random, 0.3, 0.6), between(random, 1.4, 3)];
  const places = drawPlaces(model, random);
  switch (kind) {
    case "slowdown":
    case "weak-battery":
      return { kind, robot, from, factor: less };
    case "wear":
      return { kind, robot, from, until: from + between(random, 0.4, 1) * (duration - from), factor: less };
    case "obstacle":
      return { kind, station: places.station, from, factor: more };
    case "slow-station":
      return { kind, station: random.uniform() < 0.3 ? places.from : places.station, from, factor: more };
    case "slow-lane": {
      // Any lane on the shortest way of some order.
      const nodes =
        waysOf(model, robot).route({ node: nodeOfPlace(model, places.from) }, nodeOfPlace(model, places.station))
          ?.nodes ?? [];
      const edge = random.index(nodes.length - 1);
      const lane: Between = [item(nodes, edge), item(nodes, edge + 1)];
      return { kind, between: [...lane], from, factor: more };
    }
  }
}
