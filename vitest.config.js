import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { LongestFirst } from "./test/helpers/longest-first.ts";
import { plainExports } from "./test/helpers/plain-exports.ts";

/** Something of every layer, with no long run and no program but Node.js. */
const QUICK = [
  "{dispatch,files,maxplus,model}/*",
  "alarms/rule",
  "charging/{messages,thresholds}",
  "cli/charging",
  "docs/{keys,manual}",
  "estimation/{speeds,time-scale}",
  "halls/{edits,missions}",
  "kisme/{core,wire}",
  "layouts/{all-stations,lif,lif-for-vehicles,nav2,opentcs,plant,rmf,traffic}",
  "policies/{adaptive-parts,choices}",
  "released/schedules",
  "search/{bounds,front}",
  "server/{event-stream,released-formats,sqlite-driver}",
  "simulation/{faults,plant,summary}",
  "study/statistics",
  "traffic/{loading,simulated}",
  "vda5050/{dialects,messages,parts,resuming,trips,version-3,withdrawal}",
  "web/{lane-motion,learned-map,motion,timeline-bars}",
];

/** Those that run a share of their cases in `npm test`. */
const SIZED = readdirSync("test", { recursive: true })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((file) => file.endsWith(".test.ts") && readFileSync(file, "utf8").includes("/thorough.ts"));

const FILES_BY_MODE = {
  thorough: SIZED,
  quick: QUICK.map((names) => `test/${names}.test.ts`),
  record: ["test/released/record.ts"],
};

export default defineConfig(({ mode }) => ({
  plugins: [plainExports],
  test: {
    include: FILES_BY_MODE[mode] ?? ["test/**/*.test.ts"],
    env: mode === "thorough" ? { THOROUGH: "1" } : {},
    setupFiles: ["test/helpers/set-up.ts"],
    // Generous, since many tests start real processes on machines of any speed; no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // More than there are cores, since many tests mostly wait.
    maxWorkers: Math.min(availableParallelism() + (mode === "thorough" ? 0 : 2), 8),
    sequence: { sequencer: LongestFirst },
    // Loading and optimising the product anew would take most files longer than their tests do.
    isolate: false,
  },
}));
