import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { refusal } from "../files/scratch.ts";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";
import { distancesIn, withBatteries } from "./sites.ts";

const FOLDER = join(PUBLIC_FILES, "layouts");
const absent = lacksPublicFiles([FOLDER], "the public layout files in ../shared/layouts");

describe.skipIf(absent)("other people's layouts", () => {
  it.each([
    ["kit-robofleet.lif.json", "S2", "S1", 5.31, 5.31],
    ["kit-robofleet.lif.json", "S2", "S5", 11.76, 11.76],
    ["opentcs-Demo-01.xml", "Goods in north 01", "Goods out 01", 112.05, 24.62],
    ["continua-example.lif.json", "station-001", "station-002", 1414.21, 1414.21],
    ["vdma-example-10.16.lif.json", "S01_Level_A", "S01_Level_C", 4, 4],
  ])("%s from %s to %s", async (file, loading, station, out, back) => {
    const draft = await importPlant(join(FOLDER, file), { loading: [loading] });
    expect(distancesIn(draft)[station]).toEqual([expect.closeTo(out), expect.closeTo(back)]);
    expect(simulate({ plant: draft.plant, orders: [{ at: 0, station }] }).trips).toHaveLength(1);
  });

  it.each([
    ["kit-robofleet.lif.json", "S2"],
    ["opentcs-Demo-01.xml", "Goods in north 01"],
  ])("%s parks each robot on a node of its own that is no station", async (file, loading) => {
    const { plant } = await importPlant(join(FOLDER, file), { loading: [loading] });
    const stations = [...plant.loadingStations, ...plant.stations].map(({ node }) => node);
    const parking = plant.robots.flatMap(({ parking }) => (parking && !stations.includes(parking) ? [parking] : []));
    expect(new Set(parking).size).toBe(plant.robots.length);
  });

  it.each([
    ["opentcs-Demo-01.xml", "Storage 01", "Goods out 01"],
    ["kit-robofleet.lif.json", "S5", "S2"],
    ["continua-example.lif.json", "station-002", "station-001"],
    ["vdma-example-10.15.lif.json", "S01_Level_B", "S01_Level_A"],
    ["vdma-example-10.16.lif.json", "S01_Level_C", "S01_Level_A"],
  ])("%s with all stations carries a load from %s to %s", async (file, from, station) => {
    const { plant } = await importPlant(join(FOLDER, file), { allStations: true });
    const { trips } = simulate({ plant, orders: [{ at: 0, from, station }] });
    expect(trips).toMatchObject([{ from, station, returned: trips[0].delivered }]);
  });

  it("keep openTCS's blocks, vehicle sizes and parking positions", async () => {
    const { plant } = await importPlant(join(FOLDER, "opentcs-Demo-01.xml"), { allStations: true });
    expect(plant.traffic).toMatchObject({ clearance: 1.42, zones: [{ id: "Block-0002" }, { id: "Block-0004" }] });
    expect(plant.robots.map(({ parking }) => parking)).toEqual([
      "Point-0010",
      "Point-0006",
      "Point-0004",
      "Point-0002",
    ]);
  });

  it.each([
    ["opentcs-Demo-01.xml", 4, 4],
    ["kit-robofleet.lif.json", 3, 12],
  ])("%s loads with batteries in its %i robots, and has %i chargers", async (file, robots, chargers) => {
    const { plant } = await importPlant(join(FOLDER, file), { allStations: true });
    const { charging } = modelOf(withBatteries(plant));
    expect([charging.usable.length, charging.nodes.length]).toEqual([robots, chargers]);
  });

  it("with a single station make no plant", async () => {
    const attempt = importPlant(join(FOLDER, "vdma-example-10.7.lif.json"), { loading: ["S01"] });
    expect(await refusal(attempt)).toContain("has no station to deliver to besides the loading stations");
  });
});
