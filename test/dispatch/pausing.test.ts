import { describe, expect, it } from "vitest";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { whyUnusable } from "../../src/model/robot.ts";
import { rig } from "../helpers/rig.ts";
import { BACK, THERE } from "../traffic/controlled.ts";
import { twoWays } from "../traffic/plants.ts";
import { loop } from "../vda5050/loop.ts";
import { workshop } from "../vda5050/workshop.ts";

const pause = (core, ...robots) => core.send({ type: "pause-changed", robots, isPaused: true });
const resume = (core, ...robots) => core.send({ type: "pause-changed", robots, isPaused: false });

describe.each([
  ["under traffic control", twoWays()],
  ["without it", { ...twoWays(), traffic: undefined }],
])("Simulated robots %s", (_, plant) => {
  function shift(interrupt) {
    const core = rig(plant, { policy: "adaptive" });
    core.place("1", { ...THERE, onlyRobot: "R1" });
    interrupt(core);
    core.runTo(3000);
    return core;
  }
  const undisturbed = () => shift(() => {}).orders.get("1").closedAt;

  it.each([0.5, 9, 15.5, 27])("stand for just as long as they are paused at %d s, and teach nothing by it", (at) => {
    const core = shift((core) => {
      core.runTo(at);
      pause(core, "R1", "R2");
      core.runTo(at + 500);
      expect(core.waitingFor("1")).toContain("paused by an operator");
      resume(core, "R1", "R2");
    });
    expect(core.orders.get("1")).toMatchObject({
      status: "delivered",
      closedAt: expect.closeTo(undisturbed() + 500, 6),
      failedLoads: 0,
    });
    expect(core.loop.state.traffic.lanes.size).toBe(0);
    expect(core.trips.every(({ disturbed, approach = 0 }) => disturbed || approach < 20)).toBe(true);
  });

  it("stay paused where they are through a restart", () => {
    const core = shift((core) => {
      core.runTo(15.5);
      pause(core, "R1");
      core.runTo(100);
      core.restartWith(plant);
      core.runTo(515.5);
      expect([core.status("1"), whyUnusable(core.robot("R1"))]).toEqual(["carrying", "paused by an operator"]);
      resume(core, "R1");
    });
    expect(core.orders.get("1").closedAt).toBeCloseTo(undisturbed() + 500, 6);
  });

  it("get no order while paused, and lose one that they have not begun to another", () => {
    const core = rig(plant, { policy: "adaptive" });
    core.place("1", BACK);
    core.runTo(0.5);
    const first = core.orders.get("1").robot;
    pause(core, first);
    core.place("2", THERE);
    core.runTo(1000);
    const carriers = ["1", "2"].map((order) => core.orders.get(order)).filter(({ status }) => status === "delivered");
    // Under traffic control it stands in the only way to that station.
    expect(carriers.map(({ robot }) => robot)).toEqual(plant.traffic ? [] : ["R1", "R1"]);
    expect(["1", "2"].map((order) => core.orders.get(order).robot)).not.toContain(first);
    resume(core, first);
    core.runTo(2000);
    expect(["1", "2"].map(core.status)).toEqual(["delivered", "delivered"]);
  });
});

it("A plant that takes only whole trips refuses a pause", () => {
  const core = rig(paperPlant, { manual: true });
  expect([pause(core, "R1"), core.robot("R1").pausedAt]).toEqual([
    expect.stringContaining("cannot be paused"),
    undefined,
  ]);
});

describe("A vehicle", () => {
  function underWay() {
    const shop = workshop(loop());
    shop.place("A");
    shop.until(() => shop.vehicles.R1.state.agvPosition.x > 19);
    return { shop, R1: shop.vehicles.R1 };
  }

  it("stops, and goes on with the same order, though messages are lost and the dispatcher restarts", () => {
    const { shop, R1 } = underWay();
    const { orderId } = R1.state;
    R1.loses = (topic) => topic === "instantActions" && shop.actionsTo("R1").length % 2 === 1;
    pause(shop, "R1");
    shop.run(3);
    const { agvPosition } = R1.state;
    shop.restart();
    shop.run(100);
    expect([R1.state.agvPosition, shop.whyNot("R1")]).toEqual([agvPosition, "paused by an operator"]);
    shop.kill();
    resume(shop, "R1");
    shop.restart();
    shop.untilIs("A", "delivered");
    expect([R1.state.orderId, shop.actionsTo("R1")]).toEqual([
      orderId,
      ["startPause", "startPause", "stopPause", "stopPause"],
    ]);
  });

  it("that was paused by its own button stays so after a pause and a resume", () => {
    const { shop, R1 } = underWay();
    R1.body.takeInstantActions({ actions: [{ actionId: "button", actionType: "startPause" }] });
    for (const change of [() => {}, pause, resume]) {
      change(shop, "R1");
      shop.run(5);
    }
    expect([shop.actionsTo("R1"), shop.whyNot("R1")]).toEqual([[], "paused"]);
  });

  it("that never says `paused` is resumed all the same", () => {
    const { shop, R1 } = underWay();
    R1.says = ({ paused: _, ...state }) => state;
    pause(shop, "R1");
    shop.run(60);
    expect(shop.whyNot("R1")).toBe("paused by an operator");
    resume(shop, "R1");
    shop.untilIs("A", "delivered");
    expect(shop.actionsTo("R1")).toEqual(["startPause", "stopPause"]);
  });

  it("that does not pause says so, and is released no further", () => {
    const { shop, R1 } = underWay();
    R1.loses = (topic) => topic === "instantActions";
    pause(shop, "R1");
    shop.run(60);
    expect([shop.whyNot("R1"), R1.state.lastNodeId]).toEqual([
      "paused by an operator; does not pause, though told to",
      "c",
    ]);
  });

  it("that is paused on its charger goes on charging", () => {
    const plant = loop({ chargers: [{ id: "C1", node: "P1" }] });
    plant.robots[0].battery = { range: 1000, chargeTime: 1000, charge: 30 };
    const shop = workshop(plant);
    shop.until(() => shop.vehicles.R1.isCharging);
    pause(shop, "R1");
    shop.run(100);
    expect([shop.vehicles.R1.charge > 39, shop.warnings]).toEqual([true, []]);
  });
});
