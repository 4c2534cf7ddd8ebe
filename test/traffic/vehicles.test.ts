import { describe, expect, it } from "vitest";
import { stretchOf } from "../../src/dispatch/traffic/position.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { loop } from "../vda5050/loop.ts";
import { failing, workshop } from "../vda5050/workshop.ts";
import { BACK, controlled, positionOf, THERE } from "./controlled.ts";
import { hallOf, openGrid, twoWays } from "./plants.ts";

function straight(traffic) {
  const line = [...Array(21).keys()];
  return hallOf({
    points: { p: [0, -2], ...Object.fromEntries(line.map((x) => [`n${x}`, [x, 0]])) },
    ways: [`p n${line.join(" n")}`],
    stations: { A: "n0", B: "n20" },
    robots: { R1: "p" },
    traffic: { clearance: 0.5, ...traffic },
  });
}

describe("The base of a vehicle", () => {
  it("reaches a few seconds ahead on a free lane, so that it never has to brake", () => {
    const shop = controlled(straight());
    shop.place("1", THERE);
    shop.untilIs("1", "carrying");
    shop.until(() => shop.vehicles.R1.state.driving);
    const leads = [];
    shop.until(() => {
      const { agvPosition, nodeStates } = shop.vehicles.R1.state;
      if (nodeStates.at(-1).released) return true;
      leads.push(Number(nodeStates.findLast(({ released }) => released).nodeId.slice(1)) - agvPosition.x);
    });
    expect(Math.min(...leads)).toBeGreaterThan(1.5);
    expect(Math.max(...leads)).toBeLessThanOrEqual(3);
  });

  it("grows when the vehicle asks for more", () => {
    const shop = controlled(straight({ releaseAhead: 0 }));
    const base = () => shop.vehicles.R1.state.nodeStates.filter(({ released }) => released).length;
    shop.place("1", THERE);
    shop.until(() => positionOf(shop.vehicles.R1).x > 3.2);
    expect(base()).toBe(1);
    shop.vehicles.R1.says = (state) => ({ ...state, newBaseRequest: base() < 3 });
    shop.run(2);
    expect(base()).toBeGreaterThanOrEqual(2);
  });

  it("is never taken back when its order is cancelled: the load goes back with no stop", () => {
    const shop = controlled(straight());
    shop.place("1", THERE);
    shop.until(() => positionOf(shop.vehicles.R1).x > 5);
    shop.cancel("1");
    shop.untilIs("1", "cancelled");
    expect(shop.drops()).toEqual(["n0"]);
    expect(JSON.stringify(shop.sent)).not.toContain("cancelOrder");
  });
});

it.each([7.7, 8.3])("a vehicle that is stopped at %d m, near a node, keeps the edge that it is on", (x) => {
  const shop = controlled(twoWays());
  const { R1 } = shop.vehicles;
  shop.place("1", { ...BACK, onlyRobot: "R1" });
  shop.until(() => positionOf(R1).x > x - 0.05);
  R1.reboot();
  R1.says = (state) => ({ ...state, operatingMode: "MANUAL" });
  shop.run(30);
  const held = stretchOf(shop.loop.state.traffic.itineraries[0], shop.robot("R1")).map(
    shop.dispatcher.model.nodes.roster.idAt,
  );
  expect(held).toEqual(x < 8 ? ["b", "m"] : ["m", "c"]);
  R1.mend();
  shop.untilIs("1", "delivered");
});

it.each([true, false])("a vehicle whose drop fails parks with the load, with traffic control: %s", (isControlled) => {
  const shop = workshop({ ...twoWays(), ...(!isControlled && { traffic: undefined }) });
  failing(shop.vehicles.R1, "drop");
  shop.place("1", { ...THERE, onlyRobot: "R1" });
  shop.untilIs("1", "failed");
  shop.run(60);
  expect(shop.vehicles.R1.state.lastNodeId).toBe("p1");
  expect(shop.whyNot("R1")).toBe("out of service; carries a load that belongs to no order");
});

