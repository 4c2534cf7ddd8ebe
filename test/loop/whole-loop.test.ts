import { describe, expect, it } from "vitest";
import { eventually, launchListening, scratchFile, startServer } from "../helpers/processes.ts";
import { ledOn, SECRETS } from "../kisme/plant.ts";
import { lacksBlender, startPlant } from "../plant-http/plants.ts";

const TIME_SCALE = 25;
const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [
    { id: "S1", distance: 25, unloadTime: 5, colour: "red" },
    { id: "S2", distance: 40, unloadTime: 5, colour: "blue" },
  ],
  robots: [{ id: "R1", speed: 1 }],
  callBoxes: [{ id: "box1", kisme: { assetId: 2001 } }],
};

describe.skipIf(lacksBlender)("the cloud, the dispatcher and Blender, each in a process of its own,", () => {
  it("turn a press into a trip and a white LED, and the estimate follows a robot slowed in Blender", {
    timeout: 400_000,
  }, async () => {
    const [cloud, blender] = await Promise.all([
      launchListening(["emulate", "kisme", scratchFile("plant.json", PLANT), "--port", 0], SECRETS),
      startPlant(["blender", "--headless"], PLANT, { timeScale: TIME_SCALE }),
    ]);
    const file = scratchFile("plant.json", { ...PLANT, kisme: { url: `${cloud.address}/kisapi/v1` } });
    const server = await startServer({ args: [file, "--fleet", blender.address], timeScale: TIME_SCALE, env: SECRETS });
    await eventually(async () => expect((await server.get("/status")).links.map(({ up }) => up)).toEqual([true, true]));

    const led = async () => ledOn({ view: (await (await fetch(cloud.address)).json()).boxes[0] });
    const press = (action) => fetch(`${cloud.address}/boxes/box1/${action}`, { method: "POST" });
    const trips = async () => (await server.get("/trips")).trips.toSorted((a, b) => a.at - b.at);
    const delay = async () =>
      (await server.get("/status")).estimates.delays.find(({ station }) => station === "S2")?.seconds ?? 0;
    let presses = 0;

    /** A busy machine spoils the timing of some trips, which then teach nothing. */
    async function timedTrip() {
      presses++;
      await eventually(async () => {
        // The reset that follows connecting may undo a step, so it goes by the LED, as an operator would.
        if ((await led()) !== "blue") await press("select");
        expect([await led(), (await server.get("/status")).callBoxes[0].selected]).toEqual(["blue", "S2"]);
      });
      await press("confirm");
      await eventually(async () => expect(await trips()).toHaveLength(presses));
      await eventually(async () => expect(await led()).toBe("white"));
      expect((await blender.robot("R1")).state).toBe("docked");
      const made = await trips();
      expect(made).toMatchObject(Array(presses).fill({ robot: "R1", station: "S2" }));
      return made.at(-1).disturbed ? timedTrip() : made.at(-1);
    }

    await timedTrip();
    const healthy = await delay();
    expect(Math.abs(healthy)).toBeLessThan(10);

    // At half speed each leg takes 40 s longer. Only Blender is told.
    await blender.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
    const { loaded, arrived } = await timedTrip();
    expect(Math.abs(arrived - loaded - 80)).toBeLessThan(20);
    const once = await delay();
    await timedTrip();
    expect(once).toBeGreaterThan(healthy + 10);
    expect(await delay()).toBeGreaterThan(once);

    expect(cloud.output.stdout).toContain("led1 flashing green, led2 blue");

    const { robots, routes } = (await server.get("/status")).estimates;
    expect(robots[0].factor * routes.find(({ id }) => id === "S2").factor).toBeGreaterThan(1.5);
    expect((await server.get("/orders")).orders).toMatchObject(Array(presses).fill({ status: "delivered" }));
  });
});
