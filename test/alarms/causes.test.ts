import { describe, expect, it } from "vitest";
import { comb, THERE as FAR } from "../charging/comb.ts";
import { rig } from "../helpers/rig.ts";
import { BACK, controlled, THERE } from "../traffic/controlled.ts";
import { hallOf, twoWays } from "../traffic/plants.ts";
import { failing, workshop } from "../vda5050/workshop.ts";
import { withChargers } from "../web/plants.ts";
import { watching } from "./watch.ts";

const watched = (plant) => Object.assign(plant, { watch: watching(plant) });
const shopOf = (more = {}) => watched(workshop({ ...twoWays(), vda5050: {}, ...more }, { step: 0.25 }));
const PALLET = { errorType: "obstacle", errorLevel: "WARNING", errorDescription: "a pallet" };
const E_STOP = { safetyState: { eStop: "MANUAL", fieldViolation: false } };
const DISABLE = { type: "service-changed", robot: "R1", inService: false };

function haltWith(vehicle, change) {
  vehicle.isHalted = true;
  vehicle.says = (state) => ({ ...state, driving: false, ...change });
}

function loadedAt(shop, node) {
  shop.place("O1", { ...THERE, onlyRobot: "R1" });
  shop.until(() => shop.status("O1") === "carrying" && shop.vehicles.R1.state.lastNodeId === node);
  return shop.vehicles.R1;
}

describe("two vehicles that cannot get past each other", () => {
  function jammed({ hasTug = false } = {}) {
    const plant = hallOf({
      points: { p1: [0, 0], a: [3, 0], b: [6, 0], p2: [9, 0], x: [6, 9], y: [9, 9] },
      ways: ["p1 a b p2", "b x y"],
      stations: { A: "a", B: "b" },
      robots: { R1: "p1", R2: "p2", ...(hasTug && { R3: "y" }) },
      returnHome: true,
    });
    // The side lane is no place for the two to pass.
    for (const robot of plant.robots) robot.type = robot.id === "R3" ? "tug" : "cart";
    for (const edge of plant.layout.edges) if ([edge.from, edge.to].includes("x")) edge.types = ["tug"];
    const shop = watched(controlled(plant, { step: 0.25 }));
    shop.carry("R1", "b");
    shop.carry("R2", "a");
    shop.watch.pass(3);
    return shop;
  }

  it("are one alarm with the orders that wait, which outlasts a restart and ends when they are moved", () => {
    const shop = jammed();
    const { watch } = shop;
    shop.place("O1", { ...THERE, onlyRobot: "R1" });
    shop.place("O2", { ...BACK, onlyRobot: "R2" });
    watch.pass(80);
    expect(watch.alarms).toMatchObject([
      { severity: "critical", holdsUp: "It holds up R1, and orders O1 and O2.", robot: "R2" },
    ]);
    expect(watch.alarms[0].text).toMatch(/^R1 cannot get past R2 near a \(at A\), which cannot make room\.$/);
    shop.restart();
    watch.forget();
    watch.pass(20);
    shop.carry("R1", "p1");
    shop.carry("R2", "p2");
    watch.pass(60);
    expect(watch.story).toEqual(["raised lane-blocked R2", "ended lane-blocked R2"]);
  });

  it("are an alarm without any order, and while a lane is closed elsewhere", () => {
    const { watch, send } = jammed();
    send({ type: "lane-closed", closure: { id: "c", between: ["x", "y"] } });
    watch.pass(80);
    expect(watch.story).toEqual(["raised lane-blocked", "raised lane-blocked R2"]);
  });

  it.each([
    [80, "R1 cannot get past R2"],
    [0, "The lane between p1 and a"],
  ])("hold up their orders in one alarm or the other, if a way home is closed after %i s", (seconds, text) => {
    const { watch, send, place } = jammed();
    place("O1", { ...THERE, onlyRobot: "R1" });
    watch.pass(seconds);
    send({ type: "lane-closed", closure: { id: "c", between: ["p1", "a"] } });
    watch.pass(200);
    expect(watch.alarms[0]).toMatchObject({
      severity: "critical",
      orders: ["O1"],
      text: expect.stringContaining(text),
    });
    expect(watch.story.filter((line) => line.startsWith("ended"))).toEqual([]);
  });

  it("stay an alarm when a robot breaks down elsewhere", () => {
    const shop = jammed({ hasTug: true });
    shop.watch.pass(80);
    shop.carry("R3", "x");
    haltWith(shop.vehicles.R3, E_STOP);
    shop.watch.pass(120);
    expect([...shop.loop.state.traffic.blockage.robots.values()]).toContain("R3");
    expect(shop.watch.story).toEqual(["raised lane-blocked R2", "raised robot-fault R3"]);
  });
});

