import assert from "node:assert/strict";
import { modelOf } from "../../src/index.ts";
import { travelNoise } from "../../src/simulation/travel-noise.ts";
import { seededRandom } from "../../src/support/random.ts";
import { randomFaults, randomOrders } from "../helpers/random-halls.ts";
import { LIVE_POLICIES } from "../helpers/scenarios.ts";
import { addCallers, everyWaitHasAReason, runToRest } from "../system/callers.ts";
import { World } from "../system/world.ts";
import { breachAmong, breachIn, conflictFinder } from "./checker.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "./random-layouts.ts";

const TROUBLE_ENDS = 90;

const isOn = (between, from, to) => between.includes(from) && between.includes(to);

/** An operator closes some lanes, and opens each by the time that the trouble ends. */
function addClosures(world, insist, random) {
  const { edges } = world.model.plant.layout;
  const count = random.index(3);
  for (let number = 0; number < count; number++) {
    const [{ from, to }, at] = [edges[random.index(edges.length)], random.uniform() * TROUBLE_ENDS * 0.6];
    const closure = { id: `C${number}`, between: [from, to] };
    const open = () => world.request({ type: "lane-opened", closure: closure.id });
    insist(at, () => {
      if (!world.request({ type: "lane-closed", closure })) return false;
      insist(at + random.uniform() * (TROUBLE_ENDS - at), open);
      return true;
    });
  }
  return count;
}

/** What a drive releases beyond its revision before must not lie on a closed lane. */
function watchClosedLanes() {
  const told = new Map();
  return ({ traffic: { closures }, robots }) => {
    for (const { id, drive } of robots) {
      if (!drive) continue;
      const { nodes, offset } = drive.route;
      for (let index = told.get(drive.id) ?? (offset > 0 ? 1 : 0); index < drive.released; index++) {
        const isClosed = closures.some(({ between }) => isOn(between, nodes[index], nodes[index + 1]));
        assert.ok(!isClosed, `${id} is sent along the closed lane from ${nodes[index]}`);
      }
      told.set(drive.id, drive.released);
    }
  };
}

/** One random hall with noise, stops, closures, cancellations, a bad link and crashes. Throws at the first breach. */
export function runTroubledHall(seed, fleet) {
  const random = seededRandom(seed);
  const plant = randomTrafficPlant(random, SHAPE_NAMES[seed % SHAPE_NAMES.length]);
  const model = modelOf(plant);
  const orders = randomOrders(random, plant, 2 + random.index(4), TROUBLE_ENDS * (0.1 + 0.7 * random.uniform()));
  const { from, to } = plant.layout.edges[random.index(plant.layout.edges.length)];
  const slowLane = { kind: "slow-lane", between: [from, to], factor: 1 + random.index(5) };
  const faults = [...randomFaults(random, model.robots.ids, TROUBLE_ENDS), slowLane];
  const [moves, conflictOf, checkClosedLanes] = [[], conflictFinder(plant), watchClosedLanes()];
  const observers = {
    noiseOf: travelNoise(orders, random.index(3) * 0.3, random),
    onMove: (move) => moves.push(move),
    afterTick(standIns) {
      const states = [...standIns].map(([id, { state }]) => [id, state]);
      assert.equal(breachAmong(conflictOf, plant.traffic.clearance, states), undefined);
    },
  };
  const world = new World(model, random, {
    openFleet: (parts) => fleet(parts, faults, observers),
    policies: LIVE_POLICIES,
    troubleEnds: TROUBLE_ENDS,
    afterEachStep(dispatcher, state) {
      everyWaitHasAReason(dispatcher, state);
      checkClosedLanes(state);
    },
  });
  const callers = addCallers(world, model, orders, random);
  const closures = addClosures(world, callers.insist, random);
  const counts = runToRest({ world, ...callers });
  assert.equal(breachIn(plant, moves), undefined);
  return { ...counts, closures };
}
