import { textTable } from "../src/cli/text-table.ts";
import { diagnose, type Finding } from "../src/estimation/diagnosis/diagnose.ts";
import { paperPlant } from "../src/model/paper-plant.ts";
import { modelOf } from "../src/model/plant-model.ts";
import type { Fault } from "../src/simulation/fault.ts";
import { simulate } from "../src/simulation/simulate.ts";

const RUNS = 200;
const model = modelOf(paperPlant);

/** Each run gives the fault to the next robot or station in turn. */
const CASES: Record<string, (seed: number) => Fault[]> = {
  Healthy: () => [],
  "One stop of ten minutes": (seed) => [{ kind: "stop", robot: model.robots.idAt(seed % 3), from: 1500, until: 2100 }],
  "A robot at half speed": (seed) => [
    { kind: "slowdown", robot: model.robots.idAt(seed % 3), factor: 0.5, fromTrip: 30 },
  ],
  "A route half as long again": (seed) => [
    { kind: "obstacle", station: model.stations.idAt(seed % 5), factor: 1.5, fromTrip: 30 },
  ],
};

function names(finding: Finding, fault: Fault): boolean {
  if (fault.kind === "obstacle") return finding.kind === "route" && finding.station === fault.station;
  return fault.kind === "slowdown" && finding.kind === "robot" && finding.robot === fault.robot;
}

export async function benchDiagnosis(): Promise<void> {
  const orders = { generate: "poisson", count: 100, interval: 55 } as const;
  const rows = Object.entries(CASES).map(([name, faultsOf]) => {
    let [named, accused] = [0, 0];
    for (let seed = 1; seed <= RUNS; seed++) {
      const faults = faultsOf(seed);
      const findings = diagnose(
        model,
        simulate({ plant: paperPlant, orders, faults, travelNoise: 0.1 }, { seed }).trips,
      );
      const right = findings.filter((finding) => faults.some((fault) => names(finding, fault)));
      if (right.length > 0) named++;
      if (findings.length > right.length) accused++;
    }
    return [name, named, accused];
  });
  console.log(textTable([`Of ${RUNS} runs`, "The fault is named", "Something else is"], rows));
}
