import fc from "fast-check";
import { afterAll, vi } from "vitest";
import { compileForShortRun } from "../../src/cli/short-run.ts";
import { cleanUpFile } from "./after-file.ts";

compileForShortRun();

// A fixed seed makes a run repeat. PROPERTY_SEED=N tries other cases.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 1) });

// Every process that a test starts would parse the machine's certificates, and none leaves the machine.
delete process.env.NODE_EXTRA_CA_CERTS;

// The next file runs in the same process. Vitest itself takes the spies away.
afterAll(async () => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  await cleanUpFile();
});
