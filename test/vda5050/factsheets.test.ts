import { describe, expect, it } from "vitest";
import { readFactsheet } from "../../src/adapters/vda5050/factsheet.ts";
import { readState } from "../../src/adapters/vda5050/vehicle-state.ts";
import { WireIds } from "../../src/adapters/vda5050/wire-ids.ts";
import { hallOf } from "../traffic/plants.ts";
import { loop } from "./loop.ts";
import { limited } from "./mixed-shift.ts";
import { workshop } from "./workshop.ts";

/** `describes` changes the stand-in's factsheet. The order is placed before the vehicle has been heard. */
function lone(describes, plant = loop(), version = "2.1.0") {
  const shop = workshop(plant, { prepare: ({ R1 }) => Object.assign(R1, { describes, version }) });
  shop.place("A", { from: plant.loadingStations ? "L1" : "A", station: plant.stations.at(-1).id });
  return shop;
}

function delivered(...given) {
  const shop = lone(...given);
  shop.untilIs("A", "delivered");
  expect([shop.orders.get("A").failedLoads, shop.picks()]).toEqual([0, 1]);
  return shop;
}

const listing =
  (support, ...names) =>
  (sheet) => ({
    ...sheet,
    protocolFeatures: {
      ...sheet.protocolFeatures,
      optionalParameters: names.map((parameter) => ({ parameter, support })),
    },
  });
const keysIn = (shop, partsOf) =>
  [
    ...new Set(
      shop
        .ordersTo("R1")
        .flatMap(partsOf)
        .flatMap((part) => Object.keys(part ?? {})),
    ),
  ].sort();
const positions = ({ nodes }) => nodes.map(({ nodePosition }) => nodePosition);
const edges = (order) => order.edges;
const PLAIN_EDGE = ["actions", "edgeId", "endNodeId", "released", "sequenceId", "startNodeId"];

/** One lane of 30 nodes, with a station at each end. */
function longLane(more) {
  const ids = Array.from({ length: 30 }, (_, index) => `node-${index}`);
  const points = { p: [0, -2], ...Object.fromEntries(ids.map((id, index) => [id, [index, 0]])) };
  const stations = { A: ids[1], B: ids.at(-1) };
  return { ...hallOf({ points, ways: [`p ${ids.join(" ")}`], stations, robots: { R1: "p" }, speed: 2 }), ...more };
}

describe("Of the optional fields, a vehicle gets", () => {
  const ruled = () => {
    const plant = loop();
    for (const edge of plant.layout.edges) Object.assign(edge, { maxSpeed: 1.5, orientation: 0 });
    return plant;
  };

  it("only those that its factsheet lists, from its first order on, and a warning names the rules that it misses", () => {
    const shop = delivered(listing("SUPPORTED", "order.nodes.nodePosition", "order.edges.orientation"), ruled());
    expect(keysIn(shop, positions)).toEqual(["mapId", "x", "y"]);
    expect(keysIn(shop, edges)).toEqual([...PLAIN_EDGE, "orientation"].sort());
    expect(keysIn(shop, ({ nodes }) => nodes.flatMap(({ actions }) => actions))).toEqual([
      "actionId",
      "actionType",
      "blockingType",
    ]);
    expect(shop.master.warnings).toEqual([expect.stringMatching(/^R1 is not told these rules .*: maxSpeed$/)]);
  });

  it("those that it lists by their names in 3.0", () => {
    const shop = delivered(
      listing("SUPPORTED", "order.nodes.nodePosition", "order.edges.maximumSpeed"),
      ruled(),
      "3.0.0",
    );
    expect(keysIn(shop, edges)).toEqual(["actions", "edgeId", "maximumSpeed", "released", "sequenceId"]);
  });

  it("no position if it is guided by lines and lists none", () => {
    const shop = lone(listing("SUPPORTED"));
    shop.run(1);
    expect(keysIn(shop, ({ nodes }) => nodes)).toEqual(["actions", "nodeId", "released", "sequenceId"]);
  });

  it("all with ignoreFactsheet, or if it has none", () => {
    for (const shop of [
      delivered(listing("SUPPORTED"), { ...ruled(), vda5050: { ignoreFactsheet: true } }),
      delivered(() => undefined, ruled()),
    ])
      expect(keysIn(shop, edges)).toEqual([...PLAIN_EDGE, "length", "maxSpeed", "orientation"].sort());
  });

  it("those that it requires on every node and edge, and a warning for one that we do not have", () => {
    const names = ["nodes[].nodePosition.theta", "order.edges.maxSpeed", "order.edges.trajectory", "order.zoneSetId"];
    const shop = delivered(listing("REQUIRED", ...names));
    const [toPick, ...later] = shop.ordersTo("R1");
    expect(toPick.edges[0]).toMatchObject({ maxSpeed: 2, trajectory: { controlPoints: [{ x: 0 }, { x: 8 }] } });
    const headings = Object.fromEntries(
      later.flatMap(({ nodes }) => nodes.slice(1)).map((node) => [node.nodeId, node.nodePosition.theta]),
    );
    expect(headings).toMatchObject({ b: 0, c: Math.PI / 2, S1: Math.PI });
    expect(shop.master.warnings).toEqual([expect.stringMatching(/requires fields .*: order.zoneSetId$/)]);
  });

  it("its own position as the first node, if it takes no deviation and stands between two", () => {
    const shop = lone(listing("SUPPORTED", "order.nodes.nodePosition"));
    shop.until(() => shop.vehicles.R1.state.agvPosition.x > 19);
    shop.vehicles.R1.reboot();
    shop.untilIs("A", "delivered");
    expect(
      shop.ordersTo("R1").some(({ nodes: [{ nodeId, nodePosition }] }) => nodeId === "L" && nodePosition.x > 19),
    ).toBe(true);
  });

  it("only those of our own parameters that it declares for a pick", () => {
    const agvActions = [{ actionType: "pick", actionParameters: [{ key: "stationName" }] }];
    const shop = delivered((sheet) => ({ ...sheet, protocolFeatures: { agvActions } }));
    expect(shop.ordersTo("R1")[0].nodes.at(-1).actions[0].actionParameters).toEqual([
      { key: "stationName", value: "L1" },
    ]);
    expect(shop.master.warnings).toEqual([expect.stringMatching(/does not list: drop$/)]);
  });
});

