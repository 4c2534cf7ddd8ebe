import { describe, expect, it } from "vitest";
import { expectedDeliveries } from "../../src/dispatch/outlook.ts";
import { learnedRates } from "../../src/estimation/battery.ts";
import { hasChargeFor, isIdle, simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { BACK, CONTROLS, comb, shuttle, THERE } from "./comb.ts";
import { impossibleCharge, lowestCharges } from "./ledger.ts";

const lowestOf = ({ batteries }) => Math.min(...batteries.map(({ lowest }) => lowest));

describe.each(CONTROLS)("Planned charging %s", (_, control) => {
  const run = (plant, orders, { faults = [], ...options } = {}) =>
    simulate({ plant: comb({ ...control, ...plant }), orders, faults }, { moves: true, ...options });
  const live = (plant, options) => rig(comb({ ...control, ...plant }), { policy: "adaptive", ...options });

  it.each([false, true])("reports the charges that the moves account for, with returnHome %s", (returnHome) => {
    const given = { charges: [60, 90], battery: { standby: 20_000 }, returnHome };
    const [plant, result] = [comb({ ...control, ...given }), run(given, shuttle(30, 70))];
    expect(impossibleCharge(plant, result)).toBeUndefined();
    const ledger = lowestCharges(plant, result);
    // The ledger ends with the last delivery, and counts only whole edges.
    for (const { robot, lowest } of result.batteries) expect(Math.abs(lowest - ledger[robot])).toBeLessThan(1);
    for (const { start, end, from, to } of result.charges)
      expect(to).toBeCloseTo(Math.min(100, from + (end - start) / 5));
    expect(result.charges.length).toBeGreaterThan(2);
  });

  it("charges in a lull, the emptiest first", () => {
    const { charges, trips } = run({ charges: [70, 40] }, [{ at: 2000, ...THERE }]);
    expect(charges.slice(0, 2).map(({ robot }) => robot)).toEqual(["R2", "R1"]);
    expect(charges[1].to).toBe(100);
    expect(trips[0].loadStart).toBeLessThan(2040);
  });

  it("leaves a fleet that is nearly full in peace", () => {
    const { charges } = run({ charges: [90, 90, 90] }, [{ at: 20_000, ...THERE }]);
    expect(charges.filter(({ start }) => start < 20_000)).toHaveLength(3);
  });

  it("fills batteries that charge in seconds, too", () => {
    const hall = live({ charges: [14, 14, 14], chargers: 2, battery: { range: 28_800, chargeTime: 36 } });
    hall.runTo(1500);
    for (const { battery } of hall.loop.state.robots) expect(battery.charge).toBeGreaterThan(75);
  });

  it("calls a robot from its charger when an order needs it", () => {
    const { charges, trips } = run({ charges: [70] }, [{ at: 100, ...THERE }]);
    expect(charges[0]).toMatchObject({ start: 10, end: 100, to: expect.closeTo(87) });
    expect(trips[0].loadStart).toBeCloseTo(120);
  });

  it("has a fuller robot give way to one that has run low", () => {
    const hall = live({ charges: [45, 62] });
    hall.place("there", { ...THERE, onlyRobot: "R2" });
    for (let index = 0; index < 4; index++)
      hall.place(`more ${index}`, { ...(index % 2 ? THERE : BACK), onlyRobot: "R2" });
    for (let time = 0; hall.robot("R2").charging?.phase !== "charging" && time < 1000; time++) hall.runTo(time);
    expect(hall.robot("R2").charging).toMatchObject({ charger: "C1", phase: "charging" });
    expect(hall.robot("R1").charging).toBeUndefined();
  });

  it("has nobody drive to a charger for a few seconds of charge", () => {
    const { charges } = run({ charges: [80, 85, 90], chargers: 2 }, shuttle(80, 47));
    const ended = charges.slice(0, -2);
    expect(ended.length).toBeGreaterThan(5);
    expect(ended.filter(({ start, end, to }) => end - start < 30 - 1e-6 && to < 100)).toEqual([]);
  });

  it("is not drained by many short orders in a row (case 19)", () => {
    const result = run({ charges: [50] }, shuttle(60, 0));
    expect(lowestOf(result)).toBeGreaterThanOrEqual(15);
    expect(result.charges.length).toBeLessThan(20);
  });

  it("lets a robot that is below its reserve drive to a charger, and nowhere else (case 19)", () => {
    const { charges, moves, trips } = run({ charges: [4] }, [{ at: 0, ...THERE }]);
    expect(moves.slice(0, 2).map(({ to }) => to)).toEqual(["n1", "c1"]);
    expect(trips[0].loadStart).toBeGreaterThan(charges[0].end);
  });

  it("carries an order that takes nearly all of a full battery, though short ones keep coming", () => {
    const stations = ["A", "B", "n1"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 }));
    const short = Array.from({ length: 40 }, (_, index) => ({ at: 20 * index, from: "A", station: "n1" }));
    const orders = [...short, { id: "long", at: 50, ...THERE }];
    // From the charger by A and B and back it is 130 m, which leaves 15.6%.
    const result = run({ stations, charges: [100], battery: { range: 154, chargeTime: 60 } }, orders);
    expect(lowestOf(result)).toBeGreaterThanOrEqual(15);
    const { delivered } = result.trips.find(({ order }) => order === "long");
    expect(result.trips.filter((trip) => trip.delivered < delivered).length).toBeLessThan(10);
  });

  it("charges ahead of a booking, though other work is waiting", () => {
    const stations = ["A", "B", "n1"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 }));
    const short = Array.from({ length: 60 }, () => ({ at: 0, from: "A", station: "n1" }));
    const booking = { id: "booked", at: 0, notBefore: 1500, ...THERE };
    const { trips } = run({ stations, charges: [100], battery: { range: 400, chargeTime: 900 } }, [...short, booking]);
    expect(trips.find(({ order }) => order === "booked").loadStart).toBeLessThan(1530);
  });

  it("does other work while a booking leaves time for it", () => {
    const stations = ["A", "B", "n1"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 }));
    const orders = [
      { id: "booked", at: 0, notBefore: 700, ...THERE },
      { id: "short", at: 350, from: "A", station: "n1" },
    ];
    const [booked, short] = run({ stations, charges: [20], battery: { range: 220, chargeTime: 300 } }, orders).trips;
    expect([booked.loadStart, short.loadStart]).toEqual([expect.closeTo(700, -1), expect.closeTo(370, -1)]);
  });

  it("allows for the queue at a slow station", () => {
    const stations = ["A", "B"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 400 }));
    const orders = Array.from({ length: 12 }, () => ({ at: 0, ...THERE }));
    const plant = { stations, charges: [60, 60, 60, 60], chargers: 2, battery: { standby: 5000, chargeTime: 200 } };
    expect(lowestOf(run(plant, orders, { policy: "fifo" }))).toBeGreaterThanOrEqual(15);
  });

  it("refuses to cancel an order whose load the robot could not take back", () => {
    const hall = live({ charges: [100], chargers: 2, battery: { range: 150 } });
    hall.place("far", THERE);
    hall.runTo(75);
    expect(hall.cancel("far")).toContain("R1 has too little charge to take the load back to A, and will deliver it");
    hall.runTo(200);
    expect(hall.status("far")).toBe("delivered");
  });

  it("learns the true range and rate, and plans by them", () => {
    const faults = [{ kind: "weak-battery", robot: "R1", factor: 0.6 }];
    const hall = live({ charges: [100] }, { faults });
    for (const [index, { at: _, ...order }] of shuttle(30, 0).entries()) hall.place(`O${index}`, order);
    hall.runTo(10_000);
    expect(hall.trips).toHaveLength(30);
    const rates = learnedRates({ range: 1000, chargeTime: 500 }, hall.robot("R1").battery.record);
    expect(100 / rates.perMetre).toBeCloseTo(612, -1);
    expect(100 / rates.gainPerSecond).toBeCloseTo(500);
    expect(lowestOf(run({ charges: [100] }, shuttle(30, 0), { faults }))).toBeGreaterThanOrEqual(15);
  });

  it("plans around a battery that weakens in mid-shift", () => {
    const faults = [{ kind: "weak-battery", robot: "R1", factor: 0.6, from: 1500 }];
    expect(lowestOf(run({ charges: [100] }, shuttle(60, 0), { faults }))).toBeGreaterThan(10);
  });

  it("keeps a user's policy that knows nothing of batteries from draining one", () => {
    const decide = ({ robots, queue }) => {
      const [robot, [order]] = [robots.find(isIdle), queue.first(1)];
      return { assignments: robot && order ? [{ order: order.id, robot: robot.id }] : [] };
    };
    expect(lowestOf(run({ charges: [40] }, shuttle(20, 0), { policy: { name: "own", decide } }))).toBeGreaterThan(15);
  });

  it("tells a user's policy which robots have the charge for an order", () => {
    let seen: boolean[] | undefined;
    const decide = ({ robots, queue }) => {
      const [order] = queue.first(1);
      seen ??= robots.map((robot) => hasChargeFor(robot, order));
      const robot = robots.find((each) => isIdle(each) && hasChargeFor(each, order));
      return { assignments: robot ? [{ order: order.id, robot: robot.id }] : [] };
    };
    run({ charges: [22, 100] }, [{ at: 0, ...THERE }], { policy: { name: "own", decide } });
    expect(seen).toEqual([false, true]);
  });

  it("goes on charging after a restart, and keeps what it has learned", () => {
    const hall = live({ charges: [20] });
    hall.runTo(100);
    hall.place("after", THERE);
    const { record, session } = hall.robot("R1").battery;
    hall.restartWith(comb({ ...control, charges: [20] }));
    expect(hall.robot("R1")).toMatchObject({ charging: { charger: "C1" }, battery: { record, session } });
    hall.runTo(110);
    expect(hall.robot("R1").battery.charge).toBeCloseTo(39);
    hall.runTo(1000);
    expect(hall.status("after")).toBe("delivered");
  });

  it("sends a robot to another charger when its own is taken out of the plant file", () => {
    const hall = live({ charges: [20], chargers: 2 });
    hall.runTo(50);
    const edited = comb({ ...control, charges: [20], chargers: 2 });
    hall.restartWith({ ...edited, chargers: edited.chargers.slice(1) });
    hall.runTo(120);
    expect(hall.robot("R1").battery.session.charger).toBe("C2");
  });

  it("expects an order that waits for a charging robot about when it comes", () => {
    const hall = live({ charges: [10] });
    hall.place("waits", THERE);
    hall.runTo(20);
    const expected = expectedDeliveries(hall.dispatcher, hall.loop.state).get("waits");
    hall.runTo(1000);
    expect(expected / hall.trips[0].delivered).toBeGreaterThan(0.75);
    expect(expected / hall.trips[0].delivered).toBeLessThan(1.25);
  });

  it("takes no charger for a robot that is out of service", () => {
    const hall = live({ charges: [30, 50] });
    hall.runTo(30);
    hall.send({ type: "service-changed", robot: "R1", inService: false });
    hall.runTo(100);
    expect(["R1", "R2"].map((id) => hall.robot(id).battery.session?.charger)).toEqual([undefined, "C1"]);
  });
});

