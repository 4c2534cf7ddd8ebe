import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/simulation/simulate.ts";
import { refusal, save } from "../files/scratch.ts";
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
    ["rmf-office.building.yaml", "pantry", "hardware_2", 11.77, 11.77],
    ["rmf-hotel.building.yaml", "tinybot_charger", "restaurant", 39.47, 39.47],
    ["rmf-airport.building.yaml", "charger_tinyRobot_3", "mopcart_pickup", 273.29, 273.29],
    ["nav2-warehouse.geojson", "1", "30", 45.7, 19.5],
  ])("%s from %s to %s", async (file, loading, station, out, back) => {
    const stations = file.endsWith(".geojson") ? [station] : [];
    const draft = await importPlant(join(FOLDER, file), { loading: [loading], stations });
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

  it.each([
    ["rmf-office.building.yaml", {}, 2],
    ["rmf-hotel.building.yaml", {}, 1],
    ["rmf-hotel.building.yaml", { level: "L3", graph: 2 }, 1],
    ["rmf-airport.building.yaml", {}, 5],
    ["nav2-warehouse.geojson", {}, 3],
  ])("%s %j delivers to every station with its %i robots", async (file, choice, robots) => {
    const { yaml } = await importPlant(join(FOLDER, file), { allStations: true, ...choice });
    const plant = await readPlant(save("plant.yaml", yaml));
    const ids = plant.stations.map(({ id }) => id);
    const orders = ids.map((station, index) => ({ at: 30 * index, from: ids.at(index - 1), station }));
    expect(plant.robots).toHaveLength(robots);
    expect(simulate({ plant, orders }, { policy: "nearest" }).trips).toHaveLength(ids.length);
  });

  it("park no robot of openTCS's demo on the only way out of its loading station", async () => {
    const { plant } = await importPlant(join(FOLDER, "opentcs-Demo-01.xml"), { loading: ["Goods in north 01"] });
    const parking = plant.robots.map(({ parking }) => parking);
    expect(parking).toEqual(["Point-0010", "Point-0006", "Point-0004", "Point-0002"]);
    expect(modelOf(withBatteries(plant)).charging.usable.map(([nearest]) => nearest)).toEqual([3, 2, 1, 0]);
  });

  it("keep the heights of three shelves above one node", async () => {
    const { plant } = await importPlant(join(FOLDER, "vdma-example-10.15.lif.json"), { allStations: true });
    expect(plant.stations.map(({ vda5050 }) => vda5050)).toEqual(
      [0, 2.5, 5].map((height) => ({ pickParameters: { height }, dropParameters: { height } })),
    );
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
    ["rmf-airport.building.yaml", 5, 8],
  ])("%s loads with batteries in its %i robots, and has %i chargers", async (file, robots, chargers) => {
    const { plant } = await importPlant(join(FOLDER, file), { allStations: true });
    const { charging } = modelOf(withBatteries(plant));
    expect([charging.usable.length, charging.nodes.length]).toEqual([robots, chargers]);
  });

  it("with a single station make no plant", async () => {
    const attempt = importPlant(join(FOLDER, "vdma-example-10.7.lif.json"), { loading: ["S01"] });
    expect(await refusal(attempt)).toContain("has no station to deliver to besides the loading stations");
    const onlyACharger = importPlant(join(FOLDER, "vdma-example-10.13.lif.json"), { allStations: true });
    expect(await refusal(onlyACharger)).toContain("has no station for loads");
  });
});
