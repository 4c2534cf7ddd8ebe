import { onTestFinished } from "vitest";
import { openSqliteStore } from "../../src/adapters/sqlite/store.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { limitsSchema } from "../../src/server/limits.ts";
import { serve } from "../../src/server/serve.ts";
import { scratchFolder } from "./processes.ts";

/** For a test that must stop the server's clock, or reach into it. */
export async function startInProcess(limits = {}) {
  const place = { host: "127.0.0.1", port: 0, data: scratchFolder() };
  const server = await serve(paperPlant, (check) => openSqliteStore(place.data, check), {
    ...place,
    ...limitsSchema.parse(limits),
    fleet: "sim",
    timeScale: 1,
  });
  onTestFinished(server.stop);
  return server;
}
