import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { heatOf, heatStepOf } from "../../web/hall/heat-scale.ts";
import { layOut } from "../../web/hall/label-layout.ts";

const canvas = { left: 0, top: 0, right: 400, bottom: 300 };
const square = (x, y, reach = 10) => ({ left: x - reach, top: y - reach, right: x + reach, bottom: y + reach });
const wish = (rank, around, outward = { x: 0, y: -1 }) => ({ rank, around, outward, width: 50, height: 15 });
const shared = (first, second) =>
  Math.max(0, Math.min(first.right, second.right) - Math.max(first.left, second.left)) *
  Math.max(0, Math.min(first.bottom, second.bottom) - Math.max(first.top, second.top));

function laidOut(wishes, more = {}) {
  const boxesOf = (isPlace) => wishes.filter(({ rank }) => (rank === "place") === isPlace).map(({ around }) => around);
  return layOut(wishes, {
    canvas,
    places: boxesOf(true),
    robots: boxesOf(false),
    budget: Infinity,
    isClose: false,
    ...more,
  });
}

describe("labels over the hall", () => {
  it("stay on the canvas, and cover neither each other nor a station, and an alarm always shows", () => {
    const spot = fc.tuple(fc.integer({ min: 0, max: 400 }), fc.integer({ min: 0, max: 300 }));
    const anyWish = fc
      .tuple(fc.constantFrom("place", "robot", "noted"), spot)
      .map(([rank, [x, y]]) => wish(rank, square(x, y)));
    fc.assert(
      fc.property(fc.array(anyWish, { maxLength: 60, size: "max" }), spot, (wishes, [x, y]) => {
        const [alarm, ...others] = laidOut([...wishes, wish("urgent", square(x, y))]);
        expect(alarm.rank).toBe("urgent");
        const stations = wishes.filter(({ rank }) => rank === "place").map(({ around }) => around);
        for (const [index, { box }] of others.entries()) {
          expect(shared(box, canvas)).toBe(50 * 15);
          const covered = [alarm.box, ...others.slice(0, index).map((other) => other.box), ...stations];
          expect(covered.filter((other) => shared(box, other) > 0)).toEqual([]);
        }
      }),
    );
  });

  it("put a station's name on the side that faces away from its lane, wherever robots are", () => {
    const station = wish("place", square(200, 150), { x: 0, y: 1 });
    const [alone] = laidOut([station]);
    expect(alone.box.top).toBeGreaterThanOrEqual(160);
    expect(laidOut([wish("robot", square(200, 172)), station])[0].box).toEqual(alone.box);
  });

  it("leave out robots first, and then stations, where the hall is small on the screen", () => {
    const wishes = ["robot", "place", "place", "flagged"].map((rank, index) =>
      wish(rank, square(50 + 90 * index, 150)),
    );
    const ranksWith = (labels) => laidOut(wishes, { budget: labels * 50 * 15 }).map(({ rank }) => rank);
    expect([3, 2, 0].map(ranksWith)).toEqual([
      ["flagged", "place", "place", "robot"],
      ["flagged", "place", "place"],
      ["flagged"],
    ]);
  });
});

it("the colours of waiting have round steps, and the longest wait has one of them", () => {
  const stepFor = (lane, station) => heatStepOf({ lanes: [{ seconds: lane }], stations: [{ seconds: station }] });
  expect([stepFor(0.3, 0), stepFor(17, 3), stepFor(17, 240), stepFor(30_000, 0)]).toEqual([1, 5, 60, 14_400]);
  expect([0.1, 60, 61, 240].map((seconds) => heatOf(seconds, 60).at(-1))).toEqual(["1", "1", "2", "4"]);
  expect(heatStepOf({ lanes: [], stations: [] })).toBeUndefined();
});
