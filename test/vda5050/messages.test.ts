import { describe, expect, it } from "vitest";
import { hall } from "./hall.ts";
import { hasSchemas, schemaErrors } from "./schemas.ts";
import { isCancel, workshop } from "./workshop.ts";

/** A charge, a delivery with a pause, and a recall whose cancels are ignored: every kind of message that we send. */
function everythingSent(plant, version) {
  const factsheets = [];
  const prepare = ({ R1 }) => {
    R1.version = version;
    R1.describes = (factsheet) => factsheets.push(factsheet) && factsheet;
  };
  const shop = workshop(plant, { prepare });
  shop.vehicles.R1.loses = isCancel;
  shop.run(2);
  shop.place("A");
  shop.place("B", { station: "S2" });
  shop.untilIs("A", "carrying");
  for (const isPaused of [true, false, true, false, true, false]) {
    shop.send({ type: "pause-changed", robots: ["R1"], isPaused });
    shop.run(1);
  }
  shop.untilIs("B", "carrying");
  shop.run(1);
  shop.cancel("B");
  shop.run(20);
  shop.vehicles.R1.mend();
  shop.untilDocked();
  shop.restart();
  return Object.assign(shop, { factsheets });
}

const pickOf = (shop) => shop.ordersTo("R1")[0].nodes.at(-1).actions[0];
const door = { actionType: "openDoor", blockingType: "HARD", actionParameters: [{ key: "door", value: 7 }] };
const trajectory = {
  degree: 1,
  knotVector: [0, 0, 1, 1],
  controlPoints: [
    { x: 6, y: 10 },
    { x: 14, y: 10, weight: 1 },
  ],
};

/** The edge from b to c has every rule, and it and its ends have a door. */
function fullyRuled() {
  const plant = hall({ robots: 1, vda5050: { pickParameters: { height: 0.2 } } });
  Object.assign(plant, { chargers: [{ id: "C1", node: "P1" }] });
  plant.robots[0].battery = { range: 5000, chargeTime: 60, charge: 50 };
  Object.assign(plant.layout.nodes[1], { theta: -Math.PI, allowedDeviationTheta: 0.1 });
  for (const node of plant.layout.nodes) if (["b", "c"].includes(node.id)) node.actions = [door];
  Object.assign(plant.layout.edges[1], {
    ...{ maxSpeed: 1, maxHeight: 2.1, minHeight: 0.2, maxRotationSpeed: 0.5, trajectory, actions: [door] },
    ...{ orientation: Math.PI, orientationType: "GLOBAL", rotationAllowed: false },
  });
  return plant;
}

const shifts = Object.fromEntries(
  ["2.0.0", "2.1.0", "3.0.0"].map((version) => [version, once(() => everythingSent(fullyRuled(), version))]),
);

function once(make) {
  const made = [];
  return () => (made.length > 0 ? made : Object.assign(made, [make()]))[0];
}

describe.skipIf(!hasSchemas)("The official schemas", () => {
  it.each(Object.keys(shifts))("of %s pass all that the master and the stand-ins send", (version) => {
    const { sent, vehicles, factsheets } = shifts[version]();
    const kinds = new Set(sent.map(({ kind, message }) => message.actions?.[0].actionType ?? kind));
    expect([...kinds].sort()).toEqual([
      "cancelOrder",
      ...(version === "3.0.0" ? ["clearInstantActions"] : []),
      ...["factsheetRequest", "order", "startCharging", "startPause", "stateRequest", "stopCharging", "stopPause"],
    ]);
    expect(new Set(sent.map(({ message }) => message.version))).toEqual(new Set([version]));
    expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
    expect(vehicles.R1.told.flatMap((state) => schemaErrors("state", state))).toEqual([]);
    expect(factsheets.map((factsheet) => schemaErrors("factsheet", factsheet))).toEqual([[]]);
    expect(schemaErrors("order", { ...sent[0].message, orderUpdateId: -1 })).not.toEqual([]);
  });
});

