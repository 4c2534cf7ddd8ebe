import { typicalTripOf } from "../estimation/speeds.ts";
import type { Plant } from "../model/plant.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Flow } from "../simulation/flows.ts";
import type { Store } from "../storage/store.ts";
import { FactoryStory } from "./demo-factory.ts";
import type { LivePlant } from "./live-plant.ts";
import { easyInterval } from "./order-stream.ts";
import { SimulatedFleet } from "./simulated-fleet.ts";

const REAL_SECONDS_A_TRIP = 7;
const SLOWDOWN = 0.4;
/** In typical trips: long enough to see the plant healthy first. */
const CALM = 0.65;

/** Fast enough for the story to fit a minute, and slow enough to follow a robot by eye. */
export function demoTimeScale(model: PlantModel): number {
  return Math.max(1, Math.round(typicalTripOf(model) / REAL_SECONDS_A_TRIP));
}

/** A demo must not light the call boxes of a real hall. */
export function withoutDevices({ kisme: _, callBoxes, ...plant }: Plant): Plant {
  return { ...plant, callBoxes: callBoxes.map(({ kisme: _, ...box }) => box) };
}

/** Orders and trips are kept. Faults and estimates are not, so that the story can be told again. */
export async function prepareDemoData(store: Store): Promise<void> {
  await store.unlearn();
  for (const { id } of (await store.load()).faults) await store.removeFault(id);
}

/** With the flows of the example factory, it tells that plant's story. In any other plant a robot goes slow. */
export async function startDemo(live: LivePlant, factoryFlows?: readonly Flow[]): Promise<void> {
  const { fleet } = live;
  if (!(fleet instanceof SimulatedFleet)) throw new Error("A demo needs the simulated plant");
  for (const { id, inService, cleared } of live.state.robots) {
    if (!inService || cleared) await live.request({ type: "service-changed", robot: id, inService: true });
  }
  if (!factoryFlows) return slowRobotDown(live, fleet);
  const story = new FactoryStory(live, fleet);
  fleet.story = story.view;
  await story.begin(factoryFlows);
}

/** Sets orders flowing, and has the robot that gets most of them go slow. */
async function slowRobotDown(live: LivePlant, fleet: SimulatedFleet): Promise<void> {
  const { model } = live;
  const fastest = model.plant.robots.reduce((best, robot) => (robot.speed > best.speed ? robot : best));
  const from = live.clock.now + CALM * typicalTripOf(model);
  await fleet.addFault({ kind: "slowdown", robot: fastest.id, factor: SLOWDOWN, from });
  await fleet.orders.setInterval(easyInterval(model));
  if (live.state.robots.every(({ trip }) => !trip)) await fleet.orders.placeOne();
}
