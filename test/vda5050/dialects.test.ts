import { describe, expect, it } from "vitest";
import { loop } from "./loop.ts";
import { isCancel, workshop } from "./workshop.ts";

function lone(says, vda5050) {
  const shop = workshop(loop({ vda5050 }));
  if (says) shop.vehicles.R1.says = says;
  shop.run(2);
  return { shop, R1: shop.vehicles.R1 };
}

const warning = (errorType, errorDescription, references = {}) => ({
  ...{ errorType, errorLevel: "WARNING", errorDescription },
  errorReferences: Object.entries(references).map(([referenceKey, referenceValue]) => ({
    referenceKey,
    referenceValue,
  })),
});

it("A vehicle that clears its order's IDs as soon as it has finished delivers, and its trip is timed", () => {
  const { shop } = lone((state) => {
    const isDone = state.nodeStates.length === 0 && state.actionStates.every((one) => one.actionStatus === "FINISHED");
    return isDone ? { ...state, orderId: "", orderUpdateId: 0, lastNodeSequenceId: 0 } : state;
  });
  shop.place("A");
  shop.untilDocked();
  expect([shop.status("A"), shop.picks(), shop.trips[0].disturbed]).toEqual(["delivered", 1, false]);
});

describe("A vehicle that refuses every order", () => {
  it.each([
    ["only a node", () => ({ nodeId: "L" }), " (node L)"],
    ["node.nodeId", () => ({ "node.nodeId": "L" }), " (node L)"],
    ["nothing", () => ({}), ""],
    ["order_id", (id) => ({ order_id: id }), ""],
    ["order.orderId", (id) => ({ "order.orderId": id }), ""],
  ])("and refers to %s is quoted, and the third refusal fails the order", (_, references, place) => {
    const { shop, R1 } = lone();
    R1.loses = (topic, { orderId }) => {
      if (topic !== "order") return false;
      R1.says = (state) => ({ ...state, errors: [warning("noRouteError", "no way there", references(orderId))] });
      return true;
    };
    shop.place("A");
    shop.untilIs("A", "failed");
    const words = `rejected its order: no way there${place}`;
    expect(shop.orders.get("A").reason).toBe(`Loading failed 3 times: the vehicle ${words}`);
    expect([shop.whyNot("R1"), new Set(shop.ordersTo("R1").map(({ orderId }) => orderId)).size]).toEqual([words, 3]);
  });

  it("is not confused with one that takes its order under an old refusal, though a message is lost", () => {
    const { shop, R1 } = lone((state) => ({ ...state, errors: [warning("noRouteError", "old", { nodeId: "L" })] }));
    let count = 0;
    R1.loses = (topic) => topic === "order" && count++ % 2 === 0;
    shop.place("A");
    shop.untilDocked();
    expect(shop.orders.get("A")).toMatchObject({ status: "delivered", failedLoads: 0 });
  });
});

describe("A vehicle on its charger", () => {
  const isStop = (topic, { actions }) => topic === "instantActions" && actions[0].actionType === "stopCharging";
  function charging(batteryCharge, { obeys = true } = {}) {
    const battery = { batteryCharge, charging: true };
    const { shop, R1 } = lone((state) => ({ ...state, batteryState: battery }));
    R1.loses = (topic, message) => {
      if (obeys && isStop(topic, message)) battery.charging = false;
      if (topic === "order") expect(battery.charging).toBe(false);
      return false;
    };
    return { shop, battery, stops: () => shop.sent.filter(({ kind, message }) => isStop(kind, message)).length };
  }

  it.each([99, 80])("at %i %% is left alone until there is an order, then told to stop, and delivers", (charge) => {
    const { shop, stops } = charging(charge);
    shop.run(60);
    expect([stops(), shop.whyNot("R1")]).toEqual([0, undefined]);
    shop.place("A");
    shop.untilIs("A", "delivered");
    expect(stops()).toBe(1);
  });

  it("that is not charged yet stays there until it is", () => {
    const { shop, battery, stops } = charging(50);
    shop.place("A");
    shop.run(60);
    expect([stops(), shop.waitingFor("A")]).toEqual([0, "a robot: none can take orders (charging)"]);
    battery.batteryCharge = 80;
    shop.untilIs("A", "delivered");
  });

  it("that does not stop says so, and gives the order back", () => {
    const { shop, battery, stops } = charging(99, { obeys: false });
    shop.place("A");
    shop.run(600);
    expect(shop.waitingFor("A")).toContain("goes on charging, though told to stop");
    expect([shop.orders.get("A").failedLoads, shop.status("A"), stops() < 20]).toEqual([0, "queued", true]);
    battery.charging = false;
    shop.untilIs("A", "delivered");
  });
});

