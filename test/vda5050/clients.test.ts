import { describe, expect, it } from "vitest";
import { sized } from "../helpers/thorough.ts";
import { BACK, controlled, THERE } from "../traffic/controlled.ts";
import { twoWays } from "../traffic/plants.ts";
import { loop } from "./loop.ts";
import { CLIENTS, fleetOf, KINDS, runMixedShift } from "./mixed-shift.ts";
import { workshop } from "./workshop.ts";

const SEEDS = Math.ceil(Number(process.env.SEEDS ?? sized(10, 20)) / 10);
const bodiesOf = (profile) =>
  Object.fromEntries(["R1", "R2"].map((id) => [id, (standIn) => new CLIENTS[profile](standIn)]));
const door = { actionType: "openDoor", blockingType: "HARD" };

/** With a height to pick at, a bend to follow, and a door to open. */
function fussy(vda5050) {
  const plant = twoWays({ vda5050: { pickParameters: { height: 1 }, nodeTolerance: 1, ...vda5050 } });
  const trajectory = {
    degree: 1,
    knotVector: [0, 0, 1, 1],
    controlPoints: [
      { x: 0, y: 0 },
      { x: 4, y: 0 },
    ],
  };
  Object.assign(plant.layout.edges[0], { trajectory, orientation: 0, orientationType: "TANGENTIAL" });
  plant.layout.nodes.find(({ id }) => id === "m").actions = [door];
  return plant;
}

describe.each(Object.keys(CLIENTS))("Vehicles that behave as the client %s", (profile) => {
  it("deliver against each other in one lane with its profile, and refuse nothing", () => {
    const shop = fleetOf(fussy(), [profile]);
    const orders = [THERE, BACK, BACK, THERE].map((way, index) => shop.place(`O${index}`, way) ?? `O${index}`);
    for (const order of orders) shop.untilIs(order, "delivered");
    const vehicles = Object.values(shop.vehicles);
    expect(vehicles.map(({ handled }) => handled.picks > 0)).toEqual([true, true]);
    expect([shop.picks(), ...vehicles.flatMap(({ body }) => [...body.crashes, ...body.rejections])]).toEqual([4]);
  });

  it("deliver nothing without it", () => {
    const shop = controlled(fussy(), { bodies: bodiesOf(profile) });
    shop.place("1", THERE);
    shop.run(60);
    expect(shop.picks()).toBe(0);
  });

  it("take a load back without traffic control too", () => {
    const shop = workshop(loop({ vda5050: { profile } }), { bodies: bodiesOf(profile) });
    const { R1 } = shop.vehicles;
    shop.place("A");
    shop.until(() => R1.state.agvPosition.x > 19);
    shop.cancel("A");
    shop.untilDocked();
    expect([shop.status("A"), shop.drops(), R1.body.crashes, R1.body.rejections]).toEqual(["cancelled", ["L"], [], []]);
  });
});

describe("A vehicle of NVIDIA's client", () => {
  it("is told by its state, and is sent nothing until it has its profile", () => {
    const shop = controlled(twoWays(), { bodies: bodiesOf("isaac") });
    shop.place("1", THERE);
    shop.run(60);
    expect([shop.sent, shop.whyNot("R1")]).toEqual([[], expect.stringContaining("needs the setting profile: isaac")]);
  });

  it("is only ever sent what the dispatcher has released", () => {
    const shop = fleetOf(twoWays(), ["isaac"]);
    const counts = { orders: 0, short: 0 };
    for (const vehicle of Object.values(shop.vehicles)) {
      vehicle.loses = (topic, { nodes }) => {
        if (topic !== "order") return false;
        const { route, reached, released } = shop.robot(vehicle.id).drive;
        const held = route.nodes.slice(Math.max(0, reached), released + 1);
        expect(nodes.map(({ nodeId }) => nodeId)).toEqual(held.slice(0, nodes.length));
        counts.orders++;
        counts.short += Number(released < route.edges.length);
        return false;
      };
    }
    shop.place("1", THERE);
    shop.place("2", BACK);
    for (const order of ["1", "2"]) shop.untilIs(order, "delivered");
    expect(counts.short).toBeGreaterThan(counts.orders / 3);
  });

  it("goes another way once its navigation has given up, though only a new order clears that error", () => {
    const shop = fleetOf(twoWays(), ["isaac"]);
    const { R1 } = shop.vehicles;
    R1.body.findsNoWayTo = (node) => node === "m";
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.untilIs("1", "delivered");
    expect([R1.told.some(({ lastNodeId }) => lastNodeId === "u"), R1.body.crashes]).toEqual([true, []]);
    expect(shop.notes).toContain("R1 reports: Nav goal aborted (node m)");
  });

  it("does not pick twice when its states are lost, though it would run a repeated order again", () => {
    const shop = fleetOf(twoWays({ traffic: { releaseAhead: 60 } }), ["isaac"]);
    const { R1 } = shop.vehicles;
    R1.loses = (topic) => topic === "state" && shop.ordersTo("R1").length > 0 && shop.clock.now < 30;
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.run(29);
    expect([shop.ordersTo("R1").length, shop.picks()]).toEqual([1, 1]);
    shop.untilIs("1", "delivered");
  });
});

it("A client that would skip an edge's action is not sent over that edge", () => {
  const plant = loop({ vda5050: { profile: "inorbit" } });
  plant.layout.edges[1].actions = [door];
  const shop = workshop(plant, { bodies: bodiesOf("inorbit") });
  shop.place("A");
  shop.until(() => shop.whyNot("R1")?.includes('edge "a-L" has actions, which its client would skip'));
  shop.run(100);
  expect(shop.vehicles.R1.state.lastNodeId).toBe("a");
});

it.each([...Object.keys(KINDS).map((kind) => [[kind]]), [Object.keys(KINDS)]])(
  "In random halls, vehicles of %j keep the clearance and carry each order once, through mishaps",
  (kinds) => {
    const seeds = Array.from(
      { length: SEEDS },
      (_, index) => index + 7 * Object.keys(KINDS).indexOf(kinds.at(-1)) + kinds.length,
    );
    expect(seeds.reduce((sum, seed) => sum + runMixedShift(seed, kinds).delivered, 0)).toBeGreaterThan(SEEDS);
  },
  SEEDS * 60_000,
);
