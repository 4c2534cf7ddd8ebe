import { describe, expect, it } from "vitest";
import { learnedMapOf } from "../../web/data/learned-map.ts";

const named = (...ids) => ids.map((id) => ({ id }));
const plant = { robots: named("R1", "R2", "R3"), stations: named("S1", "S2"), typicalTrip: 70 };
const factor = (id, value, seenAt, expected = value) => ({ id, factor: value, expected, seenAt, legs: seenAt ? 2 : 0 });
const estimates = {
  robots: [factor("R1", 2, 200, 1.5), factor("R2", 1, 100), factor("R3", 1, 0)],
  routes: [factor("S1", 1, 200), factor("S2", 1, 0)],
  delays: [{ robot: "R1", station: "S1", seconds: 18 }],
  findings: [{ kind: "robot", robot: "R1" }],
};
const history = {
  changes: [
    { at: 100, robot: "R2", station: "S1", delayBefore: 0, delay: 0, robotFactor: 1, routeFactor: 1 },
    { at: 200, robot: "R1", station: "S1", delayBefore: 0, delay: 18, robotFactor: 2, routeFactor: 1 },
  ],
  measured: [
    { robot: "R2", station: "S1", since: 100 },
    { robot: "R1", station: "S1", since: 200 },
  ],
};

function labelsOf(shown, time) {
  const { rows, cells } = learnedMapOf(plant, shown, estimates, history, time);
  const textOf = ({ label, isNamed }) => (isNamed ? `[${label}]` : label);
  return rows.map((_, row) => cells.flatMap((cell) => (cell.row === row ? textOf(cell) : [])).join(" "));
}

describe("the heat map", () => {
  it("tells a delay of 0 from an unknown one, now and earlier", () => {
    expect(labelsOf("delays")).toEqual(["[+18] ?", "0 ?", "? ?"]);
    expect(labelsOf("delays", 200)).toEqual(["? ?", "0 ?", "? ?"]);
  });

  it("does the same for factors, and frames what the diagnosis names", () => {
    expect(labelsOf("factors")).toEqual(["0% ?", "[+100%] +100% ?", "0% 0% ?", "? ? ?"]);
    expect(labelsOf("factors", 200)).toEqual(["0% ?", "? ? ?", "0% 0% ?", "? ? ?"]);
  });

  it("gives the faded factor that is planned with, even for a route that the robot has not driven", () => {
    const tips = learnedMapOf(plant, "factors", estimates, history).cells.map(({ tip }) => tip.join("; "));
    expect(tips).toContainEqual(expect.stringMatching(/^R1 on any route; \+100% .*; Expected now: \+50%/));
    expect(tips).toContain("R1 to S2; Unknown: not measured; Expected from other trips: +50%");
  });

  it("of a large fleet keeps a robot that the diagnosis names", () => {
    const ids = Array.from({ length: 20 }, (_, index) => `R${index}`);
    const delays = ids.slice(0, 15).map((robot) => ({ robot, station: "S1", seconds: 9 }));
    const known = { ...estimates, delays, findings: [{ kind: "robot", robot: "R19" }] };
    expect(learnedMapOf({ ...plant, robots: named(...ids) }, "delays", known, history).rows).toContain("R19");
  });
});
