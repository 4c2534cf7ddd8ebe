import { describe, expect, it, vi } from "vitest";
import { DIALECTS, drain, ledOn, startBoth, startCloud, startDispatcher, until } from "./plant.ts";

describe.each(DIALECTS)("in the %s dialect", (dialect) => {
  it("orders for every station in turn, flashes green while locked, and resets to white", async () => {
    const { plant, box, order } = await startBoth(dialect);
    for (const station of [1, 2, 3, 3, 4, 5]) {
      order(box, station);
      await until(() => ledOn(box) === "flashing green");
      expect(plant.box()).toMatchObject({ locked: true, selected: `S${station}`, offline: false });
      await plant.finishTrips();
      await until(() => ledOn(box) === "white");
    }
    expect(plant.stations()).toEqual(["S1", "S2", "S3", "S3", "S4", "S5"]);
  });

  it("places nothing on white or on a locked box, and puts the LEDs back", async () => {
    const { plant, cloud, box, order } = await startBoth(dialect);
    box.confirm();
    order(box, 2);
    await until(() => ledOn(box) === "flashing green");
    const locked = box.view.leds;
    order(box, 2);
    await drain(plant, (text) => cloud.publish(box, text));
    await vi.waitFor(() => expect(box.view.leds).toEqual(locked), 60_000);
    expect(plant.stations()).toEqual(["S2"]);
  });

  it("keeps the screen and the physical box as one", async () => {
    const { plant, box } = await startBoth(dialect);
    await plant.pressOnScreen(1);
    await until(() => ledOn(box) === "red");
    box.select();
    await until(() => plant.box().colour === "blue" && ledOn(box) === "blue");
    await plant.pressOnScreen(1);
    await until(() => ledOn(box) === "green");
    box.confirm();
    await until(() => ledOn(box) === "flashing green");
    expect(await plant.pressOnScreen(2)).toMatch(/locked/);
    expect(plant.stations()).toEqual(["S3"]);
  });

  it("serves forty boxes at once, finding their URNs itself", async () => {
    const callBoxes = Array.from({ length: 40 }, (_, index) => ({ id: `b${index}`, kisme: { assetId: index } }));
    const { plant, cloud, order } = await startBoth(dialect, { callBoxes });
    for (const [index, box] of cloud.boxes.entries()) order(box, (index % 5) + 1);
    await until(() => cloud.boxes.every((box) => ledOn(box) === "flashing green"));
    expect(plant.stations()).toEqual(callBoxes.map((_, index) => `S${(index % 5) + 1}`));
    await plant.finishTrips();
    await until(() => cloud.boxes.every((box) => ledOn(box) === "white"));
  });

  it("orders once when every message comes twice, and all are replayed before and after a restart", async () => {
    const { plant, cloud, box, order, history, kisme } = await startBoth(dialect);
    cloud.on("event", (_, body) => {
      for (const id of cloud.subscriptions.keys()) cloud.broker.publish(`/topic/${id}`, body);
      cloud.broker.publish("/topic/assets.2001", body);
    });
    order(box, 3);
    await until(() => ledOn(box) === "flashing green");
    await plant.finishTrips();
    await until(() => ledOn(box) === "white");
    const past = [...history];
    const replayTo = async (dispatcher) => {
      // With a station selected, anything that passed for a press would order.
      await dispatcher.pressOnScreen(1);
      for (const [from, body] of past) cloud.publish(from, body);
      await drain(dispatcher, (text) => cloud.publish(box, text));
      expect(dispatcher.stations()).toEqual(["S3"]);
    };
    await replayTo(plant);
    await plant.stop();
    const again = await startDispatcher(kisme, { data: plant.data });
    await again.untilLink(true);
    await replayTo(again);
    await until(() => ledOn(box) === "blue");
    box.confirm();
    await until(() => again.stations().join() === "S3,S2");
  });

  it("stays locked across a restart, and resets when the robot is back", async () => {
    const { plant, box, order, kisme } = await startBoth(dialect);
    order(box, 4);
    await until(() => ledOn(box) === "flashing green");
    await plant.stop();
    const again = await startDispatcher(kisme, { data: plant.data });
    expect(again.box()).toMatchObject({ locked: true, offline: true });
    await again.untilLink(true);
    await again.finishTrips();
    await until(() => ledOn(box) === "white");
    expect(again.stations()).toEqual(["S4"]);
  });

  it("retries an LED until it shows what is true by then", async () => {
    const { plant, cloud, box, order } = await startBoth(dialect);
    order(box, 1);
    await until(() => ledOn(box) === "flashing green");
    cloud.setLink("failing");
    await plant.finishTrips();
    await until(() => /box1: setting an LED was answered with 503/.test(plant.link().detail));
    for (const button of [1, 1]) await plant.pressOnScreen(button);
    expect(ledOn(box)).toBe("flashing green");
    cloud.setLink("up");
    await until(() => ledOn(box) === "blue" && plant.link().detail === "connected");
  });

  it("shows an offline box, keeps its robot from orders, and restores its LED afterwards", async () => {
    const { plant, other } = await startBoth(dialect);
    expect(plant.robot("R3").unavailable).toBeUndefined();
    other.setOnline(false);
    await until(() => plant.box(1).offline);
    expect([plant.box(0).offline, plant.robot("R3").unavailable]).toEqual([false, "call box box2 is offline"]);
    await plant.pressOnScreen(1, "box2");
    other.setOnline(true);
    await until(() => ledOn(other) === "red");
    expect([plant.box(1).offline, plant.robot("R3").unavailable]).toEqual([false, undefined]);
  });

  it("logs and skips malformed messages", async () => {
    const { plant, cloud, box, order } = await startBoth(dialect);
    const event = (key, value, timestamp) =>
      JSON.stringify({
        ...{ assetId: 2001, datapointId: key, value, timestamp },
        ...{ type: "datapointValuesReceived", nodeId: 2001, info: { key, value } },
      });
    const bad = [
      "",
      "{",
      "null",
      "[]",
      "{}",
      event("button2", "yes"),
      event("button1Color", 9),
      event("button1", true, "noon"),
    ];
    for (const body of [...bad, event("temperature", 21)]) cloud.publish(box, body);
    order(box, 1);
    await until(() => plant.box().locked);
    expect(plant.logged.filter((line) => /skipped a malformed message/.test(line))).toHaveLength(bad.length);
    expect(plant.logged.filter((line) => /trying again/.test(line))).toEqual([]);
  });

  it("does not acknowledge a press that the store refused", async () => {
    const { plant, box } = await startBoth(dialect);
    box.select();
    await until(() => plant.box().selected === "S1" && ledOn(box) === "red");
    const full = vi.spyOn(plant.tables.session, "write").mockImplementation(() => {
      throw new Error("disk full");
    });
    box.confirm();
    await until(() => plant.logged.some((line) => /disk full; trying again/.test(line)));
    expect([plant.stations(), ledOn(box)]).toEqual([[], "red"]);
    full.mockRestore();
    await plant.untilLink(true);
    // A colour stays on the box and is read again; a button has to be pressed again.
    box.confirm();
    await until(() => ledOn(box) === "flashing green");
    expect(plant.stations()).toEqual(["S1"]);
  });
});

