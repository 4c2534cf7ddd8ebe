import { expect, it } from "vitest";
import { InputError, parsePlant, simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { comb, shuttle, THERE } from "./comb.ts";

const TRAFFIC = { traffic: { clearance: 1 } };

function without(plant, from, to) {
  const edges = plant.layout.edges.filter((edge) => edge.from !== from || edge.to !== to);
  return { ...plant, layout: { ...plant.layout, edges } };
}

it.each([
  ["an unknown node", { ...comb(), chargers: [{ id: "C", node: "c9" }] }, /chargers\[0\]\.node.*"c9"/],
  [
    "a repeated ID",
    { ...comb(), chargers: ["c1", "c2"].map((node) => ({ id: "C", node })) },
    /chargers\[1\]\.id.*repeated/,
  ],
  ["no way there", without(comb({ chargers: 2 }), "n4", "c2"), /chargers\[1\]\.node: cannot be reached.*"c2" and back/],
  ["no way back", without(comb(), "c1", "n1"), /chargers\[0\]\.node: cannot be reached/],
  [
    "only another's parking place to charge on",
    { ...comb({ charges: [90, 90], ...TRAFFIC }), chargers: [{ id: "C", node: "p1" }] },
    /robots\[1\]\.battery: "R2" has no way to any charger.*serves that robot alone/,
  ],
  [
    "two chargers on one node",
    { ...comb(TRAFFIC), chargers: ["C1", "C2"].map((id) => ({ id, node: "c1" })) },
    /chargers\[1\]\.node: "c1" has a charger already/,
  ],
  [
    "thresholds that fall",
    comb({ charging: { thresholds: { critical: 50 } } }),
    /charging\.thresholds: must rise.*50, 45 and 90/,
  ],
  ["a charge over 100", comb({ charges: [101] }), /robots\[0\]\.battery\.charge/],
])("a plant with %s is refused", (_, plant, message) => {
  expect(() => parsePlant(plant)).toThrow(message);
});

it("an order beyond every robot's range is refused, with the figures", () => {
  const scenario = { plant: comb({ battery: { range: 150 } }), orders: [{ at: 0, ...THERE }] };
  expect(() => simulate(scenario)).toThrow(
    "A to B is beyond every robot's range: R1 needs 87% of its battery for the 130 m from a charger and back, and keeps 15% in reserve",
  );
});

it("an order that turns out to be beyond the true range waits, and says so", () => {
  const plant = comb({ battery: { range: 170, chargeTime: 60 } });
  const faults = [{ kind: "weak-battery", robot: "R1", factor: 0.6 }];
  const hall = rig(plant, { faults });
  hall.place("far", THERE);
  hall.runTo(2000);
  expect(hall.waitingFor("far")).toMatch(
    /a robot with enough range: as measured, the best is R1, with (8\d|9[0-5]) m above its reserve/,
  );
  expect(hall.robot("R1").battery.charge).toBeGreaterThan(85);
  expect(() => simulate({ plant, faults, orders: [{ at: 0, ...THERE }] })).toThrow(/the run cannot end.*enough range/);
});

it("a charger that a closed lane cuts off is named, and another is used if there is one", () => {
  const faults = [{ kind: "closure", between: ["n1", "c1"], until: 500 }];
  const [one, two] = [1, 2].map((chargers) => rig(comb({ charges: [20], chargers, ...TRAFFIC }), { faults }));
  for (const hall of [one, two]) hall.place("waits", THERE);
  for (const hall of [one, two]) hall.runTo(60);
  expect(one.waitingFor("waits")).toContain("low on charge, and no charger can be used: C1 cannot be reached");
  expect(two.waitingFor("waits")).toContain("charging at C2");
  one.runTo(1500);
  expect(one.status("waits")).toBe("delivered");
});

it("a robot that runs flat stops where it is, and the run says so", () => {
  const scenario = { plant: comb({ charges: [0.7] }), orders: [{ at: 0, ...THERE }] };
  expect(() => simulate(scenario)).toThrow(InputError);
  expect(() => simulate(scenario)).toThrow(/R1 ran flat, so the run cannot end.*bring R1 to a charger by hand/);
});

it("the others go on without it", () => {
  const { batteries, trips } = simulate({ plant: comb({ charges: [0.3, 100] }), orders: shuttle(20, 10) });
  expect(batteries[0]).toEqual({ robot: "R1", lowest: 0, last: 0 });
  expect(new Set(trips.map(({ robot }) => robot))).toEqual(new Set(["R2"]));
});

it("with no charger at all, orders wait once the batteries are used up", () => {
  const scenario = { plant: comb({ chargers: 0, battery: { standby: 50_000 } }), orders: shuttle(30, 0) };
  expect(() => simulate(scenario)).toThrow(/the run cannot end.*the plant has no charger/);
});

it("the paper's policies refuse batteries", () => {
  const scenario = { plant: comb({ returnHome: true }), orders: shuttle(1, 0) };
  expect(() => simulate(scenario, { policy: "ft-tree" })).toThrow(/cannot serve a plant with robots with a `battery`/);
});
