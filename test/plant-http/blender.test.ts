import { chmodSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { blenderScene } from "../../src/adapters/plant-http/blender-scene.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { eventually, launch, scratchFile, scratchFolder, tropifleet } from "../helpers/processes.ts";
import { lacksBlender, startPlant } from "./plants.ts";

const HEADLESS = ["blender", "--headless"];

describe("tropifleet blender", () => {
  it("says how to get Blender where there is none", async () => {
    const { status, stderr } = await launch(HEADLESS, { PATH: scratchFolder() }).ended;
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: Blender is not on the PATH\. Get Blender 3\.4 or later from .*emulate plant.*\n$/);
  });

  it("passes on the last words of a Blender that fails", async () => {
    const broken = scratchFile("blender", "#!/bin/sh\necho cannot open display >&2\nexit 3\n");
    chmodSync(broken, 0o755);
    expect(await tropifleet("blender", "--blender", broken)).toEqual({
      status: 1,
      stdout: "",
      stderr: "error: Blender ended with status 3. Where there is no display, use --headless.\n  cannot open display\n",
    });
  });
});

describe.skipIf(lacksBlender)("headless Blender", () => {
  it.each(["SIGTERM", "SIGINT", "SIGKILL"])("does not outlive a command that gets %s", async (signal) => {
    const plant = await startPlant(HEADLESS, paperPlant);
    expect((await plant.stop(signal)).status).toBe(signal === "SIGKILL" ? null : 0);
    await eventually(() => expect(plant.status()).rejects.toMatchObject({ code: "ECONNREFUSED" }));
  });

  it("moves a robot along its waypoints, and renders the hall", async () => {
    const stations = [{ id: "S1", distance: 30, unloadTime: 1e7 }];
    const file = { ...paperPlant, stations };
    const scene = blenderScene(modelOf(file));
    const plant = await startPlant(HEADLESS, file);
    const place = async () => Object.values((await plant.robot("R1")).position).map((metres) => metres.toFixed(6));
    const near = (point) => point.map((metres) => metres.toFixed(6));
    expect(await place()).toEqual(near(scene.robots[0].at));

    await plant.get("/R1/S1");
    await eventually(async () => expect(await plant.robot("R1")).toMatchObject({ state: "unloading" }));
    expect(await place()).toEqual(near(scene.stations[0].at));

    const png = Buffer.from(await (await fetch(`${plant.address}/picture.png`)).arrayBuffer());
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["PNG", 1440, 756]);
    // A blank picture would pack far smaller.
    expect(png.length).toBeGreaterThan(50_000);
  });
});