describe("A vehicle gets no order, and says why,", () => {
  const inVersion3 = ({ batteryState: _, agvPosition: { positionInitialized, ...position }, ...state }) => ({
    ...state,
    version: "3.0.0",
    mobileRobotPosition: { ...position, localized: positionInitialized },
    powerSupply: { stateOfCharge: 3, charging: false },
    safetyState: { activeEmergencyStop: "MANUAL", fieldViolation: false },
  });
  const changed = (change) => (state) => ({ ...state, ...change });

  it.each([
    ["in the fields of version 3.0", inVersion3, /^emergency stop; battery below 20 %$/],
    ["in a version to come", changed({ version: "4.0.0" }), /^speaks version 4 /],
    ["at the 20 % that means bad", changed({ batteryState: { batteryCharge: 20 } }), /^battery down to 20 %$/],
    ["with no safetyState", changed({ safetyState: undefined }), /safetyState is missing/],
    ["with an eStop that is no word", changed({ safetyState: { eStop: true } }), /safetyState .* cannot be read/],
    ["with a charge in words", changed({ batteryState: { batteryCharge: "low" } }), /charge .* cannot be read/],
    ["with a position that has no x", changed({ agvPosition: { x: null, y: 0 } }), /does not know where it is/],
    [
      "with an error of an unknown level",
      changed({ errors: [{ errorType: "hot", errorLevel: "BAD" }] }),
      /^fault: hot/,
    ],
    ["with `paused` as a word", changed({ paused: "true" }), /^paused$/],
    ["once its states can no longer be read", changed({ nodeStates: 3 }), /^its latest state cannot be read$/],
  ])("%s", (_, says, reason) => {
    const { shop, R1 } = lone(says);
    shop.place("A");
    shop.run(100);
    expect([shop.ordersTo("R1"), shop.whyNot("R1")]).toEqual([[], expect.stringMatching(reason)]);
    R1.mend();
    shop.untilIs("A", "delivered");
  });

  it("but one with no battery works where no least charge is set", () => {
    const { shop } = lone(changed({ batteryState: undefined }), { leastCharge: 0 });
    shop.place("A");
    shop.untilDocked();
    expect(shop.status("A")).toBe("delivered");
  });
});

describe("What a vehicle says reaches the operator", () => {
  it("when it stands in a lane with a warning", () => {
    const { shop, R1 } = lone();
    shop.place("A");
    shop.until(() => R1.state.lastNodeId === "b");
    R1.isHalted = true;
    const errors = [warning("obstacle", "a pallet stands in the lane", { edgeId: "b-c" })];
    R1.says = (state) => ({ ...state, driving: false, errors });
    shop.run(5);
    const words = "a pallet stands in the lane (edge b-c)";
    expect(shop.waitingFor("A")).toBe(`robot R1 (stands still: ${words})`);
    expect(shop.master.telemetryOf("R1").warnings).toEqual([words]);
    R1.mend();
    shop.untilIs("A", "delivered");
    expect([shop.master.telemetryOf("R1").warnings, shop.notes]).toEqual([undefined, [`R1 reports: ${words}`]]);
  });

  it("with each of several faults, and with its advice", () => {
    const errors = [..."abcde"].map((errorType) => ({ errorType, errorLevel: "FATAL", errorHint: "reset it" }));
    const { shop } = lone((state) => ({ ...state, errors }));
    expect(shop.robot("R1").fault).toBe([..."abcde"].map((type) => `${type} (reset it)`).join("; "));
  });
});

describe("Nothing is tried for ever without a word:", () => {
  it("a cancel that has no effect", () => {
    const { shop, R1 } = lone();
    shop.place("A");
    shop.until(() => R1.state.lastNodeId === "b");
    R1.isHalted = true;
    R1.loses = isCancel;
    shop.cancel("A");
    shop.run(20);
    expect(shop.waitingFor("A")).toContain("does not end its order, though told to cancel it");
  });

  it("a way home that the vehicle loses again and again", () => {
    const { shop, R1 } = lone();
    shop.place("A");
    shop.untilIs("A", "delivered");
    R1.isHalted = true;
    shop.afterStep = () => R1.told.at(-1).nodeStates.length > 0 && R1.state.nodeStates.length > 0 && R1.reboot();
    shop.run(60);
    expect(shop.whyNot("R1")).toBe("keeps losing its orders");
  });
});