describe.each([
  ["under traffic control", { traffic: { clearance: 0.5, releaseAhead: 10 } }],
  ["without it", { traffic: undefined }],
])("A vehicle's limits are kept %s, through restarts:", (_, more) => {
  function shift(protocolLimits, vda5050) {
    const shop = lone(limited(protocolLimits), longLane({ ...more, vda5050 }));
    const { R1 } = shop.vehicles;
    for (const x of [5, 12, 20]) {
      shop.until(() => R1.state.agvPosition.x > x);
      shop.restart();
    }
    shop.untilIs("A", "delivered");
    const orders = shop.ordersTo("R1").filter(({ nodes }) => nodes[0].sequenceId > 0 || nodes.length > 0);
    const toDrop = orders.findLast(({ nodes }) => nodes.at(-1).actions.length > 0).orderId;
    // One order all the way: none was refused or lost.
    expect(new Set(R1.told.filter(({ agvPosition: { x } }) => x > 2 && x < 28).map(({ orderId }) => orderId))).toEqual(
      new Set([toDrop]),
    );
    return { shop, orders, R1 };
  }

  it.each([2, 5])("%i nodes in an order", (most) => {
    const { orders, R1 } = shift({ maxArrayLens: { "order.nodes": most } });
    expect(Math.max(...orders.map(({ nodes }) => nodes.length))).toBe(most);
    expect(Math.max(...R1.told.map(({ nodeStates }) => nodeStates.length))).toBe(most - 1);
  });

  it.each([
    ["its factsheet", { maxStringLens: { msgLen: 1500 } }, undefined],
    ["the plant file", {}, { maxMessageBytes: 1500 }],
  ])("the bytes that %s allows", (_source, limits, settings) => {
    const sizes = shift(limits, settings).orders.map((order) => JSON.stringify(order).length);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1500);
    expect(Math.max(...sizes)).toBeGreaterThan(1100);
  });

  it("short IDs of digits", () => {
    const { shop } = shift({ maxStringLens: { idLen: 5, idNumericalOnly: true } });
    const ids = shop.sent
      .slice(1)
      .flatMap(({ message }) => [
        ...JSON.stringify(message).matchAll(/"(?:order|node|edge|action|Node|startNode|endNode)Id":"(.*?)"/g),
      ]);
    expect(ids.length).toBeGreaterThan(100);
    expect(ids.filter(([, id]) => !/^\d{1,5}$/.test(id))).toEqual([]);
    expect(shop.master.warnings).toEqual([expect.stringContaining("cannot take the IDs of 31 nodes")]);
  });
});

