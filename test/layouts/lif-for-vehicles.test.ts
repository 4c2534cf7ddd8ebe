import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { refusal, save } from "../files/scratch.ts";
import { distancesIn, imported, offering, triangle, withAll } from "./sites.ts";

const action = (actionType, parameters, more = {}) => ({
  actionType,
  actionParameters: Object.entries(parameters).map(([key, value]) => ({ key, value })),
  ...more,
});
const idsOf = (entries) => entries.map(({ id }) => id);

/** The triangle, with these properties on its edge of 3 m from In to Out. */
function withEdge(properties) {
  const layout = triangle();
  layout.edges[0].vehicleTypeEdgeProperties = [properties];
  return layout;
}

describe("a LIF station", () => {
  it("keeps its height and its actions' parameters, each shelf its own", async () => {
    const layout = offering(triangle({ In: "A", Low: "B", High: "B" }), {
      A: [action("pick", { height: "0.4", loadType: "007" }), "drop"],
      B: [action("drop", { height: "1", side: "left" }), "pick"],
    });
    for (const [index, height] of ["0.0", "0.0", 2.5].entries()) layout.stations[index].stationHeight = height;
    const { plant, yaml } = await withAll(layout);
    expect(plant.stations.map(({ vda5050 }) => vda5050)).toEqual([
      { pickParameters: { height: 0.4, loadType: "007" }, dropParameters: { height: 0 } },
      { pickParameters: { height: 0 }, dropParameters: { height: 0, side: "left" } },
      { pickParameters: { height: 2.5 }, dropParameters: { height: 2.5, side: "left" } },
    ]);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
    expect((await imported(layout)).plant.loadingStations[0].vda5050).toEqual({
      pickParameters: { height: 0.4, loadType: "007" },
    });
  });

  it("keeps only the parameters that its vehicle types agree on, unless one is chosen", async () => {
    const layout = triangle();
    layout.nodes[1].vehicleTypeNodeProperties = ["fork", "deck"].map((vehicleTypeId) => ({
      vehicleTypeId,
      actions: [action("drop", { lhd: vehicleTypeId, side: "left" })],
    }));
    const mixed = await imported(layout);
    expect(mixed.plant.stations[0].vda5050).toEqual({ dropParameters: { side: "left" } });
    expect(mixed.warnings.join()).toMatch(/parameters that differ .*: "Out"/);
    expect((await imported(layout, { vehicleType: "deck" })).plant.stations[0].vda5050.dropParameters.lhd).toBe("deck");
  });

  it("is named where only some vehicle types may use it", async () => {
    const layout = triangle();
    layout.nodes[1].vehicleTypeNodeProperties = [
      { vehicleTypeId: "fork", actions: [action("drop", {})] },
      { vehicleTypeId: "tug" },
    ];
    expect((await withAll(layout)).warnings[0]).toMatch(/lets only some: "B"/);
  });

  it("is served on the node that offers the action, and becomes two where those differ", async () => {
    const layout = offering(triangle({ In: "C A", Out: "B" }), { C: ["drop"], A: ["pick"] });
    expect((await imported(layout)).plant.loadingStations[0].node).toBe("A");
    const { plant, warnings } = await withAll(layout);
    expect(plant.stations).toMatchObject([{ id: "In", node: "C" }, { id: "In (pick)", node: "A" }, { id: "Out" }]);
    expect(warnings.join()).toContain('become two: "In"');
  });

  describe("that only picks or only drops", () => {
    const layout = () =>
      offering(triangle({ In: "A", Out: "B", Spring: "C" }), { A: ["pick"], B: ["drop"], C: ["pick"] });

    it("does both under --all-stations, with a warning", async () => {
      const { plant, warnings } = await withAll(layout());
      expect(plant.stations).toMatchObject(Array(3).fill({ loadTime: 5, unloadTime: 5 }));
      expect(warnings.join("\n")).toMatch(/no pick .*: "Out"\n.*no drop .*: "In", "Spring"/);
    });

    it("keeps to that under --keep-roles", async () => {
      const { plant, yaml } = await withAll(layout(), { keepRoles: true });
      expect(idsOf(plant.loadingStations)).toEqual(["In", "Spring"]);
      expect(plant.stations).toEqual([{ id: "Out", node: "B", unloadTime: 5 }]);
      expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
      expect(simulate({ plant, orders: [{ at: 0, from: "Spring", station: "Out" }] }).trips).toHaveLength(1);
      expect(idsOf((await imported(layout(), { keepRoles: true })).plant.stations)).toEqual(["Out"]);
      const onlyPicks = offering(triangle(), { A: ["pick"], B: ["pick"] });
      expect(await refusal(withAll(onlyPicks, { keepRoles: true }))).toContain("offers drop at no station");
    });
  });
});

