import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { TimeAccount } from "../../src/dispatch/time-account/time-account.ts";
import { ROOT, scratchFolder } from "../helpers/processes.ts";
import { pass, startVirtualServer, stopTheClock } from "../helpers/virtual-server.ts";

const START = Date.parse("2026-03-02T05:50:00Z");
const singleLane = await readPlant(`${ROOT}/examples/single-lane-plant.yaml`);

describe("the waiting of the last hour", () => {
  it("is what a study's account of the same run has, outlasts a restart, and fades", async () => {
    stopTheClock(START);
    const data = scratchFolder();
    const { live, post, get, stop } = await startVirtualServer(singleLane, data);
    const account = new TimeAccount(live.model);
    live.on("recorded", (transition) => account.observe(transition));
    await post("/simulation", { orderInterval: 25 });
    for (let look = 0; look < 5; look++) await pass(41).then(() => get("/waiting"));
    account.take(205);
    await pass(300);
    const entries = account.take(505);
    const expected = (kind, key) =>
      entries
        .filter((entry) => entry.kind === kind)
        .map(({ subject, seconds }) => ({
          [key]: key === "id" ? subject : subject.split("\n"),
          seconds: expect.closeTo(seconds),
        }));
    const { lanes, stations } = await get("/waiting?seconds=300");
    expect(lanes.length).toBeGreaterThan(1);
    expect(new Set(lanes)).toEqual(new Set(expected("lane-wait", "between")));
    expect(new Set(stations)).toEqual(new Set(expected("station-wait", "id")));

    const before = await get("/waiting");
    const again = await stop().then(() => startVirtualServer(singleLane, data));
    expect(await again.get("/waiting")).toEqual(before);
    await pass(5000);
    expect(await again.get("/waiting")).toMatchObject({ lanes: [], stations: [] });
  });
});
