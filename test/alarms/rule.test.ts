import { describe, expect, it } from "vitest";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { rig } from "../helpers/rig.ts";
import { hallOf, twoWays } from "../traffic/plants.ts";
import { loop } from "../vda5050/loop.ts";
import { failing, workshop } from "../vda5050/workshop.ts";
import { withChargers } from "../web/plants.ts";
import { watching } from "./watch.ts";

const THERE = { from: "A", station: "B" };
const stop = (robot, from, until, reported = false) => ({ kind: "stop", robot, from, until, reported });
const watched = (plant) => Object.assign(plant, { watch: watching(plant) });

/** A one-way ring with A and B on it, so that nobody can pass. Six robots park beside it. */
function ring() {
  const names = [1, 2, 3, 4, 5, 6];
  const along = Array.from({ length: 20 }, (_, index) => `n${index}`);
  return hallOf({
    points: Object.fromEntries([
      ...along.map((id, index) => [id, index < 10 ? [4 * index, 0] : [4 * (19 - index), 8]]),
      ...names.map((number) => [`p${number}`, [4 * number, 12]]),
    ]),
    ways: [`> ${along.join(" ")} n0`, ...names.map((number) => `p${number} n${19 - number}`)],
    stations: { A: "n1", B: "n9" },
    robots: Object.fromEntries(names.map((number) => [`R${number}`, `p${number}`])),
  });
}

describe("under traffic control", () => {
  it.each([
    ["reports it", true, "robot-fault"],
    ["says nothing", false, "robot-stuck"],
  ])("a loaded robot that dies in a lane and %s is one alarm, with all that waits for it", (_, reported, kind) => {
    const plant = watched(rig(ring(), { faults: [stop("R1", 42, 900, reported)], policy: "matching" }));
    const { watch, place } = plant;
    place("O1", { ...THERE, onlyRobot: "R1", due: 200 });
    watch.pass(5);
    for (const number of [2, 3, 4, 5, 6]) place(`O${number}`, { ...THERE, due: number < 4 ? 250 : undefined });
    watch.pass(400);
    expect(watch.story).toEqual([`raised ${kind} R1`]);
    const [alarm] = watch.alarms;
    expect(alarm).toMatchObject({ severity: "critical", orderCount: 6 });
    expect(alarm.text).toMatch(/^R1 .* near n\d \(\d+ m from [AB]\), with the load of order O1/);
    expect(alarm.holdsUp).toMatch(/orders O1, O2, O3, O4, O5 and O6\. O1, O2 and O3 are late\.$/);
    expect(alarm.robots).toContain("R2");
    expect(alarm.remedies[0]).toEqual({ action: "clear-robot", target: "R1" });

    watch.pass(900);
    expect(watch.story.slice(1)).toEqual(["raised order-late", `ended ${kind} R1`, "ended order-late"]);
    expect(plant.trips).toHaveLength(6);
  });

  it("clearing that robot keeps the alarm, which then asks for its load and names the failed order", () => {
    const { watch, place, send } = watched(rig(twoWays(), { faults: [stop("R1", 17, Infinity, true)] }));
    place("O1", { ...THERE, onlyRobot: "R1" });
    place("O2", { ...THERE, after: "O1" });
    watch.pass(30);
    watch.acknowledge();
    send({ type: "robot-cleared", robot: "R1" });
    watch.pass(1);
    expect(watch.story).toEqual([
      "raised robot-fault R1",
      "acknowledged robot-fault R1",
      "worsened robot-may-hold-load R1",
    ]);
    expect(watch.alarms).toMatchObject([
      { number: 1, acknowledgedAt: undefined, holdsUp: "Orders O1 and O2 have failed.", failedCount: 2 },
    ]);
  });

  it("a stuck robot stays the same alarm through a restart, which forgets that it was stuck", () => {
    const { watch, place, restartWith, robot } = watched(rig(twoWays(), { faults: [stop("R1", 17, 300)] }));
    place("O1", { ...THERE, onlyRobot: "R1" });
    watch.pass(100);
    watch.acknowledge(100);
    const before = watch.alarms;
    restartWith();
    watch.forget();
    expect(robot("R1").watch.isStuck).toBeFalsy();
    watch.pass(100);
    expect(watch.alarms).toEqual(before);
    watch.pass(120);
    expect(watch.events.map(({ type }) => type)).toEqual(["raised", "acknowledged", "ended"]);
  });

  it("a closed lane is a warning, and is heard again when it cuts an order off", () => {
    const { watch, place, send } = watched(rig(twoWays()));
    send({ type: "lane-closed", closure: { id: "c", between: ["c", "d"] } });
    watch.pass(5);
    expect(watch.alarms).toMatchObject([
      { severity: "warning", text: "The lane between c and d (4 m from B) is closed." },
    ]);
    watch.acknowledge();
    place("O1", { ...THERE, due: 8 });
    watch.pass(5);
    expect(watch.alarms).toMatchObject([
      { severity: "critical", acknowledgedAt: undefined, holdsUp: "It holds up order O1. O1 is late." },
    ]);
    watch.acknowledge();
    for (const number of [2, 3, 4, 5]) place(`O${number}`, THERE);
    watch.pass(1);
    expect(watch.alarms[0].acknowledgedAt).toBeDefined();
    place("O6", THERE);
    watch.pass(1);
    expect(watch.alarms[0].acknowledgedAt).toBeUndefined();
    send({ type: "lane-opened", closure: "c" });
    watch.pass(1);
    expect(watch.alarms).toMatchObject([{ kind: "order-late", text: "Order O1 is late." }]);
  });

  it("ranks two causes by their harm, not by their age", () => {
    const { watch, place, send } = watched(rig(twoWays(), { faults: [stop("R1", 17, Infinity, true)] }));
    send({ type: "lane-closed", closure: { id: "c", between: ["u", "v"] } });
    place("O1", { ...THERE, onlyRobot: "R1" });
    watch.pass(30);
    expect(watch.alarms.map(({ number, kind }) => `${number} ${kind}`)).toEqual(["2 robot-fault", "1 lane-blocked"]);
  });

  it("a pause is an alarm only once it has held up work for a minute", () => {
    const { watch, place, send } = watched(rig(twoWays()));
    place("O1", THERE);
    watch.pass(17);
    send({ type: "pause-changed", robots: ["R1", "R2"], isPaused: true });
    watch.pass(55);
    expect(watch.alarms).toEqual([]);
    watch.pass(10);
    expect(watch.alarms).toMatchObject([{ text: "R1 and R2 are paused.", holdsUp: "It holds up order O1." }]);
    send({ type: "pause-changed", robots: ["R1", "R2"], isPaused: false });
    watch.pass(60);
    expect(watch.story).toEqual(["raised robot-unavailable", "ended robot-unavailable"]);
  });
});