describe("a LIF trajectory", () => {
  const points = (...list) => list.map(([x, y, weight]) => ({ x, y, weight }));
  const corner = Math.SQRT1_2;
  const halfCircle = {
    degree: 2,
    knotVector: [0, 0, 0, 1, 1, 2, 2, 2],
    controlPoints: points([0, 0], [0, -1.5, corner], [1.5, -1.5], [3, -1.5, corner], [3, 0]),
  };

  it.each([
    ["a half circle", halfCircle, 1.5 * Math.PI],
    [
      "one drawn from the other end",
      { ...halfCircle, controlPoints: halfCircle.controlPoints.toReversed() },
      1.5 * Math.PI,
    ],
    ["a line with a corner", { knotVector: [0, 0, 0.5, 1, 1], controlPoints: points([0, 0], [0, -4], [3, 0]) }, 9],
    // The parabola y = x (3 - x) / 3, whose length is 1.5 (√2 + arsinh 1).
    [
      "a parabola",
      { degree: 2, knotVector: [0, 0, 0, 1, 1, 1], controlPoints: points([0, 0], [1.5, 1.5], [3, 0]) },
      1.5 * (Math.SQRT2 + Math.asinh(1)),
    ],
  ])("is measured along %s", async (_, trajectory, metres) => {
    const draft = await imported(withEdge({ trajectory }));
    expect(distancesIn(draft).Out[0]).toBeCloseTo(metres, 2.7);
    const kept = draft.plant.layout.edges[0].trajectory;
    expect([kept.controlPoints[0].x, kept.knotVector[0], kept.knotVector.at(-1)]).toEqual([0, 0, 1]);
    expect(await readPlant(save("plant.yaml", draft.yaml))).toEqual(parsePlant(draft.plant));
  });

  it.each([
    [{ ...halfCircle, knotVector: [0, 1] }, "do not fit together"],
    [{ ...halfCircle, knotVector: Array(8).fill(0) }, "do not fit together"],
    [{ knotVector: [0, 0, 1, 1], controlPoints: points([0, 0, 0], [3, 0]) }, "do not fit together"],
    [{ knotVector: [0, 0, 1, 1], controlPoints: points([7, 0], [9, 0]) }, "do not join their edge's nodes"],
  ])("is dropped where it is no way between the nodes (%#)", async (trajectory, flaw) => {
    const { plant, warnings } = await imported(withEdge({ trajectory }));
    expect(plant.layout.edges[0]).toEqual({ id: "A>B", from: "A", to: "B" });
    expect(warnings[0]).toContain(flaw);
  });

  it("is named where traffic control takes it for straight", async () => {
    expect((await withAll(withEdge({ trajectory: halfCircle }))).warnings[0]).toMatch(/beside these curves: "A>B"/);
  });
});

describe("a LIF file's rules for vehicles", () => {
  it("are kept, with the required actions", async () => {
    const beep = action("beep", { seconds: "2" }, { requirementType: "REQUIRED", blockingType: "SOFT" });
    const rules = { maxRotationSpeed: 0.5, minHeight: 0.1, maxHeight: 2 };
    const layout = offering(withEdge({ ...rules, actions: [beep] }), {
      C: [beep],
      B: [{ actionType: "drop", requirementType: "REQUIRED" }],
    });
    const { plant, warnings } = await imported(layout);
    const actions = [{ actionType: "beep", blockingType: "SOFT", actionParameters: [{ key: "seconds", value: "2" }] }];
    expect(plant.layout.edges[0]).toMatchObject({ ...rules, actions });
    expect(plant.layout.nodes.map((node) => node.actions)).toEqual([undefined, undefined, actions]);
    expect(warnings).toEqual([expect.stringContaining("no parking place")]);
  });

  it.each([
    [{ actions: [{ actionType: "beep", requirementType: "OPTIONAL" }] }, /are not sent: "beep on A>B"/],
    [{ loadRestriction: { loaded: false, unloaded: true } }, /opened to both: "A>B"/],
    [{ loadRestriction: { loaded: true, unloaded: true, loadSetNames: ["box"] } }, /load sets .*"A>B"/],
    [{ rotationAtEndNodeAllowed: "CW" }, /turning .*"A>B"/],
    [{ reentryAllowed: false }, /reentryAllowed.*"A>B"/],
    [{ maxHeight: "tall", corridor: { left: 1 }, edgeName: "x", spare: null }, /are dropped: "maxHeight", "corridor"$/],
  ])("are named where they are dropped (%#)", async (properties, warning) => {
    expect((await imported(withEdge(properties))).warnings[0]).toMatch(warning);
  });
});
