import { describe, expect, it } from "vitest";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { TimeAccount } from "../../src/dispatch/time-account/time-account.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { secondsByActivity, summed } from "../../src/model/time-use.ts";
import { parseScenario } from "../../src/simulation/scenario.ts";
import { runScenario } from "../../src/simulation/simulate.ts";
import { hallOf } from "../traffic/plants.ts";

/** Takes the account every `period` seconds, and adds the parts up. */
function accounted(scenario, options = {}, period = Infinity) {
  const account = new TimeAccount(modelOf(scenario.plant));
  const parts = [];
  let [start, end, taken] = [undefined, 0, 0];
  const result = runScenario(scenario, { moves: true, ...options }, (transition) => {
    end = transition.state.now;
    start ??= end;
    for (; taken + period <= end; taken += period) parts.push(...account.take(taken + period));
    account.observe(transition);
  });
  const entries = summed([...parts, ...account.take(end)]);
  const total = (kind) => sum(entries.filter((entry) => entry.kind === kind).map(({ seconds }) => seconds));
  return { ...result, entries, total, seconds: end - start, end };
}

const sum = (values) => values.reduce((all, value) => all + value, 0);

describe("the time account", () => {
  it("agrees with a schedule worked out by hand", () => {
    const plant = {
      loadingStations: [{ id: "L", loadTime: 5 }],
      stations: [{ id: "S", distance: { L: { out: 30, back: 40 } }, unloadTime: 20 }],
      robots: [{ id: "R", count: 2, speed: 1 }],
    };
    const orders = [0, 0].map((at) => ({ at, station: "S" }));
    const { entries } = accounted(parseScenario({ plant, orders }), { policy: "fifo" });
    const alike = { loaded: 30, empty: 40, handling: 25, charging: 0, stopped: 0 };
    expect(secondsByActivity(entries, "R1")).toEqual({ ...alike, waiting: 0, idle: 20 });
    expect(secondsByActivity(entries, "R2")).toEqual({ ...alike, waiting: 15, idle: 5 });
    expect(entries).toContainEqual({ kind: "station-wait", subject: "S", seconds: 15 });
    expect(entries).toContainEqual({ kind: "station-use", subject: "S", seconds: 40 });
  });

  it("counts a fault as stopped", () => {
    const plant = {
      loadingStations: [{ id: "L", loadTime: 5 }],
      stations: [{ id: "S", distance: 30, unloadTime: 5 }],
      robots: [{ id: "R", speed: 1 }],
    };
    const faults = [{ kind: "stop", robot: "R", from: 10, until: 110, reported: true }];
    const { entries } = accounted(parseScenario({ plant, orders: [{ at: 0, station: "S" }], faults }));
    expect(secondsByActivity(entries)).toMatchObject({ loaded: 30, empty: 30, stopped: 100, waiting: 0 });
  });

  it.each([
    ["follows it closely", 6],
    ["has yet to load", 22],
  ])("puts the wait of a robot that a broken one cuts off, and that %s, down to a lane there", (_, at) => {
    const nodes = Array.from({ length: 10 }, (_, index) => `n${index}`);
    const plant = hallOf({
      points: {
        ...Object.fromEntries(nodes.map((id, index) => [id, [4 * index, 0]])),
        p1: [-4, 0],
        p2: [0, -4],
        r: [18, 20],
      },
      ways: [`> ${nodes.join(" ")} r n0`, "p1 n0 p2"],
      stations: { A: "n1", B: "n9" },
      robots: { R1: "p1", R2: "p2" },
    });
    const faults = [{ kind: "stop", robot: "R1", from: 28, until: 600, reported: true }];
    const orders = [0, at].map((at, index) => ({ at, from: "A", station: "B", onlyRobot: `R${index + 1}` }));
    const { entries, total } = accounted(parseScenario({ plant, orders, faults }));
    const there = entries.filter(({ kind, subject }) => kind === "lane-wait" && /n[4-7]/.test(subject));
    // R1 stands between n5 and n6 for 572 s.
    expect(sum(there.map(({ seconds }) => seconds))).toBeGreaterThan(550);
    expect(total("lane-wait") + total("station-wait")).toBeGreaterThan(total("waiting") - 5);
  });

  it.each(["single-lane", "charging"])("agrees with the plant's own moves and charges in %s", async (name) => {
    const given = await readScenario(`examples/${name}.yaml`);
    const scenario = { ...given, orders: { ...given.orders, count: 40 }, faults: [] };
    const { entries, total, moves, charges, seconds, end } = accounted(scenario);
    for (const { id } of scenario.plant.robots)
      expect(sum(Object.values(secondsByActivity(entries, id)))).toBeCloseTo(seconds, 6);
    // A robot may be part of the way along an edge when the run ends.
    const driven = sum(moves.map((move) => move.end - move.start));
    expect(total("loaded") + total("empty")).toBeGreaterThan(driven - 1e-6);
    expect(total("loaded") + total("empty")).toBeLessThan(1.01 * driven);
    expect(total("station-use")).toBeCloseTo(total("handling"), 6);
    expect(total("lane-wait") + total("station-wait")).toBeGreaterThan(0.98 * total("waiting") - 1e-6);
    const onChargers = sum(charges.map((charge) => Math.min(end, charge.end) - charge.start));
    expect(total("charger-use")).toBeLessThan(onChargers + 1e-6);
    expect(total(name === "charging" ? "charger-use" : "lane-wait")).toBeGreaterThan(0);

    const inParts = accounted(scenario, {}, 77).entries;
    expect(inParts).toHaveLength(entries.length);
    for (const entry of entries)
      expect(inParts).toContainEqual({ ...entry, seconds: expect.closeTo(entry.seconds, 6) });
  });
});
