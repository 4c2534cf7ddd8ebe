import { describe, expect, it, vi } from "vitest";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { metresApart } from "../../src/model/floor/geometry.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { seededRandom } from "../../src/support/random.ts";
import { hallOf, twoWays } from "../traffic/plants.ts";
import { randomTrafficPlant, SHAPE_NAMES } from "../traffic/random-layouts.ts";
import { loop } from "./loop.ts";
import { fleetOf } from "./mixed-shift.ts";
import { workshop } from "./workshop.ts";

const siteOf = (plant) => new Site(modelOf(parsePlant(plant)));

describe("A node's deviation", () => {
  it("is given on through nodes, and not where a vehicle stops, turns to a heading or acts", () => {
    const plant = twoWays();
    const node = (id) => plant.layout.nodes.find((each) => each.id === id);
    Object.assign(node("u"), { theta: 1 });
    Object.assign(node("v"), { actions: [{ actionType: "honk", blockingType: "NONE" }] });
    Object.assign(node("c"), { allowedDeviationXY: 0.8 });
    Object.assign(node("m"), { allowedDeviationXY: 9 });
    const site = siteOf(plant);
    const all = Object.fromEntries(site.nodeIds.map((id) => [id, site.deviationAt(id, 0.3)]));
    expect(all).toEqual({ a: 0, b: 0.3, m: 1.5, c: 0.8, d: 0, u: 0, v: 0, p1: 0, p2: 0 });
  });

  it("never lets two circles, or a circle and a lane, that can be held at once come within the clearance", () => {
    let [pairs, circles] = [0, 0];
    for (let seed = 0; seed < 15; seed++) {
      const plant = randomTrafficPlant(seededRandom(seed), SHAPE_NAMES[seed % SHAPE_NAMES.length]);
      const [site, { floor }] = [siteOf(plant), modelOf(parsePlant(plant)).traffic];
      const stretches = [...site.nodeIds.map((_, node) => [node, node]), ...floor.lanes.ends];
      const radius = (node) => site.deviationAt(site.nodeIds[node], 5);
      for (const node of site.nodeIds.keys()) {
        circles += Number(radius(node) > 0);
        for (const [from, to] of stretches) {
          if (floor.resourcesAlong(from === to ? [from] : [from, to]).some((one) => floor.ofNode[node].includes(one)))
            continue;
          const gap = metresApart(
            [node, node].map((end) => floor.pointOf(end)),
            [from, to].map((end) => floor.pointOf(end)),
          );
          if (gap - radius(node) - (from === to ? radius(from) : 0) < plant.traffic.clearance - 1e-6)
            expect.fail(`seed ${seed}`);
          pairs++;
        }
      }
    }
    expect([pairs > 1000, circles > 30]).toEqual([true, true]);
  });

  it("keeps vehicles that cut corners and report early apart, which the full deviation would not", () => {
    const ring = ["a", "b", "c", "d", "e", "f", "g", "h"];
    const spots = [
      [0, 0],
      [1.2, 0],
      [2.4, 0],
      [2.4, 1.2],
      [2.4, 2.4],
      [1.2, 2.4],
      [0, 2.4],
      [0, 1.2],
    ];
    const points = { ...Object.fromEntries(ring.map((id, index) => [id, spots[index]])), p: [-1.2, 0], q: [0, -1.2] };
    const plant = hallOf({
      points,
      ways: [`> ${ring.join(" ")} a`, "p a q"],
      stations: { A: "d", B: "h" },
      robots: { R1: "p", R2: "q" },
      vda5050: { nodeDeviation: 0.5 },
    });
    const shift = () => {
      const shop = fleetOf(plant, ["inorbit"]);
      shop.vehicles.R1.body.build.speed = 0.05;
      for (const onlyRobot of ["R1", "R2"]) shop.place(onlyRobot, { from: "A", station: "B", onlyRobot });
      for (const order of ["R1", "R2"]) shop.untilIs(order, "delivered");
      return shop.vehicles.R2.body.chassis.cornersCut;
    };
    expect(shift()).toBeGreaterThan(3);
    const uncapped = vi.spyOn(Site.prototype, "deviationAt").mockReturnValue(0.5);
    expect(shift).toThrow("Too close");
    uncapped.mockRestore();
  });
});

it("A vehicle whose door does not open is stopped, and says why", () => {
  const plant = loop();
  plant.layout.nodes.find(({ id }) => id === "b").actions = [{ actionType: "openDoor", blockingType: "HARD" }];
  const shop = workshop(plant);
  const { R1 } = shop.vehicles;
  const jam = (action) =>
    action.actionType === "openDoor" && action.actionStatus !== "WAITING"
      ? { ...action, actionStatus: "FAILED", resultDescription: "it is locked" }
      : action;
  R1.says = (state) => ({ ...state, actionStates: state.actionStates.map(jam) });
  shop.place("A");
  shop.until(() => shop.whyNot("R1") !== undefined);
  shop.run(5);
  expect([shop.whyNot("R1"), R1.state.agvPosition.y < 1]).toEqual([
    "failed at openDoor on its way: it is locked",
    true,
  ]);
});
