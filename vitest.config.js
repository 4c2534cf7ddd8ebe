import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  // Generous, since many tests start real processes on machines of any speed; no test measures time.
  test: {
    include: [mode === "record" ? "test/released/record.ts" : "test/**/*.test.ts"],
    setupFiles: ["test/helpers/set-up.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