describe("a box that reports colours", () => {
  it("has a press honoured that was made while the link was cut, green too", async () => {
    const { plant, cloud, box, order } = await startBoth("kisapi");
    cloud.setLink("cut");
    await plant.untilLink(false);
    order(box, 3);
    cloud.setLink("up");
    await until(() => ledOn(box) === "flashing green");
    expect(plant.stations()).toEqual(["S3"]);
  });

  it("orders nothing for what it shows when it is first met", async () => {
    const { cloud, order, kisme } = await startCloud("kisapi");
    order(cloud.boxes[0], 2);
    const plant = await startDispatcher(kisme);
    await until(() => ledOn(cloud.boxes[0]) === "white");
    expect(plant.stations()).toEqual([]);
  });

  it("orders nothing for echoes that arrive after the order has ended", async () => {
    const { plant, cloud, box } = await startBoth("kisapi");
    const held = [];
    const delay = vi.spyOn(cloud.broker, "publish").mockImplementation((...message) => held.push(message));
    for (const button of [1, 1, 1, 2]) await plant.pressOnScreen(button);
    await until(() => ledOn(box) === "flashing green");
    await plant.finishTrips();
    await until(() => ledOn(box) === "white" && plant.live.state.callBoxes[0].device.acknowledging === false);
    await plant.pressOnScreen(1);
    delay.mockRestore();
    for (const message of held) cloud.broker.publish(...message);
    await drain(plant, (text) => cloud.publish(box, text));
    expect([plant.stations(), plant.box().selected]).toEqual([["S3"], "S1"]);
  });

  it("pauses when a rule in the cloud undoes each of its commands", async () => {
    const { plant, cloud, box } = await startBoth("kisapi", { timing: { firstWait: 600_000 } });
    const setLed = box.setLed.bind(box);
    const commands = vi.spyOn(box, "setLed").mockImplementation((lamp, led) => {
      setLed(lamp, led);
      setLed(lamp, { colour: "black" });
    });
    await plant.pressOnScreen(1);
    await plant.pressOnScreen(2);
    const acknowledgements = () => commands.mock.calls.filter(([lamp]) => lamp === "button1Color").length;
    await until(() => acknowledgements() >= 6);
    for (let round = 0; round < 3; round++) await drain(plant, (text) => cloud.publish(box, text));
    expect(acknowledgements()).toBe(6);
  });

  it("works with a cloud that never echoes", async () => {
    const { cloud, order, kisme } = await startCloud("kisapi");
    const [box] = cloud.boxes;
    let isOperator = false;
    const publish = cloud.publish.bind(cloud);
    vi.spyOn(cloud, "publish").mockImplementation((...message) => isOperator && publish(...message));
    const plant = await startDispatcher(kisme);
    await plant.untilLink(true);
    const isReset = () =>
      Object.values(plant.live.state.callBoxes[0].device.heard).every(({ value }) => value !== "green");
    for (let round = 0; round < 3; round++) {
      isOperator = true;
      order(box, 3);
      isOperator = false;
      await until(() => ledOn(box) === "flashing green");
      await plant.finishTrips();
      await until(() => ledOn(box) === "white" && isReset());
    }
    expect(plant.stations()).toEqual(["S3", "S3", "S3"]);
  });
});
