import { describe, expect, it } from "vitest";
import { isIdle, paperPlant, plan, simulate } from "../../src/index.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const ordersAt = (...times) => times.map((at) => ({ at, station: "S1" }));
const choices = (policy, scenario, options) =>
  simulate(scenario, { policy, ...options }).trips.map(({ robot, loadStart }) => `${robot}@${loadStart}`);

describe("baselines", () => {
  const plant = simplePlant({ speeds: [0.25, 1] });

  it("fifo takes the fastest docked robot and never waits for a better one", () => {
    expect(choices("fifo", { plant, orders: ordersAt(0, 60) })).toEqual(["R2@0", "R1@60"]);
  });

  it("fifo chooses only once the loading station is free, so a robot that comes home meanwhile counts", () => {
    const scenario = { plant: simplePlant({ speeds: [1, 0.5, 0.25] }), orders: ordersAt(0, 68, 68) };
    expect(choices("fifo", scenario)).toEqual(["R1@0", "R2@68", "R1@73"]);
  });

  it("nearest shares the work among robots that are equally near, and otherwise takes the nearer", () => {
    expect(choices("nearest", { plant, orders: ordersAt(0, 300, 600) })).toEqual(["R2@0", "R1@300", "R2@600"]);
    const apart = {
      ...plant,
      loadingStations: [
        { id: "L1", loadTime: 5 },
        { id: "L2", loadTime: 5 },
      ],
      robots: [
        { id: "R1", speed: 0.25 },
        { id: "R2", speed: 9, home: "L2" },
      ],
    };
    expect(choices("nearest", { plant: apart, orders: ordersAt(0, 300) })).toEqual(["R1@0", "R1@300"]);
  });

  it("earliest-finish waits for a fast robot that is nearly back", () => {
    expect(choices("earliest-finish", { plant, orders: ordersAt(0, 60) })).toEqual(["R2@0", "R2@70"]);
  });

  it("earliest-finish expects a blocked robot later and later, and gives its work to another", () => {
    const faults = [{ kind: "stop", robot: "R2", from: 65, until: 5000 }];
    const [, second] = simulate({ plant, orders: ordersAt(0, 60), faults }, { policy: "earliest-finish" }).trips;
    expect(second.robot).toBe("R1");
    expect(second.loadStart).toBeLessThan(200);
  });
});

it.each(["adaptive", "fifo", "nearest", "earliest-finish"])(
  "under %s, a backlog at one loading station hides no order at another",
  (policy) => {
    const loadingStations = [
      { id: "L1", loadTime: 60 },
      { id: "L2", loadTime: 5 },
    ];
    const robots = ["L1", "L1", "L1", "L2"].map((home, index) => ({ id: `R${index + 1}`, speed: 1, home }));
    const orders = [...ordersAt(...Array(40).fill(0)), { at: 1, station: "S1", from: "L2" }];
    const { trips } = simulate({ plant: simplePlant({ loadingStations, robots }), orders }, { policy });
    expect(trips.at(-1).loadStart).toBeLessThan(200);
  },
);

describe("the paper's policies", () => {
  it.each(["paper-fifo", "hungarian", "mpc-tree", "ft-tree"])(
    "%s holds the whole line for an overdue robot",
    (policy) => {
      const faults = [{ kind: "stop", robot: "R1", from: 50, until: 1050 }];
      const [, second, third] = choices(policy, {
        plant: simplePlant({ speeds: [1, 0.5] }),
        orders: ordersAt(0, 80, 81),
        faults,
      });
      expect(second === "R1@1070" || third === "R1@1070").toBe(true);
      expect(Number(third.split("@")[1])).toBeGreaterThanOrEqual(1070);
    },
  );

  it("mpc-tree with foresight over all orders drives the optimal plan, and with a horizon of 1 a worse one", () => {
    const orders = { generate: "periodic", count: 8, interval: 35, jitter: 5 };
    const scenario = { plant: paperPlant, orders, stationOrder: "dispatch", foresight: true };
    const best = plan(scenario).cost;
    expect(simulate(scenario, { policy: "mpc-tree", horizon: 8 }).j2).toBeCloseTo(best, 6);
    expect(simulate(scenario, { policy: "mpc-tree", horizon: 1 }).j2).toBeGreaterThan(best + 1);
  });

  it("hungarian without foresight matches a lone order against the whole fleet", () => {
    expect(choices("hungarian", { plant: simplePlant({ speeds: [0.5, 1] }), orders: ordersAt(0) })).toEqual(["R2@0"]);
  });

  it("ft-tree leaves a robot that has become slow, and mpc-tree does not", () => {
    const faults = [{ kind: "slowdown", robot: "R1", factor: 0.25 }];
    const scenario = { plant: simplePlant({ speeds: [1, 0.75] }), orders: ordersAt(0, 400), faults };
    expect(choices("ft-tree", scenario)).toEqual(["R1@0", "R2@400"]);
    expect(choices("mpc-tree", scenario)).toEqual(["R1@0", "R1@400"]);
  });

  it("the delay follows equation 17, and settles at two thirds of the true one", () => {
    const delayAfter = (count, alpha) => {
      const faults = [{ kind: "slowdown", robot: "R1", factor: 0.5 }];
      const scenario = { plant: simplePlant(), orders: { generate: "periodic", count, interval: 200 }, faults };
      return simulate(scenario, { policy: "ft-tree", alpha }).estimates.delays[0][0];
    };
    expect(delayAfter(1)).toBeCloseTo(0.3 * 60);
    expect(delayAfter(2)).toBeCloseTo(0.7 * 18 + 0.3 * (60 - 36));
    expect(delayAfter(1, 0.9)).toBeCloseTo(6);
    expect(delayAfter(40)).toBeCloseTo(20);
  });
});

describe("a user's own policy", () => {
  const scenario = { plant: simplePlant({ speeds: [1, 0.5] }), orders: ordersAt(0) };
  const own = (decide) => ({ policy: { name: "mine", decide } });

  it("runs in place of ours", () => {
    const lastRobot = ({ robots, queue }) => ({
      assignments: [{ order: queue.first(1)[0].id, robot: robots.findLast(isIdle).id }],
    });
    expect(simulate(scenario, own(lastRobot))).toMatchObject({
      policy: "mine",
      trips: [{ robot: "R2", delivered: 70 }],
    });
  });

  it.each([
    ["never assigns", () => ({ assignments: [] }), /stalled: order "O1" is waiting for the policy mine/],
    ["only asks to be woken", ({ now }) => ({ assignments: [], wakeAt: now + 1 }), /stalled/],
    ["names no robot of the plant", () => ({ assignments: [{ order: "O1", robot: "R9" }] }), /mine gave "O1" to "R9"/],
    [
      "assigns an order twice",
      () => ({ assignments: ["R1", "R2"].map((robot) => ({ order: "O1", robot })) }),
      /not in the queue/,
    ],
  ])("is named in an error when it %s", (_what, decide, message) => {
    expect(() => simulate(scenario, own(decide))).toThrow(message);
  });
});
