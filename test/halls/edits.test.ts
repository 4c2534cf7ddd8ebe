import { describe, expect, it } from "vitest";
import { whyUnusable } from "../../src/model/robot.ts";
import { rig } from "../helpers/rig.ts";

/** A star of 30 m lanes, with a place or a parking place at the end of each. `closed` lanes take only forklifts. */
function star({ closed = [], tug = {}, robots = 2, ...more } = {}) {
  const ends = ["A", "B", "p1", "p2", "p3"];
  const edges = ends.flatMap((end) =>
    [
      [end, "hub"],
      ["hub", end],
    ].map(([from, to]) => ({ from, to, length: 30, ...(closed.includes(end) && { types: ["forklift"] }) })),
  );
  return {
    returnHome: false,
    stations: ["A", "B"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 })),
    robots: [
      { id: "T", speed: 2, parking: "p1", ...tug },
      { id: "F", speed: 1, parking: "p2", type: "forklift" },
    ].slice(0, robots),
    layout: { nodes: ["hub", ...ends].map((id, x) => ({ id, x, y: 0 })), edges },
    ...more,
  };
}

/** T is sent for a pallet from A to B. At this time the plant file is edited, and then all runs to its end. */
function editedAt(time, edit) {
  const running = rig(star());
  running.place("1", { from: "A", station: "B", load: "pallet" });
  running.runTo(time);
  running.restartWith(star(edit));
  running.runTo(2000);
  return { ...running, order: running.orders.get("1"), tug: running.robot("T") };
}

describe("After an edit of a hall", () => {
  it.each([
    ["the pick is closed to it", { closed: ["A"] }],
    ["the drop is closed to it", { closed: ["B"] }],
    ["it no longer takes that load", { tug: { carries: ["box"] } }],
  ])("a robot on its way to a pick hands the order on and stays usable, if %s", (_, edit) => {
    const { order, tug } = editedAt(3, edit);
    expect([order.status, order.robot, whyUnusable(tug), tug.spot?.node ?? "p1"]).toEqual([
      "delivered",
      "F",
      undefined,
      "p1",
    ]);
  });

  it("a load on board is delivered if it can be, and otherwise fails with the reason", () => {
    expect(editedAt(40, { tug: { carries: ["box"] } }).order).toMatchObject({ status: "delivered", robot: "T" });
    expect(editedAt(40, { closed: ["B"] }).order).toMatchObject({
      status: "failed",
      reason: expect.stringContaining("no edges open to T lead to B"),
    });
  });

  it("an order that no robot can carry any more fails", () => {
    expect(editedAt(3, { tug: { carries: ["box"] }, robots: 1 }).order.status).toBe("failed");
  });

  it.each([
    ["robots must go home from now on", 40, { returnHome: true }, "p1"],
    ["its parking place has moved", 500, { tug: { parking: "p3" } }, "p3"],
  ])("a robot ends up on its parking place, if %s", (_, time, edit, node) => {
    expect(editedAt(time, edit).tug).toMatchObject({ spot: { node }, drive: undefined });
  });
});
