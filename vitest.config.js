import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { plainExports } from "./test/helpers/plain-exports.ts";

export default defineConfig(({ mode }) => ({
  plugins: [plainExports],
  test: {
    include: [mode === "record" ? "test/released/record.ts" : "test/**/*.test.ts"],
    setupFiles: ["test/helpers/set-up.ts"],
    // Generous, since many tests start real processes on machines of any speed; no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than there are cores, since many tests mostly wait.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    // Loading and optimising the product anew would take most files longer than their tests do.
    isolate: false,
  },
}));
