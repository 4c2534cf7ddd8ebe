import { expect, it } from "vitest";
import { eventually, scratchFile, startServer, tropifleet } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";

it("names a slow lane and a slow station live, also after a restart, and the station from the trip log", async () => {
  const file = scratchFile("plant.json", singleLane());
  const server = await startServer({ args: [file], timeScale: 0.001 });
  await server.post("/faults", { kind: "slow-lane", between: ["n3", "n4"], factor: 1.4 });
  await server.post("/faults", { kind: "slow-station", station: "B", factor: 3 });
  for (let count = 0; count < 8; count++) await server.post("/orders", { from: "A", station: "B" });
  // Placed at a standstill, the orders give the same trips on any machine.
  await server.post("/simulation", { timeScale: 1000 });
  await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(8));
  const named = [
    { cause: "slow-station", station: "B", confidence: 0.99, trips: 8, advice: expect.stringContaining("at B") },
    { cause: "slow-lane", between: ["n3", "n4"], factor: expect.closeTo(1.4) },
  ];
  const showsThem = ({ get }) =>
    eventually(async () => expect((await get("/status")).estimates.findings).toMatchObject(named));
  await showsThem(server);

  const log = scratchFile("trips.csv", await (await fetch(`${server.address}/api/v1/trips.csv`)).text());
  expect(JSON.parse((await tropifleet("diagnose", log, "--plant", file, "--json")).stdout).findings).toMatchObject(
    named.slice(0, 1),
  );
  await server.stop();
  await showsThem(await startServer({ args: [file], data: server.data }));
});

it("keeps wear beyond its `until`, also when another fault is added, until it is cleared", async () => {
  const { get, post, address } = await startServer({ timeScale: 1000 });
  await post("/faults", { kind: "wear", robot: "R1", factor: 0.5, from: 0, until: 1 });
  await eventually(async () => expect((await get("/status")).now).toBeGreaterThan(1));
  await post("/faults", { kind: "obstacle", station: "S5", factor: 2 });
  expect((await get("/status")).faults).toMatchObject([{ id: 1, kind: "wear" }, { kind: "obstacle" }]);
  await post("/orders", { station: "S1", onlyRobot: "R1" });
  await eventually(async () => expect((await get("/trips")).trips).toHaveLength(1));
  const [{ loaded, arrived, nominalOut }] = (await get("/trips")).trips;
  expect(arrived - loaded).toBeCloseTo(2 * nominalOut);
  expect((await fetch(`${address}/api/v1/faults/1`, { method: "DELETE" })).status).toBe(200);
});