describe("A factsheet", () => {
  it("sets the pace of orders", () => {
    const shop = delivered(limited({ timing: { minOrderInterval: 3 } }), longLane());
    const times = shop.sent.filter(({ kind }) => kind === "order").map(({ at }) => at);
    expect(Math.min(...times.slice(1).map((at, index) => at - times[index]))).toBeCloseTo(3.05, 0.9);
  });

  it("with a pace at which it would seem to hang gets a warning", () => {
    expect(lone(limited({ timing: { minOrderInterval: 1000 } })).warnings).toEqual([
      expect.stringContaining("takes an order or an update only every 1000 s"),
    ]);
  });

  it("that limits IDs does not cost the vehicle its order, however often it is asked for its state", () => {
    const ids = new WireIds({ hasNumericalIds: true }, []);
    const actionStates = [{ actionId: ids.own("tf-1.drop"), actionStatus: "WAITING" }];
    const state = readState(JSON.stringify({ operatingMode: "AUTOMATIC", orderId: ids.own("tf-1"), actionStates }));
    // As many as in a night's pause.
    for (let count = 0; count < 6000; count++) {
      ids.own(`tf-run-${count}.stateRequest`);
      if (count % 100 === 0) ids.readBack(state);
    }
    expect(ids.readBack(state)).toMatchObject({ orderId: "tf-1", actionStates: [{ actionId: "tf-1.drop" }] });
  });

  it("of 3.0 with a critical charge keeps orders from a vehicle below that, also with no battery in the plant", () => {
    const batteryCharging = { criticalLowChargingLevel: 30 };
    const shop = lone((sheet) => ({ ...sheet, mobileRobotConfiguration: { batteryCharging } }), loop(), "3.0.0");
    shop.untilIs("A", "delivered");
    shop.vehicles.R1.says = (state) => ({ ...state, batteryState: { batteryCharge: 25, charging: false } });
    shop.run(5);
    expect(shop.whyNot("R1")).toBe("battery below 30 %");
  });

  it("that not even one edge fits fails the order with the reason", () => {
    const shop = lone(limited({ maxStringLens: { msgLen: 500 } }));
    shop.untilIs("A", "failed");
    expect(shop.orders.get("A").reason).toMatch(
      /cannot be sent its order: P1 to a takes \d+ bytes, and its factsheet allows 500$/,
    );
  });

  it("of 3.0 gives the core its charging levels, in which zero is no level", () => {
    const batteryCharging = {
      criticalLowChargingLevel: 12,
      minimumDesiredChargingLevel: 0,
      maximumDesiredChargingLevel: 85,
      minimumChargingTime: 90,
    };
    const shop = lone((sheet) => ({ ...sheet, mobileRobotConfiguration: { batteryCharging } }), loop(), "3.0.0");
    shop.restart();
    shop.run(2);
    expect(shop.robot("R1").watch.condition.chargingLimits).toEqual({ critical: 12, most: 85, leastSeconds: 90 });
  });

  it("of 3.0 has its limits read under their new names", () => {
    const protocolLimits = {
      maximumStringLengths: { maximumMessageLength: 900, maximumIdLength: 7, idNumericalOnly: true },
      maximumArrayLengths: { "order.nodes": 9, "state.nodeStates": 4, "order.edges": 0 },
      timing: { minimumOrderInterval: 0.5 },
    };
    expect(readFactsheet(JSON.stringify({ protocolLimits, physicalParameters: { maximumSpeed: 2 } }))).toMatchObject({
      ...{ messageBytes: 900, idLength: 7, hasNumericalIds: true, nodes: 5, orderInterval: 0.5, speed: 2 },
    });
  });

  it("is compared with the plant file's speed and clearance", () => {
    const physicalParameters = { speedMax: 1.2, width: 0.9, length: 1.2 };
    const shop = lone((sheet) => ({ ...sheet, physicalParameters }), longLane());
    expect(shop.warnings).toEqual([
      "R1 has a speed of 2 m/s in the plant file, but a top speed of 1.2 m/s in its factsheet",
      "R1 measures 1.2 by 0.9 m, so two of its kind need 1.5 m between their centres to turn, but the clearance is 1 m",
    ]);
    expect(delivered((sheet) => sheet, longLane()).warnings).toEqual([]);
  });

  it.each([[[]], [{ protocolLimits: 7, protocolFeatures: { optionalParameters: "all" } }], ["none"]])(
    "such as %j stops nothing",
    (sheet) => {
      expect(
        keysIn(
          delivered(() => sheet),
          edges,
        ),
      ).toContain("length");
    },
  );
});
