import { pino } from "pino";
import { onTestFinished, vi } from "vitest";
import { openDatabase } from "../../src/adapters/sqlite/database.ts";
import { Session } from "../../src/adapters/sqlite/session.ts";
import { storeIn } from "../../src/adapters/sqlite/store.ts";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { createApp } from "../../src/server/app.ts";
import { LivePlant } from "../../src/server/live-plant.ts";
import { SimulatedFleet } from "../../src/server/simulated-fleet.ts";

/** From now until the test ends, time passes only through `pass`. */
export function stopTheClock(date) {
  vi.useFakeTimers({ now: date, toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
  onTestFinished(() => vi.useRealTimers());
}

export const pass = (realSeconds) => vi.advanceTimersByTimeAsync(1000 * realSeconds);

/** The live dispatcher with its routes, its simulated plant and a real database, for a test that has stopped the clock. */
export async function startVirtualServer(plant, data, { timeScale = 1, prepare = async (_store) => {} } = {}) {
  const open = openDatabase(data);
  open.database.pragma("synchronous = OFF");
  const store = storeIn(new Session(open.database), open.close);
  await prepare(store);
  const logged = [];
  const log = pino({ level: "warn" }, { write: (line) => logged.push(JSON.parse(line).msg) });
  const live = await LivePlant.open({
    dispatcher: { ...createDispatcher(modelOf(plant), {}), runId: `${Date.now()}-` },
    store,
    timeScale,
    log,
    openFleet: (live, stored) => new SimulatedFleet(live, stored),
    openLinks: [],
  });
  await live.start();
  const app = await createApp(live, { tokens: {}, rateLimit: 1e6, log });
  const request = (method, path, body?) => app.inject({ method, url: `/api/v1${path}`, body });
  let stopped: Promise<void> | undefined;
  const stop = () => {
    stopped ??= app
      .close()
      .then(() => live.stop())
      .then(() => store.close());
    return stopped;
  };
  onTestFinished(stop);
  return {
    live,
    logged,
    request,
    get: async (path) => (await request("GET", path)).json(),
    post: async (path, body?) => (await request("POST", path, body)).json(),
    stop,
    /** Nothing more reaches the disk, as when the process is killed. */
    async crash() {
      store.commit = async () => {};
      await stop();
    },
  };
}
