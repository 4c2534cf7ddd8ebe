import { describe, expect, it } from "vitest";
import { loop } from "./loop.ts";
import { workshop } from "./workshop.ts";

const withoutPaused = ({ paused: _, ...state }) => state;

function underWay(says = (state) => state) {
  const shop = workshop(loop());
  const { R1 } = shop.vehicles;
  R1.says = says;
  shop.place("A");
  shop.until(() => R1.state.agvPosition.x > 19);
  return { shop, R1, setPaused: (isPaused) => shop.send({ type: "pause-changed", robots: ["R1"], isPaused }) };
}

describe("A vehicle that is resumed while it is out of reach goes on once it is back,", () => {
  it.each([
    ["if it never says `paused`", withoutPaused, 5],
    ["if it was not heard to pause", undefined, 0],
    ["if both are so", withoutPaused, 0],
  ])("%s", (_, says, heardFor) => {
    const { shop, R1, setPaused } = underWay(says);
    R1.loses = () => heardFor === 0 && R1.state.paused;
    setPaused(true);
    shop.run(1 + heardFor);
    expect(R1.state.paused).toBe(true);
    R1.cutOff();
    setPaused(false);
    shop.run(20);
    R1.loses = () => false;
    shop.untilIs("A", "delivered");
    expect(shop.picks()).toBe(1);
  });
});

it("A vehicle that ignores instant actions works again after a pause", () => {
  const { shop, R1, setPaused } = underWay(withoutPaused);
  R1.loses = (topic) => topic === "instantActions";
  setPaused(true);
  shop.run(20);
  setPaused(false);
  shop.untilIs("A", "delivered");
  shop.run(20);
  expect(shop.whyNot("R1")).toBeUndefined();
});