it("a charger in a plant without a layout stands at a station", () => {
  const plant = {
    loadingStations: [{ id: "L", loadTime: 5 }],
    stations: [{ id: "S", distance: 50, unloadTime: 5 }],
    robots: [{ id: "R", count: 2, speed: 1, battery: { range: 1000, chargeTime: 300 } }],
    chargers: [{ id: "C", node: "L" }],
  };
  const result = simulate({ plant, orders: { generate: "periodic", count: 60, interval: 60 } });
  expect(lowestOf(result)).toBeGreaterThanOrEqual(15);
  const gained = result.charges.reduce((sum, { from, to }) => sum + to - from, 0);
  const left = result.batteries.reduce((sum, { last }) => sum + last, 0);
  expect(200 + gained - left).toBeCloseTo(60 * 10);
});

it("under traffic control, a robot that has to charge on a station is not pushed off it", () => {
  const plant = comb({ charges: [18, 100], traffic: { clearance: 1 }, chargers: 0 });
  const hall = rig({ ...plant, chargers: [{ id: "C", node: "A" }] }, { policy: "adaptive" });
  hall.runTo(25);
  hall.place("blocked", THERE);
  hall.runTo(60);
  expect(hall.robot("R1").battery.session).toMatchObject({ start: 20 });
  expect(hall.waitingFor("blocked")).toContain("cannot get past R1 at A until that has charged");
  hall.runTo(1000);
  expect(hall.status("blocked")).toBe("delivered");
});
