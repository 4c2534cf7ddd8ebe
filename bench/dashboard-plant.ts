import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "../src/adapters/sqlite/database.ts";
import { Session } from "../src/adapters/sqlite/session.ts";
import { parsePlant } from "../src/model/plant-checks.ts";
import { modelOf } from "../src/model/plant-model.ts";
import { easyInterval } from "../src/server/order-stream.ts";
import { parseScenario } from "../src/simulation/scenario.ts";
import { runScenario } from "../src/simulation/simulate.ts";
import { commit } from "../src/sql/committing.ts";

const POLICY = "earliest-finish";

/** Writes a plant file and data with a simulated past into a folder. Returns the arguments that serve them. */
export function plantWithPast(folder: string, robots: number, pastOrders: number): string[] {
  const many = <Entry>(count: number, make: (number: number) => Entry) =>
    Array.from({ length: Math.ceil(count) }, (_, index) => make(index + 1));
  const loadingStations = many(robots / 25, (number) => ({ id: `L${number}`, loadTime: 5 }));
  const plant = parsePlant({
    loadingStations,
    stations: many(4 + robots / 4, (number) => ({ id: `S${number}`, distance: 60 + 5 * number, unloadTime: 5 })),
    robots: many(robots, (number) => ({
      id: `R${number}`,
      speed: 1,
      home: `L${1 + (number % loadingStations.length)}`,
    })),
    callBoxes: many(3, (number) => ({ id: `box${number}` })),
  });
  const orders = { generate: "poisson", count: pastOrders, interval: easyInterval(modelOf(plant)) };
  const [file, data] = [join(folder, "plant.json"), join(folder, "data")];
  const { database, close } = openDatabase(data);
  const session = new Session(database);
  const clockMark = { plantTime: 0, unixMs: Date.now() - 1000 * pastOrders * orders.interval, timeScale: 1 };
  database.transaction(() => {
    session.write(commit({ clockMark }));
    runScenario(parseScenario({ plant, orders }), { policy: POLICY }, ({ state, changes }) =>
      session.write(commit({ state, changes })),
    );
  })();
  close();
  writeFileSync(file, JSON.stringify(plant));
  return [file, "--data", data, "--policy", POLICY];
}
