import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { save } from "../files/scratch.ts";
import { bothWays, corridor, imported, lifLayout, offering, parkingIn, withAll, withBatteries } from "./sites.ts";

const SPURS = { P: [0, 4], Q: [10, 4], R: [20, 4], S: [10, -4] };
const withSpurs = (stations) => corridor(SPURS, "A-P B-Q C-R B-S", stations);
const idsOf = (entries) => entries.map(({ id }) => id);

describe("a charger", () => {
  it("is told in LIF by its action, with or without a station, and whatever the names say", async () => {
    const layout = offering(withSpurs({ "Bay 7": "P Q", "Charge prep": "R" }), {
      Q: ["startCharging", "stopCharging"],
      R: ["pick", "drop"],
      S: ["startCharging"],
    });
    const { plant, yaml } = await imported(layout);
    expect(plant.chargers).toEqual([
      { id: "Bay 7", node: "Q" },
      { id: "S", node: "S" },
    ]);
    expect(idsOf(plant.stations)).toEqual(["Out", "Charge prep"]);
    expect(yaml).toMatch(/^# .*battery: \{ range/m);
    expect(plant.robots.some(({ battery }) => battery)).toBe(false);
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
  });

  it("stays a station too where loads are handled", async () => {
    const { plant } = await withAll(offering(withSpurs(), { C: ["drop", "pick", "startCharging"] }));
    expect(idsOf(plant.stations)).toEqual(["In", "Out"]);
    expect(plant.chargers).toEqual([{ id: "Out", node: "C" }]);
  });

  it.each([
    ["CHARGE", "", ["Bay"]],
    ["Tanken", '<vehicle name="V"><property name="vda5050:rechargeOperation" value="Tanken"/></vehicle>', ["Bay"]],
    ["Discharge", "", []],
  ])("is told in openTCS by its type's operation %s", async (operation, more, chargers) => {
    const { plant } = await imported(`<model>
      ${["A", "B", "C"].map((name, x) => `<point name="${name}" positionX="${x}000" positionY="0"/>`).join("")}
      <path name="1" sourcePoint="A" destinationPoint="B" maxReverseVelocity="1"/>
      <path name="2" sourcePoint="B" destinationPoint="C" maxReverseVelocity="1"/>
      <locationType name="T"><allowedOperation name="${operation}"/></locationType>
      <location name="In"><link point="A"/></location><location name="Out"><link point="B"/></location>
      <location name="Bay" type="T"><link point="C"/></location>${more}</model>`);
    expect(idsOf(plant.chargers ?? [])).toEqual(chargers);
  });

  it("is named and left out if it is cut off, or on another's node", async () => {
    const layout = withSpurs({ "Charger 1": "Q", "Charger 2": "Q", "Charger 3": "S" });
    layout.edges = layout.edges.filter(({ edgeId }) => edgeId !== "S>B");
    const { plant, warnings } = await withAll(layout);
    expect(idsOf(plant.chargers)).toEqual(["Charger 1"]);
    expect(warnings).toContain('charger "Charger 2" shares its node with another; it is left out');
    expect(warnings).toContain('charger "Charger 3" has no way back to "In"; it is left out');
  });
});

describe("under traffic control, robots", () => {
  it("park beside a shared charger, not on it", async () => {
    const draft = await withAll(withSpurs({ Charger: "P" }));
    expect(parkingIn(draft).sort()).toEqual(["Q", "R", "S"]);
    expect(modelOf(withBatteries(draft.plant)).charging.usable).toEqual([[0], [0], [0]]);
  });

  it("take a charger each where the layout has nothing else", async () => {
    const { P, Q, R } = SPURS;
    const draft = await withAll(
      corridor({ P, Q, R }, "A-P B-Q C-R", { "Charger 1": "P", "Charger 2": "Q", "Charger 3": "R" }),
    );
    expect(modelOf(withBatteries(draft.plant)).charging.usable).toEqual([[0], [1], [2]]);
  });

  it("of any imported grid can be given batteries", async () => {
    const cells = Array.from({ length: 16 }, (_, cell) => cell);
    const nodes = Object.fromEntries(cells.map((cell) => [`n${cell}`, [2 * (cell % 4), 2 * (cell >> 2)]]));
    const rungs = cells.filter((cell) => cell % 4 < 3 && cell > 3).map((cell) => `n${cell}-n${cell + 1}`);
    const comb = ["n0-n1 n1-n2 n2-n3", ...cells.slice(4).map((cell) => `n${cell - 4}-n${cell}`)];
    const places = fc.shuffledSubarray(cells, { minLength: 3, maxLength: 9 });
    const property = fc.asyncProperty(
      fc.subarray(rungs),
      places,
      fc.constantFrom(1, 2.5),
      async (more, at, clearance) => {
        const names = at.map((cell, index) => [
          ["In", "Out"][index] ?? `${index % 3 ? "Charger" : "Parking"} ${cell}`,
          `n${cell}`,
        ]);
        const { plant } = await withAll(
          lifLayout(nodes, bothWays([...comb, ...more].join(" ")), Object.fromEntries(names)),
          { clearance },
        );
        expect(modelOf(withBatteries(plant)).charging.usable.map(({ length }) => length)).not.toContain(0);
      },
    );
    await fc.assert(property, { numRuns: 150 });
  });
});