it("a vehicle that refuses every order rests, and another delivers", () => {
  const shop = controlled(twoWays());
  const { R1 } = shop.vehicles;
  R1.loses = (kind) => kind === "order";
  R1.says = (state) => {
    const errorReferences = [{ referenceKey: "orderId", referenceValue: shop.ordersTo("R1").at(-1)?.orderId ?? "" }];
    return { ...state, errors: [{ errorType: "noRouteError", errorLevel: "WARNING", errorReferences }] };
  };
  shop.place("1", THERE);
  shop.until(() => shop.whyNot("R1")?.includes("noRouteError"));
  shop.untilIs("1", "delivered");
  expect(shop.orders.get("1").robot).toBe("R2");
});

describe("A vehicle that cannot be heard", () => {
  const silentInTheLane = (isLoaded) => {
    const shop = controlled(singleLane());
    const { R1 } = shop.vehicles;
    shop.place("1", { ...(isLoaded ? THERE : BACK), onlyRobot: isLoaded ? "R1" : undefined });
    shop.until(() => positionOf(R1).x > 5 && shop.status("1") === (isLoaded ? "carrying" : "assigned"));
    R1.cutOff();
    R1.isHalted = true;
    shop.place("2", { ...BACK, onlyRobot: "R2" });
    shop.run(200);
    return shop;
  };

  it("keeps all that it holds, out of service too, until it is heard again", () => {
    const shop = silentInTheLane(true);
    shop.send({ type: "service-changed", robot: "R1", inService: false });
    shop.run(100);
    expect(shop.waitingFor("2")).toMatch(/R1 is held up at n\d/);
    shop.vehicles.R1.mend();
    shop.untilIs("1", "delivered");
    shop.untilIs("2", "delivered");
  });

  it("frees it when an operator clears it, and works again once it is back", () => {
    const shop = silentInTheLane(true);
    const { R1 } = shop.vehicles;
    R1.isGone = true;
    shop.send({ type: "robot-cleared", robot: "R1" });
    expect(shop.orders.get("1")).toMatchObject({
      status: "failed",
      reason: expect.stringContaining("see where the load is"),
    });
    shop.untilIs("2", "delivered");

    shop.carry("R1", "p1");
    R1.body.isLoaded = R1.isGone = false;
    R1.mend();
    shop.send({ type: "service-changed", robot: "R1", inService: true });
    shop.place("3", { ...THERE, onlyRobot: "R1" });
    shop.untilIs("3", "delivered");
  });
});

function blockedWhile(vehicle, facesIt) {
  const pallet = { errorType: "blocked", errorLevel: "WARNING", errorDescription: "a pallet stands in the lane" };
  const { advance } = vehicle;
  vehicle.says = (state) => (facesIt() ? { ...state, driving: false, errors: [pallet] } : state);
  vehicle.advance = (seconds) => facesIt() || advance.call(vehicle, seconds);
}

