import { readFileSync } from "node:fs";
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

  it("does not overwrite the layout", async () => {
    const layout = scratchFile("hall.json", readFileSync(HALL, "utf8"));
    expect((await tropifleet("import", layout, "--loading", "Store", "--out", layout)).status).toBe(2);
    expect(readFileSync(layout, "utf8")).toBe(readFileSync(HALL, "utf8"));
  });
});
