import { describe, expect, it } from "vitest";
import { barsOf, chargeBarsOf, tipOf, tipOfCharge } from "../../web/charts/timeline-bars.ts";

const trip = (order, sent, loadStart, returned) => ({ order, robot: "R1", sent, loadStart, delivered: 0, returned });

describe("the bars of the timeline", () => {
  it("begin when the robot is sent, and include trips without a delivery", () => {
    const finished = [trip("old", undefined, 10, 20), trip("A", 20, 30, 50)];
    const aborted = [{ order: "B", robot: "R1", sent: 50, returned: 70 }];
    const running = [{ ...trip("C", 70, 80, 110), stage: "dropped" }];
    const orders = [{ id: "B", robot: "R1", alarm: "A1" }];
    const schedule = { now: 100, running, orders, planned: [trip("B", 110, 120, 150)] };
    const present = { schedule, status: { estimates: { findings: [] } }, alarms: [] };
    const bars = barsOf(present, ["R1"], { finished, aborted }, -100);
    expect(bars.filter(({ load }) => load?.isHeldUp)).toMatchObject([{ order: "B" }]);
    expect(bars.map(({ order, sent, returned, load }) => [order, sent, load?.loadStart, returned])).toEqual([
      ["old", -90, -90, -80],
      ["A", -80, -70, -50],
      ["B", 10, 20, 50],
      ["B", -50, undefined, -30],
      ["C", -30, undefined, 10],
    ]);
  });

  it("give no time to come for an order that has no expected delivery", () => {
    const running = ["broken", "well"].map((order) => ({ ...trip(order, 70, 80, 130), delivered: 119 }));
    const schedule = { now: 100, running, orders: [{ id: "broken" }, { id: "well", eta: 119 }], planned: [] };
    const present = { schedule, status: { estimates: { findings: [] } }, alarms: [] };
    const bars = barsOf(present, ["R1"], { finished: [], aborted: [] }, -100);
    expect(bars.map((bar) => tipOf(bar, false).slice(3))).toEqual([
      ["Loading 20 s ago", "Delivery not known"],
      ["Loading 20 s ago", "Delivery in 19 s", "Whole trip 60 s"],
    ]);
  });

  it("show a charge until the robot is full or is planned to leave, and once though it is in both lists", () => {
    const open = (robot, start) => ({ robot, charger: "C1", start, from: 20, fullAt: 400 });
    const charging = [open("R1", 70), open("R2", 80), open("R3", 40), open("unseen", 0)];
    const schedule = { now: 100, charging, running: [], planned: [trip("A", 130, 140, 170)] };
    const finished = [{ robot: "R3", charger: "C1", start: 40, end: 99, from: 20, to: 31.6 }];
    const bars = chargeBarsOf({ schedule }, ["R1", "R2", "R3"], finished);
    expect(bars.map(({ row, start, end }) => [row, start, end])).toEqual([
      [2, -60, -1],
      [0, -30, 30],
      [1, -20, 300],
    ]);
    expect(bars.slice(0, 2).map(tipOfCharge)).toEqual([
      ["R3 charging at C1", "Began 60 s ago, at 20%", "Ended after 59 s, at 32%"],
      ["R1 charging at C1", "Began 30 s ago, at 20%", "Expected to end in 30 s"],
    ]);
  });
});
