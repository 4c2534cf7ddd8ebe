import { describe, expect, it } from "vitest";
import { Forecast } from "../../src/estimation/forecast.ts";
import { learnedView } from "../../src/estimation/learned-view.ts";
import { simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { aisle } from "../helpers/scenarios.ts";

const fleetOf = (speeds) => speeds.map((speed, index) => ({ id: `R${index + 1}`, speed }));
/** "BA20" is an order from B to A, placed at 20 s. */
const ordersOf = (words) =>
  words.split(" ").map((word) => ({ from: word[0], station: word[1], at: Number(word.slice(2)) }));

// The last figure is what each case costs without the part that it names.
it.each([
  ["trusts far futures less", [0, 20, 20, 10], [2, 1], "BA20 BA40 DA60", 61.6],
  ["tries an order on another robot", [0, 120], [1, 2], "AB0 AB0 BA0 AB0", 363.5],
  ["tries an order at another place in the plan", [0, 120], [1, 2], "AB0 AB0 BA0 AB0", 299.6],
  [
    "of a large fleet tries the robots that can be at the pick first",
    [0, 120, 20],
    [0.5, 1, 1, 0.5, 0.5, 2, 1, 2, 2, 2, 1],
    "AC0 AB0 BA0 CA0 CB0",
    172.8,
  ],
  ["tries two orders in each other's places", [0, 30, 70], [0.5, 1], "AC20 BC50 BA90 AB140", 255.7],
  [
    "counts what a robot's time costs the orders that are left",
    [0, 80, 70, 50],
    [1],
    "DB0 DA0 AD20 CA20 CD40 DB60",
    594.4,
  ],
])("The search %s", (_, metres, speeds, orders, without) => {
  expect(simulate({ plant: aisle(metres, fleetOf(speeds)), orders: ordersOf(orders) }).rootJ2).toBeLessThan(
    without - 1,
  );
});

it("The futures keep the only robot that can carry what has been coming", () => {
  const plant = aisle(
    [0, 100],
    [
      { id: "any", speed: 1.1 },
      { id: "boxes", speed: 1, carries: ["box"] },
    ],
  );
  const round = (at) => ["box", "pallet"].map((load, later) => ({ at: at + later, from: "A", station: "B", load }));
  const { trips } = simulate({ plant, orders: Array.from({ length: 8 }, (_, index) => round(500 * index)).flat() });
  expect([trips[0].robot, trips.at(-2).robot]).toEqual(["any", "boxes"]);
});

describe("What is at stake", () => {
  const first = (orders, options) =>
    simulate({ plant: aisle([0, -100, 200]), orders }, options).trips.toSorted((a, b) => a.loadStart - b.loadStart)[0]
      .order;

  it.each(["j2", "j1"])("under %s, an urgent order goes before a nearer one at another station", (cost) => {
    const orders = (priority) => [
      { at: 0, from: "A", station: "B" },
      { at: 0, from: "C", station: "A", priority },
    ];
    expect([first(orders(0), { cost }), first(orders(9), { cost })]).toEqual(["O1", "O2"]);
  });

  it("a booking keeps its time, though a short order would cost less if it went first", () => {
    const orders = [
      { at: 0, from: "A", station: "C", notBefore: 30 },
      { at: 0, from: "A", station: "B" },
    ];
    expect(simulate({ plant: aisle([0, 20, 200]), orders }).trips[0].loadStart).toBe(30);
  });

  it("a robot leaves for a booking early enough for the noise in its times", () => {
    const scenario = { plant: aisle(), orders: [{ at: 0, from: "C", station: "A", notBefore: 999 }], travelNoise: 0.1 };
    const onTime = Array.from({ length: 40 }, (_, seed) => simulate(scenario, { seed }).trips[0].loadStart === 999);
    expect(onTime.filter(Boolean).length).toBeGreaterThan(34);
  });

  it("under j1, any number of short orders may pass a long one", () => {
    const orders = [
      { at: 0, from: "A", station: "C" },
      ...Array.from({ length: 60 }, (_, at) => ({ at, from: "A", station: "B" })),
    ];
    const passers = (cost) => {
      const [long, ...short] = simulate({ plant: aisle([0, 1, 900]), orders }, { cost }).trips;
      return short.filter(({ loadStart }) => loadStart < long.loadStart).length;
    };
    expect([passers("j2") <= 36, passers("j1")]).toEqual([true, 60]);
  });
});

describe("The forecast", () => {
  const AB = { from: "A", station: "B" };

  /** Of three equal robots at A, on learned times, after `prepare` has had its way with the plant. */
  function forecastAfter(prepare = () => {}, options = {}) {
    const running = rig(aisle([0, 100, 200], fleetOf([1, 1, 1])), options);
    prepare(running);
    const { robots, estimates } = running.loop.state;
    const view = learnedView(running.dispatcher.model, robots, estimates.speeds, running.clock.now);
    const forecast = new Forecast(view, [0, 1, 2]);
    const play = (robot, order) => {
      const errand = forecast.errand({ at: 0, ...order });
      const delivered = forecast.play(errand, errand.rides[robot]);
      return [forecast.loadStart, delivered];
    };
    return { play, view };
  }

  it("lets one robot load at a time", () => {
    const { play } = forecastAfter();
    expect([play(0, AB)[0], play(1, { from: "A", station: "C" })[0]]).toEqual([0, 5]);
  });

  it("has a robot wait to unload where another loads", () => {
    const { play } = forecastAfter();
    expect([play(0, { from: "B", station: "C", notBefore: 103 })[0], play(1, AB)[1]]).toEqual([103, 113]);
  });

  it("uses a gap before a trip that was played earlier", () => {
    const { play } = forecastAfter();
    expect([play(0, { ...AB, notBefore: 50 })[0], play(1, AB)[0]]).toEqual([50, 0]);
  });

  it("leaves a station to the trips that are under way", () => {
    expect(forecastAfter(({ place }) => place("1", AB)).play(1, AB)).toEqual([5, 115]);
  });

  it("knows that a robot with nothing to do will be on its way to park", () => {
    const loadStartAt = (at) => {
      const { play } = forecastAfter();
      play(0, AB);
      return play(0, { at, from: "B", station: "C" })[0] - at;
    };
    expect([110, 140, 900].map(loadStartAt)).toEqual([0, 30, 100]);
  });

  it("takes a robot that is long overdue to be slow, before its leg has ended", () => {
    const slowly = ({ place, runTo }) => [place("1", AB), runTo(305)];
    const { view } = forecastAfter(slowly, { faults: [{ kind: "slowdown", robot: "R1", factor: 0.1 }] });
    expect([view.paces[0] > 1.5, view.paces[1]]).toEqual([true, 1]);
  });
});

describe("The baseline `matching`", () => {
  const robots = [
    { id: "R1", speed: 1, home: "B" },
    { id: "R2", speed: 1, home: "D" },
  ];
  const carriers = (policy, metres, orders) =>
    simulate({ plant: aisle(metres, robots), orders: ordersOf(orders) }, { policy }).trips.map(({ robot }) => robot);

  it("pairs all orders at once, where taking them in turn would cross the robots", () => {
    const scenario = [[60, 40, 0, 100], "AD0 CB0"];
    expect([carriers("nearest", ...scenario), carriers("matching", ...scenario)]).toEqual([
      ["R1", "R2"],
      ["R2", "R1"],
    ]);
  });

  it("waits for a busy robot that will be near", () => {
    expect(carriers("matching", [0, 40, 60, 900], "BC0 CA1")).toEqual(["R1", "R1"]);
  });
});
