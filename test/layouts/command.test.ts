import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { eventually, scratchFile, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";

const HALL = "examples/hall.lif.json";

describe("tropifleet import", () => {
  it("lists the stations until one is named for loading", async () => {
    const { status, stdout } = await tropifleet("import", HALL);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Welding +weld +loads/);
  });

  it("prints one line of JSON, and warns on standard error", async () => {
    const { stdout, stderr } = await tropifleet("import", HALL, "--loading", "Store", "--loading", "Paint", "--json");
    expect(stdout.trimEnd()).not.toContain("\n");
    expect(JSON.parse(stdout).stations[0].distance).toEqual({
      Store: { out: 11, back: 61 },
      Paint: { out: 75, back: 29 },
    });
    expect(stderr).toMatch(/^warning: .*Parking 1/);
  });

  it("writes a plant that simulate and serve take as it is", async () => {
    const plant = join(scratchFolder(), "plant.yaml");
    await tropifleet("import", HALL, "--loading", "Store", "--out", plant);
    const orders = scratchFile("orders.csv", "at,station\n0,Press\n");
    const { stdout } = await tropifleet("simulate", plant, "--orders", orders, "--policy", "nearest", "--json");
    expect(JSON.parse(stdout).trips).toMatchObject([{ loadStart: 14, delivered: 35, returned: 82 }]);

    const server = await startServer({ args: [plant] });
    await server.post("/orders", { id: "first", station: "Paint" });
    await eventually(async () => expect((await server.get("/orders/first")).status).toBe("delivered"));
  });

  it("writes a plant with orders between any stations under --all-stations, which excludes --loading", async () => {
    const plant = join(scratchFolder(), "plant.yaml");
    expect((await tropifleet("import", HALL, "--all-stations", "--out", plant)).stdout).toContain("5 stations");
    const orders = scratchFile("orders.csv", "at,from,station\n0,paint,store\n");
    const { stdout } = await tropifleet("simulate", plant, "--orders", orders, "--json");
    expect(JSON.parse(stdout).trips).toMatchObject([{ from: "Paint", station: "Store" }]);
    expect(await tropifleet("import", HALL, "--all-stations", "--loading", "Store")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--all-stations.*--loading/),
    });
  });

  it("takes a clearance in metres, and only with --all-stations", async () => {
    const withClearance = (metres, ...flags) => tropifleet("import", HALL, "--clearance", metres, ...flags);
    expect(JSON.parse((await withClearance("0.6", "--all-stations", "--json")).stdout).traffic).toEqual({
      clearance: 0.6,
    });
    expect((await withClearance("800", "--all-stations")).stderr).toContain("for 800 mm write 0.8");
    expect(await withClearance("1", "--loading", "Store")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--clearance: needs --all-stations"),
    });
  });

  it("takes an Open-RMF building's level and graph, and lists what its stations are for", async () => {
    const lanes = (graph) => `[[0, 1, {bidirectional: [4, true], graph_idx: [2, ${graph}]}]]`;
    const vertices = (name) => `[[0, 0, 0, ${name}, {pickup_dispenser: [1, tap]}], [4, 0, 0, Desk]]`;
    const building = scratchFile(
      "site.building.yaml",
      `coordinate_system: cartesian_meters\nlevels:\n  L1: {vertices: ${vertices("Bar")}, lanes: ${lanes(0)}}\n  L2: {vertices: ${vertices("Pantry")}, lanes: ${lanes(3)}}\n`,
    );
    expect((await tropifleet("import", building, "--level", "L2")).stdout).toMatch(/Pantry +Pantry +pick +tap/);
    const { stdout } = await tropifleet("import", building, "--graph", 3, "--all-stations", "--keep-roles", "--json");
    expect(JSON.parse(stdout).loadingStations).toMatchObject([{ id: "Pantry" }]);
  });

  it("keeps each earlier file that differs under a name of its own, and says so", async () => {
    const folder = scratchFolder();
    const [plant, ...kept] = ["plant.yaml", "plant.old.yaml", "plant.old-2.yaml"].map((name) => join(folder, name));
    const importAgain = () => tropifleet("import", HALL, "--loading", "Store", "--out", plant);
    await importAgain();
    await importAgain();
    expect(readdirSync(folder)).toEqual(["plant.yaml"]);
    const fresh = readFileSync(plant, "utf8");
    for (const copy of kept) {
      writeFileSync(plant, `${fresh}# mine, for ${copy}\n`);
      expect((await importAgain()).stderr).toContain(`is kept as ${copy}`);
    }
    expect([plant, ...kept].map((file) => readFileSync(file, "utf8"))).toEqual([
      fresh,
      ...kept.map((copy) => `${fresh}# mine, for ${copy}\n`),
    ]);
  });

  it.each([
    ["serve", HALL, "--port", 0],
    ["simulate", HALL],
    ["emulate", "vehicles", HALL, "--port", 0],
    ["plan", '<?xml version="1.0"?>\n<model name="hall">\n  <point name="a: b"/>\n</model>'],
  ])("is what %s points to when it is given a layout", async (...args) => {
    const withFiles = args.map((arg) => (String(arg).startsWith("<") ? scratchFile("hall.xml", arg) : arg));
    expect(await tropifleet(...withFiles)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("tropifleet import"),
    });
  });

  it("does not overwrite the layout", async () => {
    const layout = scratchFile("hall.json", readFileSync(HALL, "utf8"));
    expect((await tropifleet("import", layout, "--loading", "Store", "--out", layout)).status).toBe(2);
    expect(readFileSync(layout, "utf8")).toBe(readFileSync(HALL, "utf8"));
  });
});
