import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

const suites: Record<string, () => Promise<void>> = {
  simulate: async () => (await import("./simulate.ts")).benchSimulate(),
  study: async () => (await import("./study.ts")).benchStudy(),
  size: async () => (await import("./size.ts")).benchSize(),
  search: async () => (await import("./search/index.ts")).benchSearch(),
  decisions: async () => (await import("./decisions.ts")).benchDecisions(),
  policies: async () => (await import("./policies.ts")).benchPolicies(),
  examples: async () => (await import("./policies.ts")).benchExamples(),
  due: async () => (await import("./due-times.ts")).benchDueTimes(),
  halls: async () => (await import("./traffic/peers.ts")).benchHalls(),
  stops: async () => (await import("./traffic/stops.ts")).benchStops(),
  switching: async () => (await import("./traffic/switching.ts")).benchSwitching(),
  traffic: async () => (await import("./traffic/speed.ts")).benchTrafficSpeed(),
  diagnosis: async () => (await import("./diagnosis/index.ts")).benchDiagnosis(),
  charging: async () => (await import("./charging/index.ts")).benchCharging(),
  alarms: async () => (await import("./alarms.ts")).benchAlarms(),
  server: async () => (await import("./server.ts")).benchServer(),
  standby: async () => (await import("./standby/index.ts")).benchStandby(),
  shift: async () => (await import("./shift.ts")).benchShift(),
  dashboard: async () => (await import("./dashboard.ts")).benchDashboard(),
  press: async () => (await import("./press.ts")).benchPress(),
  vehicles: async () => (await import("./vehicles.ts")).benchVehicles(),
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
for (const name of asked) {
  const suite = suites[name];
  if (!suite) throw new Error(`There is no benchmark ${name}; choose from ${Object.keys(suites).join(", ")}`);
  if (asked.length === 1) {
    console.log(`\n== ${name}: Node.js ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model} ==`);
    await suite();
  } else {
    // A process of its own for each, so that none inherits another's memory or compiled code.
    const args = [...process.execArgv, fileURLToPath(import.meta.url), name];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}