describe("an obstacle", () => {
  it.each([false, true])("that a vehicle goes round is a warning for five minutes, with a restart: %s", (restarts) => {
    const shop = shopOf();
    const vehicle = loadedAt(shop, "b");
    haltWith(vehicle, { errors: [PALLET] });
    shop.until(() => shop.actionsTo("R1").includes("cancelOrder"));
    vehicle.mend();
    shop.watch.pass(100);
    if (restarts) {
      shop.restart();
      shop.watch.forget();
    }
    shop.watch.pass(190);
    expect(shop.status("O1")).toBe("delivered");
    expect(shop.watch.alarms).toMatchObject([
      { severity: "warning", text: "R1 met an obstacle on the lane between b and m (4 m from A)." },
    ]);
    shop.watch.pass(20);
    expect(shop.watch.story).toEqual(["raised lane-blocked", "ended lane-blocked"]);
  });

  it("with no way round is the vehicle's alarm, and none once it has been removed", () => {
    const shop = shopOf();
    const vehicle = loadedAt(shop, "c");
    haltWith(vehicle, { errors: [PALLET] });
    shop.watch.pass(40);
    vehicle.mend();
    shop.watch.pass(20);
    expect(shop.watch.story).toEqual(["raised robot-stuck R1", "ended robot-stuck R1"]);
  });
});

it("orders beyond the true range are one critical alarm, late or not, until they are cancelled", () => {
  const faults = [{ kind: "weak-battery", robot: "R1", factor: 0.6 }];
  const { watch, place, cancel } = watched(rig(comb({ battery: { range: 170, chargeTime: 60 } }), { faults }));
  const orders = ["O1", "O2", "O3", "O4", "O5"];
  for (const id of orders) place(id, { ...FAR, due: 500 });
  watch.pass(600);
  expect(watch.alarms).toMatchObject([{ kind: "battery-low", severity: "critical", orders }]);
  expect(watch.alarms[0].text).toMatch(/^Order O1 waits for a robot with enough range/);
  for (const id of orders) cancel(id);
  watch.pass(1);
  expect(watch.alarms).toEqual([]);
});

it("a load that belongs to no order is one alarm through a restart, until it is taken off", () => {
  const shop = shopOf();
  const { watch, vehicles } = shop;
  vehicles.R1.says = (state) => ({ ...state, loads: [{}] });
  watch.pass(30);
  expect(watch.alarms).toMatchObject([{ severity: "warning", text: "R1 carries a load that belongs to no order." }]);
  shop.place("O1", { ...THERE, onlyRobot: "R1" });
  shop.restart();
  watch.forget();
  watch.pass(20);
  expect(watch.alarms).toMatchObject([{ number: 1, severity: "critical", orders: ["O1"] }]);
  vehicles.R1.mend();
  watch.pass(5);
  expect(watch.alarms).toEqual([]);
});

describe("a stuck robot", () => {
  it.each([
    [undefined, 2],
    [undefined, 17],
    [{ clearance: 1 }, 2],
    [{ clearance: 1 }, 17],
  ])("keeps its alarm when it is sent elsewhere, with traffic %j, %i s into its trip", (traffic, at) => {
    const shop = shopOf({ traffic });
    const hall = watched(
      rig(
        { ...twoWays(), traffic },
        { faults: [{ kind: "stop", robot: "R1", from: at, until: 250, reported: false }] },
      ),
    );
    for (const { place, watch } of [shop, hall]) {
      place("O1", THERE);
      watch.pass(at);
    }
    shop.vehicles.R1.isHalted = true;
    for (const { cancel, watch, restartWith, restart = restartWith } of [shop, hall]) {
      watch.pass(90);
      cancel("O1");
      watch.pass(50);
      restart();
      watch.forget();
      watch.pass(50);
      expect(watch.story).toEqual(["raised robot-stuck R1"]);
    }
    shop.vehicles.R1.mend();
    for (const { watch } of [shop, hall]) {
      watch.pass(90);
      expect(watch.story).toEqual(["raised robot-stuck R1", "ended robot-stuck R1"]);
    }
  });

  it("that has just left its parking place is on the lanes, and can be cleared off them", () => {
    const faults = [{ kind: "stop", robot: "R1", from: 2, reported: false }];
    const { watch, place } = watched(rig(twoWays(), { faults, policy: "adaptive" }));
    place("O1", THERE);
    watch.pass(200);
    expect(watch.alarms).toMatchObject([{ orders: ["O1"], remedies: [{ action: "clear-robot", target: "R1" }] }]);
  });
});

