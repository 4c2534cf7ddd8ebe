import { fileURLToPath } from "node:url";
import { readScenario } from "../src/adapters/files/scenario-file.ts";
import { textTable } from "../src/cli/text-table.ts";
import { diagnose, type Finding } from "../src/estimation/diagnosis/diagnose.ts";
import { paperPlant } from "../src/model/paper-plant.ts";
import type { Plant } from "../src/model/plant.ts";
import { modelOf, type PlantModel } from "../src/model/plant-model.ts";
import type { Fault } from "../src/simulation/fault.ts";
import { simulate } from "../src/simulation/simulate.ts";

const RUNS = 200;

/** Each run gives the fault to the next robot or station in turn. */
const CASES: Record<string, (model: PlantModel, seed: number) => Fault[]> = {
  Healthy: () => [],
  "One stop of ten minutes": (model, seed) => [
    { kind: "stop", robot: model.robots.idAt(seed % 3), from: 1500, until: 2100 },
  ],
  "A robot at half speed": (model, seed) => [
    { kind: "slowdown", robot: model.robots.idAt(seed % 3), factor: 0.5, fromTrip: 30 },
  ],
  "A route half as long again": (model, seed) => [
    { kind: "obstacle", station: model.stations.idAt(seed % 5), factor: 1.5, fromTrip: 30 },
  ],
};

function names(finding: Finding, fault: Fault): boolean {
  if (fault.kind === "obstacle") return finding.kind === "route" && finding.station === fault.station;
  return fault.kind === "slowdown" && finding.kind === "robot" && finding.robot === fault.robot;
}

export async function benchDiagnosis(): Promise<void> {
  const workshop = await readScenario(fileURLToPath(new URL("../examples/workshop.yaml", import.meta.url)));
  benchOn("the paper's plant", paperPlant, 55);
  benchOn("the workshop", workshop.plant, 35);
}

function benchOn(title: string, plant: Plant, interval: number): void {
  const model = modelOf(plant);
  const orders = { generate: "poisson", count: 100, interval } as const;
  const rows = Object.entries(CASES).map(([name, faultsOf]) => {
    let [named, accused] = [0, 0];
    for (let seed = 1; seed <= RUNS; seed++) {
      const faults = faultsOf(model, seed);
      const findings = diagnose(model, simulate({ plant, orders, faults, travelNoise: 0.1 }, { seed }).trips);
      const right = findings.filter((finding) => faults.some((fault) => names(finding, fault)));
      if (right.length > 0) named++;
      if (findings.length > right.length) accused++;
    }
    return [name, named, accused];
  });
  console.log(textTable([`Of ${RUNS} runs on ${title}`, "The fault is named", "Something else is"], rows));
}