describe("What the schemas let through either way:", () => {
  const partsOf = (version, list) =>
    shifts[version]()
      .ordersTo("R1")
      .flatMap((order) => order[list]);
  const ruledEdge = (version) => partsOf(version, "edges").find(({ edgeId }) => edgeId === "b-c");
  const inBoth = {
    ...{ edgeId: "b-c", sequenceId: 3, released: true, length: 8, trajectory },
    ...{ orientation: Math.PI, orientationType: "GLOBAL", actions: [{ ...door, actionId: expect.any(String) }] },
  };

  it("an edge of 2.1 has its own names", () => {
    expect(ruledEdge("2.1.0")).toEqual({
      ...{ ...inBoth, startNodeId: "b", endNodeId: "c" },
      ...{ maxSpeed: 1, maxHeight: 2.1, minHeight: 0.2, maxRotationSpeed: 0.5, rotationAllowed: false },
    });
  });

  it("an edge of 3.0 has the new names, and none of the old", () => {
    expect(ruledEdge("3.0.0")).toEqual({
      ...{ ...inBoth, maximumSpeed: 1, maximumMobileRobotHeight: 2.1, minimumLoadHandlingDeviceHeight: 0.2 },
      ...{ maximumRotationSpeed: 0.5, reachOrientationBeforeEntering: true },
    });
  });

  it("a deviation is a number in 2.1, and a circle in 3.0", () => {
    const at = (version) => partsOf(version, "nodes").find(({ nodeId }) => nodeId === "a").nodePosition;
    expect(["2.1.0", "3.0.0"].map((version) => at(version).allowedDeviationXY)).toEqual([
      0.3,
      { a: 0.3, b: 0.3, theta: 0 },
    ]);
  });

  it("a cancellation of 3.0 names its order, and no update follows it", () => {
    const afterCancel = (version) => {
      const { sent } = shifts[version]();
      const index = sent.findIndex(({ kind, message }) => isCancel(kind, message));
      const { orderId } = sent.findLast(({ kind }, at) => kind === "order" && at < index).message;
      const updates = sent.slice(index).filter(({ message }) => message.orderId === orderId);
      return { orderId, action: sent[index].message.actions[0], updates: updates.length };
    };
    const [old, { orderId, action, updates }] = ["2.1.0", "3.0.0"].map(afterCancel);
    expect([old.action.blockingType, old.action.actionParameters, old.updates]).toEqual(["HARD", undefined, 1]);
    expect([action.actionParameters, updates]).toEqual([[{ key: "orderId", value: orderId }], 0]);
  });

  it("an update of 3.0 repeats the node at which it joins exactly, and one of 2.1 leaves its actions out", () => {
    const joints = (version) => {
      const orders = shifts[version]().ordersTo("R1");
      return orders.flatMap(({ orderUpdateId, nodes: [joint] }, index) =>
        orderUpdateId > 0
          ? [[joint, orders[index - 1].nodes.find(({ sequenceId }) => sequenceId === joint.sequenceId)]]
          : [],
      );
    };
    expect(joints("3.0.0").length).toBeGreaterThan(3);
    for (const [joint, before] of joints("3.0.0")) expect(joint).toEqual(before);
    for (const [joint, before] of joints("2.1.0")) expect(joint).toEqual({ ...before, actions: [] });
  });
});

describe("Messages", () => {
  const spellings = ({ sent }) =>
    ['instantActions":', "allowedDeviationXy"].map((key) =>
      JSON.stringify(sent.map(({ message }) => message)).includes(key),
    );

  it.each([
    ["2.1.0", {}, "2.1.0", [false, false]],
    ["2.0.0", {}, "2.0.0", [true, true]],
    ["2.1.0", { version: "2.0.0", alsoDeviationXyKey: false }, "2.0.0", [true, false]],
    ["2.1.0", { alsoDeviationXyKey: true }, "2.1.0", [false, true]],
  ])("to a vehicle of %s with %j are of %s, with the old spellings as needed", (heard, settings, version, expected) => {
    const shop = everythingSent(hall({ robots: 1, vda5050: settings }), heard);
    expect(new Set(shop.sent.map(({ message }) => `${message.manufacturer} ${message.version}`))).toEqual(
      new Set([`Acme ${version}`]),
    );
    expect(spellings(shop)).toEqual(expected);
  });

  it("carry a station's parameters in place of the robot's, and those in place of the fleet's", () => {
    const plant = hall({ robots: 1, vda5050: { loadType: "KLT", stationType: "rack", map: "hall 3" } });
    plant.robots[0].vda5050 = { stationType: "", pickParameters: { height: 0.2, depth: 1 } };
    plant.loadingStations[0].vda5050 = { pickParameters: { depth: 0.8 }, dropParameters: { side: "left" } };
    const shop = everythingSent(plant, "2.1.0");
    expect(pickOf(shop).actionParameters).toEqual([
      { key: "stationName", value: "L1" },
      { key: "loadType", value: "KLT" },
      { key: "height", value: 0.2 },
      { key: "depth", value: 0.8 },
    ]);
    expect(shop.ordersTo("R1")[0].nodes[0].nodePosition.mapId).toBe("hall 3");
  });

  it.each([[undefined], ["Acme"]])(
    "from another maker's vehicle with the same serial number are ignored (%s)",
    (manufacturer) => {
      const shop = workshop(hall({ robots: 1, vda5050: { manufacturer } }));
      const state = { ...shop.vehicles.R1.told.at(-1), headerId: 99, paused: true };
      shop.master.receive("uagv/v2/Other/R1/state", JSON.stringify(state), false);
      expect([shop.whyNot("R1"), shop.warnings]).toEqual([
        undefined,
        [expect.stringContaining('manufacturer "Other"')],
      ]);
    },
  );
});