describe("Field case", () => {
  it("17: a loaded vehicle that warns of a pallet in the lane goes round it, and the operator sees its words", () => {
    const plant = loop({ traffic: { clearance: 1 } });
    plant.layout.nodes.push({ id: "e", x: 32, y: 5 });
    plant.layout.edges.push({ from: "b", to: "e" }, { from: "e", to: "c" });
    const shop = controlled(plant);
    const { R1 } = shop.vehicles;
    blockedWhile(R1, () => R1.state.lastNodeId === "b" && R1.state.nodeStates[0]?.nodeId === "c");
    shop.place("1");
    shop.until(() => shop.notes.includes("R1 reports: a pallet stands in the lane"));
    shop.untilIs("1", "delivered");
    expect(R1.told.map(({ lastNodeId }) => lastNodeId)).toContain("e");
  });

  it("18: of two vehicles for a dock at a dead end, the second waits clear of the way out", () => {
    const plant = hallOf({
      points: { P1: [0, 0], P2: [0, -6], a: [8, 0], j: [16, 0], L: [16, 8], S1: [26, 0], r: [26, -12], q: [-6, -12] },
      ways: ["> P1 a j S1 r q P1", "> q P2 a", "j L"],
      stations: { L1: "L", S1: "S1" },
      robots: { R1: "P1", R2: "P2" },
      speed: 8,
      handling: 5,
      returnHome: true,
    });
    const shop = controlled(plant, { policy: "adaptive" });
    shop.place("1");
    shop.place("2");
    shop.until(() => shop.waits(shop.orders.get("2").robot ?? "R2")?.startsWith("waits at a for R"));
    shop.untilIs("1", "delivered");
    shop.untilIs("2", "delivered");
  });

  it("21: a vehicle whose parking place cannot be reached waits at another", () => {
    const plant = twoWays({ parkingPlaces: ["v2"], traffic: { waitAtStations: false } });
    plant.layout.nodes.push({ id: "v2", x: 12, y: 12 });
    plant.layout.edges.push({ from: "v", to: "v2" }, { from: "v2", to: "v" });
    const shop = controlled(plant);
    shop.place("1", { ...BACK, onlyRobot: "R1" });
    shop.untilIs("1", "carrying");
    shop.send({ type: "lane-closed", closure: { id: "works", between: ["b", "p1"] } });
    shop.untilIs("1", "delivered");
    shop.run(200);
    expect(shop.vehicles.R1.state.lastNodeId).toBe("v2");
  });

  it("17, on the edge: one that stops short of the pallet on a two-way lane turns back and goes round", () => {
    const shop = controlled(twoWays({ robots: { R1: "p1" } }));
    const { R1 } = shop.vehicles;
    const isThere = () => positionOf(R1).y === 0 && Math.floor(positionOf(R1).x) === 5;
    blockedWhile(R1, () => isThere() && R1.state.nodeStates[0]?.nodeId === "m");
    shop.place("1", THERE);
    shop.untilIs("1", "delivered");
    expect(R1.told.map(({ lastNodeId }) => lastNodeId)).toContain("u");
  });

  it.each([
    ["for an order", "R1"],
    ["to make room", "R2"],
  ])("15: a full vehicle on a charger is told to stop charging %s, and not before", (_, onlyRobot) => {
    const shop = controlled(twoWays());
    shop.carry("R1", "a");
    const isTold = () => JSON.stringify(shop.sent).includes("stopCharging");
    shop.vehicles.R1.says = (state) => ({ ...state, batteryState: { batteryCharge: 99, charging: !isTold() } });
    shop.run(60);
    expect(isTold()).toBe(false);
    shop.place("1", { ...THERE, onlyRobot });
    shop.untilIs("1", "delivered");
  });

  it("12: one that is towed away and disabled frees its station, and still does once it is switched off", () => {
    const shop = controlled(loop({ robots: 2, traffic: { clearance: 0 } }));
    const { R1 } = shop.vehicles;
    shop.place("1", { onlyRobot: "R1" });
    shop.until(() => R1.state.lastNodeId === "L");
    R1.isHalted = R1.isGone = true;
    R1.says = (state) => ({
      ...state,
      driving: false,
      operatingMode: "SERVICE",
      agvPosition: { ...state.agvPosition, y: -20 },
    });
    shop.run(5);
    shop.send({ type: "service-changed", robot: "R1", inService: false });
    shop.cancel("1");
    shop.run(5);
    R1.cutOff();
    shop.run(100);
    shop.place("2");
    shop.untilIs("2", "delivered");
  });
});

it("a vehicle with a low battery goes to its parking place, and does not wait on a station", () => {
  const shop = controlled(openGrid({ robots: 1, columns: 5 }));
  shop.place("1", { from: "S1", station: "S3" });
  shop.untilIs("1", "carrying");
  shop.vehicles.R1.says = (state) => ({ ...state, batteryState: { batteryCharge: 5, charging: false } });
  shop.run(100);
  expect([shop.status("1"), shop.vehicles.R1.state.lastNodeId]).toEqual(["delivered", "0/0"]);
});
