import { describe, expect, it } from "vitest";
import { learnedView } from "../../src/estimation/learned-view.ts";
import { createPolicy, simulate } from "../../src/index.ts";
import { PAPER_POLICIES } from "../../src/study/paper-scenarios.ts";
import { rig } from "../helpers/rig.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const plant = simplePlant({ speeds: [2, 1] });
const OWN = { name: "own", decide: createPolicy("fifo").decide };
const sentCommands = ({ commands }) => commands.map(({ type, robot }) => `${type} ${robot}`);

describe.each(["adaptive", "fifo", "nearest", "earliest-finish", OWN])("Under %o", (policy) => {
  it("a robot that does not come to load loses its order to another", () => {
    const running = rig(plant, { policy, manual: true });
    running.place("A");
    running.runTo(30);
    running.report("R1", { type: "recall-done" });
    expect(sentCommands(running)).toEqual(["start-trip R1", "recall R1", "start-trip R2"]);
  });

  const away = { ...plant, loadingStations: [...plant.loadingStations, { id: "L2", loadTime: 5 }] };
  const stopped = (from, stop) => {
    const faults = [{ kind: "stop", robot: "R1", from: 1, until: 600, ...stop }];
    return simulate({ plant: away, orders: [{ at: 0, from, station: "S1" }], faults }, { policy });
  };

  it("a simulated robot that reports its stop confirms that at once", () => {
    expect(stopped("L2", { reported: true }).trips[0]).toMatchObject({ robot: "R2", sent: 1 });
  });

  it("one that is silent only when its stop ends", () => {
    const { trips, abortedTrips } = stopped("L2");
    expect(trips[0].sent).toBeGreaterThanOrEqual(600);
    expect(abortedTrips).toEqual([{ order: "O1", robot: "R1", sent: 0, returned: 601 }]);
  });

  it("and not at all if it can then begin to load", () => {
    expect(stopped("L1", { from: 0 })).toMatchObject({ trips: [{ robot: "R1", loadStart: 600 }], abortedTrips: [] });
  });
});

it.each(PAPER_POLICIES)("%s takes no order back", (policy) => {
  const running = rig(plant, { policy, manual: true });
  running.place("A");
  running.runTo(5000);
  expect(sentCommands(running)).toEqual(["start-trip R1"]);
});

it("a policy's own review replaces the rule, and can call ours", () => {
  const review = (situation) =>
    situation.now < 100 ? { withdraw: [], wakeAt: 100 } : createPolicy("adaptive").review(situation);
  const running = rig(plant, { policy: { ...OWN, review }, manual: true });
  running.place("A");
  const commandsBy = (time) => [running.runTo(time), running.commands.length][1];
  expect([commandsBy(99), commandsBy(100)]).toEqual([1, 2]);
});

describe("A withdrawn order", () => {
  function withdrawn(options) {
    const running = rig(plant, { manual: true, ...options });
    running.place("A");
    running.runTo(30);
    return running;
  }

  it("stays until its robot confirms that it is empty, and fails if that comes back without a word", () => {
    const running = withdrawn();
    running.runTo(500);
    expect(running.waitingFor("A")).toMatch(/R1, which has not come to load/);
    running.reach("R1", "back");
    expect([running.status("A"), running.commands.length]).toEqual(["failed", 2]);
  });

  it("allows for the time that messages take", () => {
    const running = withdrawn({ linkDelay: 1000 });
    const commandsBy = (time) => [running.runTo(time), running.commands.length][1];
    expect([commandsBy(1019), commandsBy(1020)]).toEqual([1, 2]);
  });

  it("moves only once", () => {
    const running = withdrawn();
    running.report("R1", { type: "recall-done" });
    running.runTo(500);
    expect(sentCommands(running)).toEqual(["start-trip R1", "recall R1", "start-trip R2"]);
  });

  it("stays cancelled if that was done meanwhile", () => {
    const running = withdrawn();
    running.cancel("A");
    running.report("R1", { type: "recall-done" });
    expect(running.status("A")).toBe("cancelled");
  });

  it("still has its three attempts at loading", () => {
    const running = withdrawn();
    running.report("R1", { type: "recall-done" });
    running.reach("R1", "back");
    let attempts = 0;
    for (; running.status("A") !== "failed"; attempts++) {
      const { robot } = running.orders.get("A");
      running.report(robot, { type: "trip-failed", reason: "no pallet" });
      running.reach(robot, "back");
    }
    expect([attempts, running.orders.get("A").reason]).toEqual([3, "Loading failed 3 times: no pallet"]);
  });

  it("that its robot loads after all leaves that robot on time, and its trip a measure of speed", () => {
    const running = withdrawn();
    running.report("R1", { type: "recall-refused" });
    running.reach("R1", "loading");
    running.runTo(35);
    running.reach("R1", "loaded");
    const { robots, estimates } = running.loop.state;
    expect(learnedView(running.dispatcher.model, robots, estimates.speeds, 36).overdueAt[0]).toBeGreaterThan(50);
    expect(robots[0].trip.disturbed).toBe(false);
  });
});

it("an order that has failed to load once is still taken from a robot that does not come", () => {
  const running = rig(plant, { manual: true });
  running.place("A");
  running.report("R1", { type: "trip-failed", reason: "no pallet" });
  running.reach("R1", "back");
  running.send({ type: "service-changed", robot: "R1", inService: true });
  running.runTo(500);
  expect(sentCommands(running)).toEqual(["start-trip R1", "start-trip R2", "recall R2"]);
});
