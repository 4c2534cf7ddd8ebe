import { describe, expect, it } from "vitest";
import { ClockWatch } from "../../src/adapters/kisme/clock-watch.ts";
import { TIMING, waitAfter } from "../../src/adapters/kisme/timing.ts";
import { DIALECTS, drain, ledOn, SECRETS, startBoth, startCloud, startDispatcher, until } from "./plant.ts";

const waitsIn = (logged) => logged.flatMap((line) => /trying again in (.*) s$/.exec(line)?.[1] ?? []).map(Number);

it("waits 1 s, doubling to 30 s, or as long as the cloud asks", () => {
  expect([1, 2, 3, 4, 5, 6, 7, 5000].map((failures) => waitAfter(failures, TIMING) / 1000)).toEqual([
    1, 2, 4, 8, 16, 30, 30, 30,
  ]);
  expect([500, 45_000, 1e12].map((asked) => waitAfter(1, TIMING, asked) / 1000)).toEqual([1, 45, 300]);
});

describe.each(DIALECTS)("in the %s dialect, the link", (dialect) => {
  async function expectOrdersToFlow({ plant, box, order }) {
    await plant.untilLink(true);
    order(box, 2);
    await until(() => ledOn(box) === "flashing green");
    expect([plant.stations(), plant.box().offline]).toEqual([["S2"], false]);
  }

  it("backs off from a cloud that is down at the start, and connects once it is up", async () => {
    const gone = await startCloud(dialect);
    await gone.stop();
    const plant = await startDispatcher(gone.kisme);
    expect(plant.robot("R3").unavailable).toBe("call box box2 is offline");
    await until(() => waitsIn(plant.logged).length >= 7);
    expect(waitsIn(plant.logged).slice(0, 7)).toEqual([0.01, 0.02, 0.04, 0.08, 0.16, 0.3, 0.3]);
    expect(plant.link()).toEqual({
      name: "KIS.ME",
      up: false,
      detail: "the cloud cannot be reached (nothing listens there)",
    });
    const { cloud, order } = await startCloud(dialect, { port: Number(new URL(gone.address).port) });
    await expectOrdersToFlow({ plant, box: cloud.boxes[0], order });
  });

  it.each([
    ["failing", /503 Service Unavailable; trying again in 0.01 s/],
    ["busy", dialect === "kisapi" ? /429 Too Many Requests; trying again in 1 s/ : /429 Too Many Requests/],
    ["silent", /got no answer/],
  ])("outlasts a cloud that is %s", async (state, message) => {
    const { cloud, order, kisme } = await startCloud(dialect);
    cloud.setLink(state);
    const plant = await startDispatcher(kisme, { timing: state === "silent" ? { reply: 1500 } : {} });
    await until(() => plant.logged.length > 0);
    expect(plant.logged[0]).toMatch(message);
    cloud.setLink("up");
    await expectOrdersToFlow({ plant, box: cloud.boxes[0], order });
  });

  it("notices a connection that dies silently, and shows its boxes as offline", async () => {
    const both = await startBoth(dialect, { timing: { ping: 500, reply: 1500 } });
    both.cloud.setLink("silent");
    await until(() => both.plant.box().offline);
    expect(both.plant.logged).toContainEqual(expect.stringMatching(/fell silent/));
    both.cloud.setLink("up");
    await expectOrdersToFlow(both);
  });

  it.each([
    ["keeps doubling its wait while connections drop at once", Infinity, [0.01, 0.02, 0.04]],
    ["starts from the first wait after a connection that lasted", 0, [0.01, 0.01, 0.01]],
  ])("%s", async (_, steadyAfter, waits) => {
    const { plant, cloud } = await startBoth(dialect, { timing: { steadyAfter } });
    for (const drops of [1, 2, 3]) {
      cloud.broker.dropAll();
      await until(() => waitsIn(plant.logged).length === drops && plant.link().up);
    }
    expect(waitsIn(plant.logged)).toEqual(waits);
    expect(cloud.subscriptions.size).toBe(dialect === "kisapi" ? 4 : 0);
  });

  it("reads the state again after an outage", async () => {
    const { plant, cloud, box, other, order } = await startBoth(dialect);
    order(box, 1);
    await until(() => ledOn(box) === "flashing green");
    cloud.setLink("cut");
    await plant.untilLink(false);
    await plant.finishTrips();
    other.setOnline(false);
    cloud.setLink("up");
    await until(() => ledOn(box) === "white" && plant.link().up);
    expect([plant.stations(), plant.link().detail]).toEqual([["S1"], "connected; box2: offline"]);
  });

  it("says plainly that the key is wrong", async () => {
    const { kisme } = await startCloud(dialect);
    const plant = await startDispatcher(kisme, {
      secrets: { ...SECRETS, KISME_API_KEY: "other", KISME_TOKEN: "other" },
    });
    await until(() => plant.logged.length > 0);
    const variables = dialect === "paper" ? "KISME_TOKEN" : "KISME_API_KEY and KISME_CLIENT_ID";
    expect(plant.link().detail).toBe(`the cloud refused the key (401 Unauthorized); check ${variables}`);
  });
});

describe("stamps from the past", () => {
  const verdicts = (events) => {
    const watch = new ClockWatch();
    return events.map(([stamp, heardAt]) => watch.wasSetBack(stamp, heardAt));
  };

  it("are a replay when they come in a burst", () => {
    const burst = Array.from({ length: 100 }, (_, index) => [index * 700, index * 5]);
    expect(verdicts(burst)).not.toContain(true);
  });

  it("keep a box from working only until its operator has pressed for a few seconds", async () => {
    const { plant, cloud, box } = await startBoth("paper");
    const pressAnHourAgo = () => {
      const timestamp = new Date(Date.now() - 3_600_000).toISOString();
      for (const value of [true, false]) {
        cloud.publish(box, JSON.stringify({ assetId: 2001, datapointId: "button1", value, timestamp }));
      }
    };
    pressAnHourAgo();
    await drain(plant, (text) => cloud.publish(box, text));
    expect(plant.box().selected).toBeUndefined();
    await until(() => plant.box().selected ?? pressAnHourAgo());
    expect(plant.logged).toContainEqual(expect.stringMatching(/clock of box "box1" was set back/));
  });

  it("are a clock that was set back when they keep pace with ours", () => {
    const presses = [0, 200, 1500, 4000].map((time) => [time - 3_600_000, time + 30]);
    expect(verdicts(presses)).toEqual([false, false, false, true]);
  });
});