it("a vehicle's emergency stop stays the same alarm while the whole fleet is silent", () => {
  const { watch, vehicles } = shopOf();
  haltWith(vehicles.R1, E_STOP);
  watch.pass(5);
  for (const vehicle of Object.values(vehicles)) vehicle.cutOff();
  watch.pass(100);
  for (const vehicle of Object.values(vehicles)) vehicle.loses = () => false;
  watch.pass(10);
  expect(watch.story).toEqual(["raised robot-fault R1", "raised link-down", "ended link-down"]);
});

describe("a vehicle that may hold a load", () => {
  function afterFailedDrop({ isDisabled = false } = {}) {
    const shop = shopOf({ traffic: undefined });
    const vehicle = loadedAt(shop, "a");
    if (isDisabled) shop.send(DISABLE);
    const repair = failing(vehicle, "drop");
    shop.watch.pass(90);
    repair();
    shop.watch.acknowledge();
    return { ...shop, vehicle };
  }

  it.each([true, false])("is an alarm though it was out of service already, until that is set to %s", (inService) => {
    const { watch, send, restart, vehicle } = afterFailedDrop({ isDisabled: true });
    restart();
    watch.forget();
    watch.pass(20);
    expect(watch.alarms).toMatchObject([{ number: 1, kind: "robot-may-hold-load", robot: "R1", orders: ["O1"] }]);
    expect(watch.alarms[0].remedies.map(({ action }) => action)).toEqual([
      "enable-robot",
      "disable-robot",
      "repeat-order",
    ]);
    vehicle.says = (state) => ({ ...state, loads: [] });
    watch.pass(5);
    expect(watch.alarms).toHaveLength(1);
    send({ type: "service-changed", robot: "R1", inService });
    watch.pass(1);
    expect(watch.alarms.map(({ kind }) => kind)).not.toContain("robot-may-hold-load");
  });

  it("and is then faulty too can be kept out of service, once the load is off", () => {
    const { watch, vehicle, send } = afterFailedDrop();
    haltWith(vehicle, E_STOP);
    watch.pass(5);
    const remedies = [{ action: "disable-robot" }, { action: "repeat-order" }];
    expect(watch.alarms).toMatchObject([
      { kind: "robot-fault", advice: expect.stringContaining("take off any load and keep it out"), remedies },
    ]);
    send(DISABLE);
    watch.pass(1);
    expect(watch.alarms).toMatchObject([{ kind: "order-failed" }]);
  });
});

it("each piece of advice for a loaded vehicle that is stuck for good leads on, until only its failed order is left", () => {
  const shop = shopOf({ traffic: undefined });
  const vehicle = loadedAt(shop, "m");
  haltWith(vehicle, {});
  for (const [advice, follow] of [
    ["take it out of service", () => shop.send(DISABLE)],
    ["switch it off, cancel its order and move any load by hand", () => shop.cancel("O1")],
    ["switch it off and move any load by hand", () => vehicle.cutOff()],
    ["take off any load and keep it out of service", () => shop.send(DISABLE)],
  ]) {
    shop.watch.pass(100);
    expect(shop.watch.alarms).toMatchObject([{ number: 1, advice: expect.stringContaining(`take long, ${advice}.`) }]);
    follow();
  }
  shop.watch.pass(1);
  expect(shop.watch.alarms).toMatchObject([{ kind: "order-failed", orders: ["O1"] }]);
});

it("a moment's pause does not make an acknowledged low battery new again, but a long one does", () => {
  const { watch, send } = watched(rig(withChargers([10], { far: "S2" })));
  const hinder = (reason) => send({ type: "hindrance-changed", robot: "R1", source: "plant", reason });
  watch.pass(1);
  watch.acknowledge();
  hinder("a door is shut");
  watch.pass(3);
  hinder(undefined);
  watch.pass(1);
  expect(watch.story).toEqual(["raised battery-low R1", "acknowledged battery-low R1"]);
  hinder("a door is shut");
  watch.pass(21);
  expect(watch.story.at(-1)).toBe("worsened robot-unavailable R1");
});
