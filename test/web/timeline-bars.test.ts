import { describe, expect, it } from "vitest";
import { barsOf } from "../../web/charts/timeline-bars.ts";

const trip = (order, sent, loadStart, returned) => ({ order, robot: "R1", sent, loadStart, delivered: 0, returned });

describe("the bars of the timeline", () => {
  it("begin when the robot is sent, and include trips without a delivery", () => {
    const finished = [trip("old", undefined, 10, 20), trip("A", 20, 30, 50)];
    const aborted = [{ order: "B", robot: "R1", sent: 50, returned: 70 }];
    const running = [{ ...trip("C", 70, 80, 110), stage: "dropped" }];
    const schedule = { now: 100, running, planned: [trip("B", 110, 120, 150)] };
    const bars = barsOf({ schedule, status: { estimates: { findings: [] } } }, ["R1"], { finished, aborted }, -100);
    expect(bars.map(({ order, sent, returned, load }) => [order, sent, load?.loadStart, returned])).toEqual([
      ["old", -90, -90, -80],
      ["A", -80, -70, -50],
      ["B", 10, 20, 50],
      ["B", -50, undefined, -30],
      ["C", -30, undefined, 10],
    ]);
  });
});
