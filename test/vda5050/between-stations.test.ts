import { expect, it } from "vitest";
import { hall } from "./hall.ts";
import { workshop } from "./workshop.ts";

function withoutDriveHome(robots = 1, policy = "adaptive") {
  const plant = hall({ robots });
  const stations = plant.stations.map((station) => ({ ...station, loadTime: 3 }));
  return workshop({ ...plant, stations, returnHome: false }, { policy });
}

const nodesOf = (vehicle) =>
  vehicle.told.map(({ lastNodeId }) => lastNodeId).filter((node, index, all) => node !== all[index - 1]);

it("A vehicle picks where it has just dropped, and parks only when no order is left", () => {
  const shop = withoutDriveHome();
  shop.place("A");
  shop.untilIs("A", "carrying");
  shop.place("B", { from: "S1", station: "S2" });
  shop.untilDocked();
  expect(nodesOf(shop.vehicles.R1).join(" ")).toBe("P1 a L b c S1 d e S2 f g P1");
  expect([shop.picks(), shop.drops()]).toEqual([2, ["S1", "S2"]]);
});

it("One on its way to park is sent to a pick from between two nodes", () => {
  const shop = withoutDriveHome();
  shop.place("A");
  shop.until(() => shop.vehicles.R1.state.lastNodeId === "d");
  shop.run(1);
  shop.place("B", { from: "S2", station: "S1" });
  shop.untilIs("B", "delivered");
  expect(nodesOf(shop.vehicles.R1).join(" ")).toMatch(/^P1 a L b c S1 d e S2 f g P. a b c S1$/);
  expect(shop.trips[1].loadStart - shop.trips[1].sent).toBeLessThan(10);
});

it("One that is booked stands ready, picks at its time and no earlier, also across a restart", () => {
  const shop = withoutDriveHome();
  shop.place("A", { from: "S2", station: "S1", notBefore: 100 });
  shop.run(90);
  shop.restart();
  shop.run(9.5);
  expect([shop.vehicles.R1.state.lastNodeId, shop.picks()]).toEqual(["S2", 0]);
  shop.untilIs("A", "delivered");
  expect(shop.trips[0].loadStart).toBeCloseTo(100.25, 0);
});

it("An edge's `types` steer the route, and are not sent to the vehicle", () => {
  const plant = hall({ robots: 1 });
  plant.robots[0].type = "tug";
  plant.layout.edges.push({ from: "L", to: "S1", types: ["forklift"] });
  plant.layout.edges.find(({ from }) => from === "b").types = ["tug"];
  const shop = workshop(plant);
  shop.place("A");
  shop.untilIs("A", "delivered");
  expect(nodesOf(shop.vehicles.R1).join(" ")).toBe("P1 a L b c S1");
  expect(JSON.stringify(shop.ordersTo("R1"))).not.toContain("types");
});
