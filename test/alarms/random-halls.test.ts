import { expect, it } from "vitest";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { InputError } from "../../src/support/input-error.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomChargingHall } from "../charging/halls.ts";
import { randomHall, randomOrders } from "../helpers/random-halls.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "../traffic/random-layouts.ts";
import { workshop } from "../vda5050/workshop.ts";
import { alarmWatch, watching } from "./watch.ts";

const SEEDS = Number(process.env.SEEDS ?? 8);
const SECONDS_BETWEEN_LOOKS = 2;
const seeds = (count) => Array.from({ length: Math.ceil(count) }, (_, index) => index + 1);

/** They come faster than the robots deliver. None has a due time, since a late order is rightly an alarm. */
function busy(plant, random, count = 25) {
  const terms = ({ id, at, from, station, notBefore, after }) => ({ id, at, from, station, notBefore, after });
  return { plant, orders: randomOrders(random, { loadingStations: [], ...plant }, count, 100).map(terms) };
}

const HALLS = {
  "without traffic control": (random) => busy(randomHall(random), random),
  "under traffic control": (random, seed) =>
    busy(randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]), random),
  "with few chargers": (_, seed) => {
    const { orders, ...hall } = randomChargingHall(seed);
    return { ...hall, orders: orders.map(({ due: _due, ...order }) => order) };
  },
};

/** A random order may be one that no robot of its hall can carry. */
function ifValid(make) {
  try {
    return make();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

it.each(Object.keys(HALLS))("busy random halls %s raise no alarm", { timeout: 0 }, (kind) => {
  const [raised, totals] = [[], { halls: 0, queued: 0 }];
  for (const seed of seeds(SEEDS)) {
    const scenario = ifValid(() => parseScenario({ ...HALLS[kind](seededRandom(seed), seed), travelNoise: 0.1 }));
    if (!scenario) continue;
    const [dispatcher, watch] = [createDispatcher(modelOf(scenario.plant)), alarmWatch()];
    let before: { now: number } | undefined;
    runScenario(scenario, { seed, policy: seed % 5 === 0 ? "adaptive" : "matching" }, ({ state }) => {
      // The worst moment for an alarm that time raises is just before the next report.
      if (before && Math.floor(before.now / SECONDS_BETWEEN_LOOKS) < Math.floor(state.now / SECONDS_BETWEEN_LOOKS))
        watch.look(dispatcher, { ...before, now: state.now });
      before = state;
      totals.queued = Math.max(totals.queued, state.queue.size);
    });
    totals.halls++;
    raised.push(...watch.events.slice(0, 1).map(({ alarm }) => `seed ${seed}: ${alarm.text}`));
  }
  expect(raised).toEqual([]);
  expect(totals.halls).toBeGreaterThan(0.75 * SEEDS);
  expect(totals.queued).toBeGreaterThan(5);
});

it("a robot that dies on its way in a random hall is one alarm, which ends when it goes on", { timeout: 0 }, () => {
  const [stories, wanted] = [[], []];
  // In hall 189, one robot cannot get past another that waits for the dead one. In 303, a parked one blocks the detour.
  for (const seed of new Set([...seeds(SEEDS), 189, 303])) {
    const hall = Object.values(HALLS)[seed % 2](seededRandom(seed), seed);
    const healthy = ifValid(() => parseScenario(hall));
    if (!healthy) continue;
    const [dispatcher, watch, options] = [
      createDispatcher(modelOf(healthy.plant)),
      alarmWatch(),
      { policy: "matching" },
    ];
    const { robot, loaded } = runScenario(healthy, options).trips[3];
    const [from, reported] = [loaded + 0.1, seed % 4 < 2];
    const faults = [{ kind: "stop", robot, from, until: from + 900, reported }];
    let [before, lookAt] = [undefined, from];
    runScenario({ ...healthy, faults }, options, ({ state }) => {
      for (; lookAt < state.now; lookAt += 10) watch.look(dispatcher, { ...before, now: lookAt });
      before = state;
    });
    watch.look(dispatcher, before);
    const kind = reported ? "robot-fault" : "robot-stuck";
    const isOfParkedRobot = ({ text }) =>
      healthy.plant.robots.some(({ id, parking }) => text.includes(`cannot get past ${id} near ${parking} `));
    watch.events = watch.events.filter(({ type, alarm }) => type !== "worsened" && !isOfParkedRobot(alarm));
    stories.push(`${seed}: ${watch.story}`);
    wanted.push(`${seed}: raised ${kind} ${robot},ended ${kind} ${robot}`);
  }
  expect(stories).toEqual(wanted);
  expect(stories.length).toBeGreaterThan(0.75 * SEEDS);
});

it("busy vehicles over VDA 5050 raise no alarm, with and without traffic control", { timeout: 0 }, () => {
  const [raised, totals] = [[], { delivered: 0 }];
  for (const seed of seeds(SEEDS / 5)) {
    const random = seededRandom(seed);
    const hall =
      seed % 2
        ? randomHall(random, { needsLayout: true })
        : randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]);
    const shop = workshop(
      { ...hall, vda5050: { manufacturer: "Acme" } },
      { keepsHistory: false, step: 0.25, policy: "adaptive" },
    );
    const watch = watching(shop);
    for (const { id, from, station } of busy(hall, random, 8).orders) shop.place(id, { from, station });
    watch.pass(300);
    totals.delivered += shop.trips.length;
    raised.push(...watch.events.slice(0, 1).map(({ alarm }) => `seed ${seed}: ${alarm.text}`));
  }
  expect(raised).toEqual([]);
  expect(totals.delivered).toBeGreaterThan(SEEDS / 2);
});
