import { describe, expect, it } from "vitest";
import { eventually, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";

describe("serve --demo", () => {
  it("slows a robot down until it is named, and does so again on the same data", async () => {
    const data = scratchFolder();
    let earlierEnd = 0;
    for (const run of [1, 2]) {
      const { get, post, stop } = await startServer({ args: ["--demo"], data, timeScale: 300 });
      await eventually(async () => {
        const { faults, estimates, now } = await get("/status");
        expect(faults).toMatchObject([{ id: run, kind: "slowdown", robot: "R1" }]);
        expect(faults[0].from).toBeGreaterThan(earlierEnd);
        expect(estimates.findings).toMatchObject([{ kind: "robot", robot: "R1" }]);
        expect(estimates.findings[0].since).toBeGreaterThanOrEqual(faults[0].from);
        earlierEnd = now;
      });
      expect((await get("/orders/O1")).status).toBe("delivered");
      await post("/robots/R1/disable");
      await stop();
    }
  });

  it("refuses real robots, and data that is not a demo's", async () => {
    const server = await startServer();
    await server.stop();
    const onOtherData = await tropifleet("serve", "--demo", "--port", 0, "--data", server.data);
    expect(onOtherData).toMatchObject({ status: 2, stderr: expect.stringContaining("not a demo's") });
    const withRobots = await tropifleet("serve", "--demo", "--port", 0, "--fleet", server.address);
    expect(withRobots).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot be used with --fleet") });
  });
});

describe("steering the simulation", () => {
  it("changes the time scale without a jump of the clock or of the dates", async () => {
    const { get, post } = await startServer({ timeScale: 0.001 });
    const { placedAt } = (await post("/orders", { id: "A", station: "S1" })).body;
    expect((await post("/simulation", { timeScale: 1000 })).body).toMatchObject({ timeScale: 1000 });
    await eventually(async () => expect(await get("/orders/A")).toMatchObject({ status: "delivered", placedAt }));
    const { now } = await get("/status");
    await post("/simulation", { timeScale: 0.001 });
    const [first, second] = [await get("/status"), await get("/status")];
    expect(first.now).toBeGreaterThanOrEqual(now);
    expect(second.now - first.now).toBeLessThan(1);
    expect((await post("/simulation", { timeScale: 0 })).status).toBe(400);
  });

  it("places random orders until it is told to stop, and pauses at a backlog", async () => {
    const { get, post } = await startServer();
    const after = async (seconds) => {
      const { now } = await get("/status");
      await eventually(async () => expect((await get("/status")).now).toBeGreaterThan(now + seconds));
      return (await get("/status")).queued;
    };
    for (const robot of ["R1", "R2", "R3"]) await post(`/robots/${robot}/disable`);
    await post("/simulation", { orderInterval: 5 });
    await eventually(async () => expect((await get("/status")).queued).toBe(20));
    expect(await after(300)).toBe(20);
    await post("/simulation", { orderInterval: null });
    await post("/orders/O1/cancel");
    expect(await after(100)).toBe(19);
  });
});