describe("without traffic control", () => {
  it("time alone shows that a robot is stuck, and those that queue behind it are not", () => {
    const { watch, place, trips } = watched(rig(paperPlant, { faults: [stop("R1", 2, 500)] }));
    for (const id of ["O1", "O2", "O3"]) place(id);
    watch.pass(400);
    expect(watch.alarms).toMatchObject([{ text: "R1 seems to be stuck at L1.", orders: ["O1", "O2", "O3"] }]);
    watch.pass(400);
    expect(watch.story).toEqual(["raised robot-stuck R1", "ended robot-stuck R1"]);
    expect(trips).toHaveLength(3);
  });

  it("a robot at half speed is slow, and no alarm", () => {
    const faults = [{ kind: "slowdown", robot: "R1", factor: 0.5 }];
    const { watch, place, trips } = watched(rig(paperPlant, { faults }));
    place("O1", { station: "S3", onlyRobot: "R1" });
    watch.pass(600);
    expect([trips.length, watch.story]).toEqual([1, []]);
  });

  it("taking an idle robot with a fault out of service ends its alarm, unless orders then have no robot", () => {
    const { watch, place, send } = watched(rig(paperPlant, { faults: [stop("R1", 1, Infinity, true)] }));
    watch.pass(5);
    expect(watch.alarms).toMatchObject([{ severity: "warning", text: "R1 reports a fault: stopped." }]);
    for (const robot of ["R1", "R2"]) send({ type: "service-changed", robot, inService: false });
    watch.pass(100);
    expect(watch.alarms).toEqual([]);
    place("O1", { onlyRobot: "R2" });
    watch.pass(1);
    expect(watch.alarms).toMatchObject([{ text: "R1 and R2 are out of service.", orders: ["O1"] }]);
  });

  it("a battery below its reserve is a warning until it charges", () => {
    const { watch } = watched(rig(withChargers([10], { far: "S2" })));
    watch.pass(5);
    expect(watch.alarms).toMatchObject([{ text: "The battery of R1 is below its reserve of 15%." }]);
    watch.pass(60);
    expect(watch.story).toEqual(["raised battery-low R1", "ended battery-low R1"]);
  });
});

