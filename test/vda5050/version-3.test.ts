import { describe, expect, it } from "vitest";
import { controlled, THERE } from "../traffic/controlled.ts";
import { twoWays } from "../traffic/plants.ts";
import { complaint } from "./clients/chassis.ts";
import { loop } from "./loop.ts";
import { workshop } from "./workshop.ts";

const prepare = (vehicles) => {
  for (const vehicle of Object.values(vehicles)) vehicle.version = "3.0.0";
};

function lone(vda5050) {
  const shop = workshop(loop({ vda5050 }), { prepare });
  return { shop, R1: shop.vehicles.R1 };
}

/** From now on it stands and says this, until it takes another order. */
function givesUp(vehicle, error) {
  const { orderId } = vehicle.state;
  vehicle.isHalted = true;
  vehicle.says = (state) => {
    if (state.orderId === orderId) return { ...state, driving: false, errors: [error] };
    vehicle.mend();
    return state;
  };
}

describe("A vehicle of version 3.0", () => {
  it("is answered in its version and on its prefix, also after a restart before it is heard", () => {
    const { shop, R1 } = lone();
    shop.place("A");
    shop.untilIs("A", "delivered");
    R1.cutOff();
    shop.restart();
    shop.run(1);
    const addresses = shop.sent.map(({ topic, message }) => `${topic.replace(/\/\w+$/, "")} ${message.version}`);
    expect([new Set(addresses), shop.sent.at(-1).at]).toEqual([
      new Set(["vda5050/v3/Acme/R1 3.0.0"]),
      expect.closeTo(shop.clock.now - 1, 0),
    ]);
  });

  it("that was of 2.1 before an upgrade goes on working, whatever it has left on the old prefix", () => {
    const shop = workshop(loop());
    const offline = JSON.stringify({ version: "2.1.0", connectionState: "OFFLINE" });
    shop.master.receive("uagv/v2/Acme/R1/connection", offline, false);
    prepare(shop.vehicles);
    shop.run(2);
    shop.restart();
    shop.master.receive("uagv/v2/Acme/R1/connection", offline, true);
    shop.place("A");
    shop.untilIs("A", "delivered");
    expect(new Set(shop.ordersTo("R1").map(({ version }) => version))).toEqual(new Set(["3.0.0"]));
  });

  it("is not heard where the plant file names another prefix", () => {
    const { shop } = lone({ topicPrefix: "uagv/v2" });
    expect([shop.whyNot("R1"), shop.master.topics.length]).toEqual(["not heard from yet (serial number R1)", 4]);
  });

  it("has its list of instant actions cleared before it grows long", () => {
    const { shop, R1 } = lone();
    for (let count = 0; count < 30; count++) {
      shop.send({ type: "pause-changed", robots: ["R1"], isPaused: count % 2 === 0 });
      shop.run(1);
    }
    expect(Math.max(...R1.told.map(({ instantActionStates }) => instantActionStates.length))).toBe(8);
  });

  it.each([
    ["TEACH_IN", "in teach-in mode"],
    ["STARTUP", "starting up"],
    ["INTERVENED", "in intervened mode"],
  ])("is sent nothing in the mode %s", (operatingMode, reason) => {
    const { shop, R1 } = lone();
    R1.says = (state) => ({ ...state, operatingMode });
    shop.run(1);
    shop.sent.length = 0;
    shop.place("A");
    shop.run(40);
    expect([shop.sent, shop.whyNot("R1")]).toEqual([[], reason]);
    R1.mend();
    shop.untilIs("A", "delivered");
  });

  it("keeps its order through an intervention, unless that is cancelled meanwhile", () => {
    for (const [isCancelled, status] of [
      [false, "delivered"],
      [true, "cancelled"],
    ]) {
      const { shop, R1 } = lone();
      shop.place("A");
      shop.until(() => R1.state.lastNodeId === "b");
      R1.isHalted = true;
      R1.says = (state) => ({ ...state, operatingMode: "INTERVENED", driving: false });
      shop.run(2);
      if (isCancelled) shop.cancel("A");
      shop.run(20);
      expect(shop.actionsTo("R1")).toEqual(isCancelled ? ["cancelOrder"] : []);
      R1.mend();
      shop.untilIs("A", status);
    }
  });

  it("is left alone while it hibernates", () => {
    const { shop, R1 } = lone();
    R1.cutOff();
    shop.publish("R1", "connection", { version: "3.0.0", connectionState: "HIBERNATING" });
    shop.sent.length = 0;
    shop.run(60);
    expect([shop.sent, shop.whyNot("R1")]).toEqual([[], "hibernating"]);
  });

  it.each([
    ["UNSUPPORTED_PARAMETER", "CRITICAL"],
    ["START_NODE_OUT_OF_RANGE", "WARNING"],
    ["MOBILE_ROBOT_NOT_AVAILABLE", "WARNING"],
    ["UNKNOWN_MAP_ID", "WARNING"],
    ["INSUFFICIENT_MEMORY", "URGENT"],
  ])("that refuses an order with %s is quoted, and gets the next though the error stays", (type, level) => {
    const { shop, R1 } = lone();
    R1.loses = (topic) => {
      if (topic !== "order") return false;
      R1.says = (state) => ({ ...state, errors: state.orderId ? [] : [complaint(type, level, "not so", {})] });
      R1.loses = () => false;
      return true;
    };
    shop.place("A");
    shop.run(6);
    expect(shop.whyNot("R1")).toContain("rejected its order: not so");
    shop.untilIs("A", "delivered");
  });

  it("that refuses an action of the layout, and names only that, is quoted", () => {
    const plant = loop();
    plant.layout.nodes.find(({ id }) => id === "a").actions = [{ actionType: "openDoor", blockingType: "HARD" }];
    const shop = workshop(plant, { prepare });
    const { R1 } = shop.vehicles;
    R1.loses = (topic, { nodes }) => {
      if (topic !== "order") return false;
      const [{ actionId }] = nodes[1].actions;
      R1.says = (state) => ({ ...state, errors: [complaint("INVALID_ORDER_ACTION", "WARNING", "no", { actionId })] });
      return true;
    };
    shop.place("A");
    shop.run(6);
    expect(shop.whyNot("R1")).toBe("rejected its order: no");
  });

  it("has its order cancelled after a critical error, and gets a new one", () => {
    const { shop, R1 } = lone();
    shop.place("A");
    shop.until(() => R1.state.lastNodeId === "b");
    givesUp(R1, complaint("NODE_UNREACHABLE", "CRITICAL", "no way through", { nodeId: "c" }));
    shop.run(5);
    expect([shop.actionsTo("R1"), shop.whyNot("R1")]).toEqual([
      ["cancelOrder"],
      "gave its order up: no way through (node c)",
    ]);
    shop.untilIs("A", "delivered");
  });

  it("is sent another way under traffic control when a node is unreachable", () => {
    const shop = controlled(twoWays(), { prepare });
    const { R1 } = shop.vehicles;
    shop.place("1", { ...THERE, onlyRobot: "R1" });
    shop.until(() => R1.state.agvPosition.x > 5 && R1.state.nodeStates[0]?.nodeId === "m");
    givesUp(R1, complaint("NODE_UNREACHABLE", "CRITICAL", "no way through", { nodeId: "m" }));
    shop.untilIs("1", "delivered");
    expect(R1.told.map(({ lastNodeId }) => lastNodeId)).toContain("u");
  });

  it("has its own words for a failed action read under their new name", () => {
    const { shop, R1 } = lone();
    const failed = (action) => ({ ...action, actionStatus: "RETRIABLE", actionResult: "the fork is bent" });
    const isDrop = ({ actionType, actionStatus }) => actionType === "drop" && actionStatus === "RUNNING";
    R1.says = (state) => ({
      ...state,
      actionStates: state.actionStates.map((one) => (isDrop(one) ? failed(one) : one)),
    });
    shop.place("A");
    shop.untilIs("A", "failed");
    expect(shop.orders.get("A").reason).toBe("the drop at S1 failed: the fork is bent");
  });
});
