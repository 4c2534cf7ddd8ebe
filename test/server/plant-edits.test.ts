import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { isAnotherPlant } from "../../src/dispatch/plant-outline.ts";
import { paperPlant } from "../../src/index.ts";
import { eventually, ROOT, scratchFile, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";
import { simplePlant } from "../helpers/scenarios.ts";
import { unzipFolder } from "../released/mid-trip.ts";
import { untilDiagnosed } from "./diagnosed.ts";

const STILL = 0.001;
const fileOf = (plant) => scratchFile("plant.json", plant);

async function dataWithAnOpenOrder(file, station) {
  const { post, stop, data } = await startServer({ args: [file], timeScale: STILL });
  await post("/orders", { id: "A", station });
  await stop();
  return data;
}

async function refusal(data, ...args) {
  const bytes = () => readFileSync(join(data, "tropifleet.db"));
  const before = bytes();
  const { status, stderr } = await tropifleet("serve", ...args, "--port", 0, "--data", data);
  expect([status, bytes().equals(before)]).toEqual([2, true]);
  return stderr;
}

describe("Data of another plant is refused, and stays as it is,", () => {
  it("when the plant file is forgotten, and the message names that file", async () => {
    const data = await dataWithAnOpenOrder("examples/plant.yaml", "press");
    expect(await refusal(data)).toMatch(/"press".*examples.plant\.yaml; give serve that plant's file/);
    const { get } = await startServer({ data, args: ["examples/plant.yaml"] });
    await eventually(async () => expect((await get("/orders/A")).status).toBe("delivered"));
  });

  it("also if that plant has the names of the paper's", async () => {
    expect(await refusal(await dataWithAnOpenOrder(fileOf(simplePlant()), "S1"))).toContain("give serve");
  });

  it("when the file describes another, unless the user insists", async () => {
    const [data, other] = [await dataWithAnOpenOrder("examples/plant.yaml", "press"), fileOf(simplePlant())];
    expect(await refusal(data, other)).toMatch(/describes another.*--replace-plant/);
    const { get } = await startServer({ data, args: [other, "--replace-plant"] });
    expect((await get("/orders/A")).status).toBe("failed");
  });

  it("in format 1 too, which is then not even migrated", async () => {
    const { data } = unzipFolder(join(ROOT, "test/fixtures/releases/ff92ee9/simulated.zip"));
    expect(await refusal(data)).toContain("give serve that plant's file");
    expect(await refusal(data, "examples/plant.yaml")).toContain("describes another");
  });
});

it.each([
  ["L S1", "L S2", false],
  ["L S1 S2 S3 S4", "L S1", false],
  ["L S1", "L S1 a b c d e", false],
  ["L S1 S2 S3", "dock S1 S2 mill", false],
  ["L S1 S2", "L a b", true],
  ["L S1", "dock mill", true],
  ["L S1 S2 S3", "dock S1 a b", true],
])("from the places %s to %s is another plant: %s", (before, after, isAnother) => {
  const outline = (places) => {
    const [loading, ...stations] = places.split(" ");
    return { loadingStations: [loading], stations: stations.map((id) => ({ id })), robots: [{ id: "R1" }] };
  };
  expect(isAnotherPlant(outline(before), outline(after))).toBe(isAnother);
});

describe("After an edit of the plant file", () => {
  const estimatesOf = async (server, expectsFindings) =>
    expectsFindings ? untilDiagnosed(server) : (await server.get("/status")).estimates;

  async function afterTrips(plant, faults = []) {
    const server = await startServer({ args: [fileOf(plant)], timeScale: STILL });
    for (const fault of faults) await server.post("/faults", fault);
    for (let count = 0; count < 8; count++) await server.post("/orders", { station: `S${1 + (count % 2)}` });
    await server.post("/simulation", { timeScale: 20_000 });
    await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(8));
    const before = { ...(await estimatesOf(server, faults.length > 0)), ...(await server.get("/trips")) };
    await server.stop();
    const reopen = async (edited) => {
      const file = fileOf(edited);
      const { get, address } = await startServer({ args: [file], data: server.data });
      const log = scratchFile("trips.csv", await (await fetch(`${address}/api/v1/trips.csv`)).text());
      const logged = JSON.parse((await tropifleet("diagnose", log, "--plant", file, "--json")).stdout).findings;
      return { ...(await estimatesOf({ get }, logged.length > 0)), ...(await get("/trips")), logged };
    };
    return { before, reopen };
  }
  const distances = [30, 40];

  it.each([
    ["speed", { speeds: [2], distances }],
    ["distance", { distances: [15, 40] }],
  ])("a %s accuses nobody of the trips before it, live or in their log", async (_, edit) => {
    const { before, reopen } = await afterTrips(simplePlant({ distances }));
    expect(await reopen(simplePlant(edit))).toMatchObject({ findings: [], logged: [], trips: before.trips });
  });

  const slowdown = [{ kind: "slowdown", robot: "R1", factor: 0.5 }];

  it("a speed that is corrected to what was measured is not slowed a second time", async () => {
    const { before, reopen } = await afterTrips(simplePlant({ distances }), slowdown);
    expect(before).toMatchObject({ findings: [{ robot: "R1" }], robots: [{ factor: expect.closeTo(2, 1) }] });
    const after = await reopen(simplePlant({ distances, speeds: [0.5] }));
    expect(after).toMatchObject({ findings: [], logged: [], robots: [{ factor: 1, legs: 0 }], delays: [] });
  });

  it("what it does not touch is still known", async () => {
    const { before, reopen } = await afterTrips(simplePlant({ distances }), slowdown);
    const after = await reopen(simplePlant({ distances: [...distances, 50], speeds: [1, 3] }));
    expect(after).toMatchObject({ findings: [{ robot: "R1" }], logged: [{ robot: "R1" }], delays: before.delays });
    expect(after.robots[0]).toEqual({ ...before.robots[0], expected: expect.any(Number) });
  });

  it("trips of format 1 go by the plant that was first served on them", async () => {
    const data = scratchFolder();
    copyFileSync(join(ROOT, "test/fixtures/format-1.db"), join(data, "tropifleet.db"));
    await (await startServer({ data, timeScale: STILL })).stop();
    const corrected = { ...paperPlant, robots: paperPlant.robots.with(0, { id: "R1", speed: 3 }) };
    const { get } = await startServer({ data, args: [fileOf(corrected)], timeScale: STILL });
    expect((await get("/status")).estimates.findings).toEqual([]);
  });
});