describe("on a plant that takes whole trips", () => {
  it("a robot that never finishes unloading is the one alarm for those that wait at its station", () => {
    const { watch, place, reach } = watched(rig(paperPlant, { manual: true }));
    for (const robot of ["R1", "R2"]) {
      place(`for ${robot}`, { onlyRobot: robot });
      reach(robot, "loading", "loaded", "arrived");
      watch.pass(1);
    }
    watch.pass(600);
    expect(watch.alarms).toMatchObject([{ kind: "robot-stuck", robot: "R1", robots: ["R2"], orderCount: 2 }]);
    reach("R1", "unloaded");
    watch.pass(10);
    expect(watch.story).toEqual(["raised robot-stuck R1", "ended robot-stuck R1"]);
  });

  it("orders that fail for one reason are one alarm, and another reason is another", () => {
    const { watch, place, report } = watched(rig(paperPlant, { manual: true }));
    for (const [id, robot, reason] of [
      ["A", "R1", "no pallet"],
      ["B", "R2", "no pallet"],
      ["C", "R3", "torn"],
    ]) {
      place(id, { onlyRobot: robot });
      place(`after ${id}`, { after: id });
      report(robot, { type: "trip-failed", reason, retry: "never", mayHoldLoad: false });
    }
    watch.pass(0);
    expect(watch.alarms.map(({ text }) => text)).toEqual([
      "Orders A, after A, B and after B have failed: no pallet.",
      "Orders C and after C have failed: torn.",
    ]);
  });
});

