import { describe, expect, it } from "vitest";
import { loop } from "./loop.ts";
import { failing, workshop } from "./workshop.ts";

/** Order A's vehicle has stopped for good while it picks or drops at a node, and order B waits. */
function brokenDownAt(node) {
  const shop = workshop(loop({ robots: 2 }));
  shop.place("A");
  const vehicle = shop.carrierOf("A");
  shop.until(() => vehicle.state.lastNodeId === node);
  shop.run(0.5);
  vehicle.isHalted = true;
  shop.place("B");
  return { shop, vehicle };
}

const TOWED = { agvPosition: { x: 16, y: -20, theta: 0, mapId: "map", positionInitialized: true } };
const saying = (change) => (_shop, vehicle) => {
  vehicle.says = (state) => ({ ...state, ...change });
};
const leaving = (connectionState) => (shop, vehicle) => {
  vehicle.cutOff();
  if (connectionState) shop.publish(vehicle.id, "connection", { connectionState });
};
const WAYS_TO_GO = {
  "is set to SERVICE and towed away": saying({ operatingMode: "SERVICE", ...TOWED }),
  "has a fatal error and is towed away": saying({ errors: [{ errorType: "motor", errorLevel: "FATAL" }], ...TOWED }),
  "falls silent": leaving(),
  "is switched off": leaving("OFFLINE"),
  "loses its power": leaving("CONNECTIONBROKEN"),
};
const SEQUENCES = [
  "go disable cancel",
  "go cancel disable",
  "disable go cancel",
  "disable cancel go",
  "cancel go disable",
  "cancel disable go",
];

describe.each(Object.keys(WAYS_TO_GO))("A vehicle that %s", (way) => {
  describe.each(["L", "S1"])("frees %s", (node) => {
    it.each(SEQUENCES)("in the sequence %s, and its order can be closed", (sequence) => {
      const { shop, vehicle } = brokenDownAt(node);
      vehicle.loses = (topic) => topic !== "state";
      const steps = {
        go: () => WAYS_TO_GO[way](shop, vehicle),
        disable: () => shop.send({ type: "service-changed", robot: vehicle.id, inService: false }),
        cancel: () => shop.cancel("A"),
      };
      for (const step of sequence.split(" ")) {
        steps[step]();
        shop.run(3);
      }
      shop.untilIs("B", "delivered");
      // A load that has reached its station can be given up only once its vehicle is known to be gone.
      if (node === "S1") shop.cancel("A");
      shop.run(1);
      expect(shop.status("A")).toBe(node === "L" && way.includes("towed") ? "cancelled" : "failed");
      expect(shop.drops()).toEqual(["S1"]);
    });
  });
});

it("A vehicle that is gone frees its loading station though nobody cancels its order", () => {
  const { shop, vehicle } = brokenDownAt("L");
  leaving("OFFLINE")(shop, vehicle);
  shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
  shop.untilIs("B", "delivered");
  expect(shop.status("A")).toBe("assigned");
});

describe("A station stays held", () => {
  const expectHeld = (shop, vehicle, station = "L1") => {
    shop.run(100);
    expect(shop.waitingFor("B")).toMatch(new RegExp(`station ${station}, (which|where) ${vehicle.id} `));
  };

  it("by a disabled vehicle that still stands on it", () => {
    const { shop, vehicle } = brokenDownAt("L");
    saying({ operatingMode: "SERVICE" })(shop, vehicle);
    shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
    expectHeld(shop, vehicle);
  });

  it("by a silent vehicle that only the dispatcher took out of service, until an operator does so too", () => {
    const shop = workshop(loop({ robots: 2 }));
    shop.place("A");
    const vehicle = shop.carrierOf("A");
    failing(vehicle, "drop");
    shop.untilIs("A", "failed");
    vehicle.cutOff();
    shop.place("B");
    expectHeld(shop, vehicle, "S1");
    shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
    shop.untilIs("B", "delivered");
  });

  it("by a disabled vehicle that drops out for a moment on its last trip", () => {
    const { shop, vehicle } = brokenDownAt("L");
    shop.send({ type: "service-changed", robot: vehicle.id, inService: false });
    shop.run(20);
    leaving("CONNECTIONBROKEN")(shop, vehicle);
    shop.run(2);
    vehicle.loses = () => false;
    expectHeld(shop, vehicle);
  });
});

it("A vehicle that was written off and comes back is stopped short of a station that has gone to another", () => {
  const shop = workshop(loop({ robots: 2 }));
  shop.place("A");
  const first = shop.carrierOf("A");
  shop.until(() => first.state.lastNodeId === "c");
  first.isHalted = true;
  saying({ operatingMode: "SERVICE" })(shop, first);
  shop.send({ type: "service-changed", robot: first.id, inService: false });
  shop.place("B");
  const second = shop.carrierOf("B");
  shop.until(() => second.state.lastNodeId === "S1");
  second.isHalted = true;
  first.mend();
  shop.run(30);
  expect(shop.holdersOf("S1")).toEqual([second.id]);
  second.mend();
  shop.untilDocked();
  expect([shop.status("A"), shop.status("B")]).toEqual(["delivered", "delivered"]);
});
