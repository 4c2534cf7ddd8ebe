import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rig } from "../helpers/rig.ts";
import { plantWith } from "./plant.ts";

function box() {
  const plant = rig(plantWith());
  let events = 0;
  const hear = (datapoint, value, stamp, origin = "event") =>
    plant.send({
      type: "box-heard",
      box: "box1",
      reading: { datapoint, value, stamp, origin },
      orderId: `P${++events}`,
    });
  return {
    ...plant,
    hear,
    click: (button, stamp) => [true, false].map((pressed) => hear(`button${button}`, pressed, stamp))[0],
    onScreen: (button) => plant.send({ type: "button-pressed", box: "box1", button, orderId: `P${++events}` }),
    finish: () => plant.runTo(plant.clock.now + 1000),
    selected: () => plant.loop.state.callBoxes[0].selected,
    stations: () => [...plant.orders.values()].map(({ station }) => station),
  };
}

describe("button events", () => {
  it("count a held button once, from a box that reports releases", () => {
    const { hear, click, selected } = box();
    click(2, 1);
    for (const stamp of [2, 3, 4]) hear("button1", true, stamp);
    expect(selected()).toBe("S1");
  });

  it("count each later stamp from a box that reports none, but no repeat, replay or state that is read", () => {
    const { hear, onScreen, finish, stations, selected } = box();
    for (const button of ["button1", "button2"]) hear(button, false, 0, "lookup");
    const presses = [1, 1, 1, 2, 1, 2].map((button, index) => [`button${button}`, true, index + 1]);
    for (const press of presses) {
      hear(...press);
      hear(...press);
      finish();
    }
    onScreen(1);
    for (const press of presses) hear(...press);
    hear("button2", true, undefined);
    hear("button2", true, 99, "lookup");
    expect([stations(), selected()]).toEqual([["S3", "S1"], "S1"]);
  });

  it.each([5000, 5001])("count quick presses that share the stamp %i, but not their replay", (stamp) => {
    const { click, finish, stations, selected } = box();
    for (let round = 0; round < 2; round++) {
      for (const button of [1, 1, 1, 2]) click(button, stamp);
      finish();
    }
    expect([stations(), selected()]).toEqual([["S3"], undefined]);
  });

  it("work with no stamps at all", () => {
    const { click, finish, stations } = box();
    for (let round = 0; round < 2; round++) {
      for (const button of [1, 2]) click(button, undefined);
      finish();
    }
    expect(stations()).toEqual(["S1", "S1"]);
  });

  it("count again once the device's clock is known to have been set back", () => {
    const { click, send, selected } = box();
    click(1, 3_600_001);
    click(1, 1);
    expect(selected()).toBe("S1");
    send({ type: "box-clock-set-back", box: "box1" });
    click(1, 2);
    expect(selected()).toBe("S2");
  });
});

describe("colour events", () => {
  it("order for button 2's station, whichever station's colour button 1 takes", () => {
    const { hear, stations } = box();
    hear("button2Color", "purple", 1);
    hear("button1Color", "red", 2);
    expect(stations()).toEqual(["S5"]);
  });

  it("order for the last of several selections that share a stamp", () => {
    const { hear, stations } = box();
    for (const colour of ["red", "blue"]) hear("button2Color", colour, 1);
    hear("button1Color", "blue", 1);
    expect(stations()).toEqual(["S2"]);
  });

  it.each([5000, 5001])("keep a selection made on screen when an earlier one, stamped %i, is repeated", (stamp) => {
    const { hear, onScreen, selected } = box();
    hear("button2Color", "red", stamp);
    onScreen(1);
    hear("button2Color", "blue", undefined, "echo");
    hear("button2Color", "red", stamp);
    expect(selected()).toBe("S2");
  });

  it.each([
    ["no selection", "white", ["red"]],
    ["a selection that is no station", "turquoise", ["red"]],
    ["a colour that is no station's", "red", ["black"]],
    ["a change that does not start from white", "red", ["black", "red"]],
  ])("place nothing for %s", (_, selection, colours) => {
    const { hear, stations } = box();
    hear("button2Color", selection, 1);
    for (const [index, colour] of colours.entries()) hear("button1Color", colour, 2 + index);
    expect(stations()).toEqual([]);
  });

  it("place nothing when the selection changed after a press that was missed", () => {
    const { hear, stations } = box();
    for (const lamp of ["button1Color", "button2Color"]) hear(lamp, "white", 1, "lookup");
    hear("button2Color", "blue", 9, "lookup");
    hear("button1Color", "red", 5, "lookup");
    expect(stations()).toEqual([]);
  });

  it("never take the green of an earlier order for a press, even with no word of its echo", () => {
    const { hear, onScreen, finish, stations } = box();
    hear("button1Color", "white", 1, "lookup");
    for (const button of [1, 2]) onScreen(button);
    finish();
    onScreen(1);
    hear("button1Color", "green", 2, "lookup");
    expect(stations()).toEqual(["S1"]);
  });
});

it.each(["buttons", "colours"])("one press is one order, whatever %s are replayed in between", (kind) => {
  const colours = ["red", "blue", "green", "yellow", "purple"];
  const rounds = fc.array(fc.record({ station: fc.nat(4), replays: fc.array(fc.nat(), { maxLength: 20 }) }), {
    maxLength: 6,
  });
  fc.assert(
    fc.property(rounds, (presses) => {
      const { hear, onScreen, finish, stations, selected } = box();
      const past = [];
      const live = (datapoint, value, origin) => {
        past.push([datapoint, value, past.length + 1]);
        hear(...past.at(-1), origin);
      };
      for (const { station, replays } of presses) {
        while (selected() !== `S${station + 1}`) {
          if (kind === "colours") live("button2Color", colours[station]);
          else for (const pressed of [true, false]) live("button1", pressed);
        }
        if (kind === "colours") live("button1Color", colours[station]);
        else for (const pressed of [true, false]) live("button2", pressed);
        if (kind === "colours") live("button1Color", "green", "echo");
        finish();
        if (kind === "colours") for (const lamp of ["button1Color", "button2Color"]) live(lamp, "white", "echo");
        onScreen(1);
        for (const index of replays) hear(...past[index % past.length]);
        expect(selected()).toBe("S1");
      }
      expect(stations()).toEqual(presses.map(({ station }) => `S${station + 1}`));
    }),
  );
});