describe("with vehicles", () => {
  const shopOf = (more = {}) =>
    watched(workshop(loop({ robots: 2, vda5050: { manufacturer: "Acme" }, ...more }), { step: 0.25 }));
  const loaded = (shop, places = {}) => {
    shop.place("O1", { onlyRobot: "R1", ...places });
    shop.untilIs("O1", "carrying");
    return shop.vehicles.R1;
  };
  const setBroker = (shop, up) => {
    shop.watch.links = [{ name: "fleet", up, detail: "nothing listens there" }];
    shop.master.setConnected(up);
    for (const vehicle of Object.values(shop.vehicles)) up ? vehicle.mend() : vehicle.cutOff();
  };

  it("a broker that is down is one alarm, and a moment's gap is none", () => {
    const shop = shopOf();
    loaded(shop);
    for (const seconds of [3, 300]) {
      setBroker(shop, false);
      shop.watch.pass(seconds);
      if (seconds > 3)
        expect(shop.watch.alarms).toMatchObject([{ holdsUp: "It holds up all 2 robots, and order O1." }]);
      setBroker(shop, true);
      shop.watch.pass(2);
    }
    shop.watch.pass(60);
    expect(shop.watch.story).toEqual(["raised link-down", "ended link-down"]);
  });

  it("so is the silence of all vehicles", () => {
    const { watch, vehicles } = shopOf();
    for (const vehicle of Object.values(vehicles)) vehicle.cutOff();
    watch.pass(200);
    expect(watch.alarms.map(({ text }) => text)).toEqual([
      "None of the 2 vehicles can be heard, though the broker answers.",
    ]);
    expect(watch.story).toEqual(["raised link-down"]);
  });

  it("a silent vehicle's alarm does not flicker through a restart and an outage", () => {
    const shop = shopOf();
    const { watch } = shop;
    const vehicle = loaded(shop);
    vehicle.isHalted = true;
    vehicle.cutOff();
    watch.pass(200);
    expect(watch.alarms).toMatchObject([{ kind: "robot-silent", severity: "critical", number: 1 }]);
    watch.acknowledge(200);
    watch.events.length = 0;
    shop.restart();
    watch.forget();
    setBroker(shop, false);
    watch.pass(3);
    setBroker(shop, true);
    vehicle.cutOff();
    watch.pass(100);
    expect([watch.story, watch.alarms]).toMatchObject([[], [{ number: 1, acknowledgedAt: 200, severity: "critical" }]]);
    vehicle.mend();
    watch.pass(60);
    expect(watch.alarms).toEqual([]);
  });

  it.each([
    [
      "robot-fault",
      /^R1 cannot drive .*: emergency stop\.$/,
      { safetyState: { eStop: "MANUAL", fieldViolation: false } },
    ],
    [
      "robot-stuck",
      /^R1 seems to be stuck .*a pallet stands in the lane/,
      {
        driving: false,
        errors: [{ errorType: "obstacle", errorLevel: "WARNING", errorDescription: "a pallet stands in the lane" }],
      },
    ],
    ["robot-unavailable", /^R1 cannot work .*: paused\.$/, { paused: true, driving: false }],
  ])("%s is raised in the vehicle's own words", (kind, text, change) => {
    const shop = shopOf();
    const vehicle = loaded(shop);
    vehicle.isHalted = true;
    vehicle.says = (state) => ({ ...state, ...change });
    shop.watch.pass(90);
    expect(shop.watch.alarms).toMatchObject([{ kind, text: expect.stringMatching(text), severity: "critical" }]);
    vehicle.mend();
    shop.watch.pass(60);
    expect(shop.watch.alarms).toEqual([]);
  });

  it.each([undefined, { clearance: 1 }])(
    "one that stands for good with its protective field violated is stuck, with traffic %j",
    (traffic) => {
      const shop = watched(workshop({ ...twoWays(), traffic, vda5050: {} }, { step: 0.25 }));
      const vehicle = loaded(shop, THERE);
      vehicle.isHalted = true;
      vehicle.says = (state) => ({ ...state, driving: false, safetyState: { eStop: "NONE", fieldViolation: true } });
      shop.watch.pass(90);
      expect(shop.watch.story).toEqual(["raised robot-stuck R1"]);
    },
  );

  it("a drop that fails is one alarm, for the robot and the order", () => {
    const shop = shopOf();
    failing(loaded(shop), "drop");
    shop.watch.pass(120);
    expect(shop.watch.story).toEqual(["raised robot-may-hold-load R1"]);
    expect(shop.watch.alarms[0].holdsUp).toBe("Order O1, from L1 to S1, has failed.");
  });

  it("a failed charger is one alarm for the robots that need it, and holds through a restart until it charges", () => {
    const battery = { range: 2000, chargeTime: 300, charge: 16 };
    const robots = [1, 2].map((number) => ({ id: `R${number}`, speed: 2, parking: `P${number}`, battery }));
    const plant = { ...loop({ robots: 2 }), robots, vda5050: {}, chargers: [{ id: "C1", node: "d" }] };
    const shop = watched(workshop(plant, { step: 0.25, keepsHistory: false }));
    const { watch } = shop;
    const repair = shop.breakCharger("C1", "no contact");
    watch.pass(100);
    expect(watch.alarms).toMatchObject([{ kind: "charger-failed", robots: ["R1", "R2"] }]);
    watch.events.length = 0;
    shop.restart();
    watch.forget();
    watch.pass(100);
    expect(watch.story.filter((line) => line.includes("charger"))).toEqual([]);
    repair();
    watch.pass(400);
    expect(watch.story).toContain("ended charger-failed");
  });

  it("a charger's alarm from before a restart is critical no longer once no order waits for it", () => {
    const { watch } = watched(rig(withChargers([100], { C1: "L1" })));
    const alarm = { number: 1, cause: "charger C1", kind: "charger-failed", severity: "critical", worst: "critical" };
    watch.take({ book: { alarms: [{ ...alarm, text: "", advice: "", remedies: [] }], raised: 1 }, events: [] });
    watch.forget();
    watch.pass(1);
    expect(watch.alarms).toMatchObject([{ number: 1, severity: "warning" }]);
  });
});
