import { pino } from "pino";
import { expect, onTestFinished } from "vitest";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { tokensFor } from "../../src/server/access.ts";
import { createApp } from "../../src/server/app.ts";
import { SimulatedFleet } from "../../src/server/simulated-fleet.ts";
import { startLive } from "../helpers/live.ts";
import { apiAt, eventually, scratchFolder } from "../helpers/processes.ts";

/** A simulated plant served from this process. It has no fault for a charger, so `broken.chargers` refuses each start. */
export async function served(plant, { data = scratchFolder(), timeScale = 100, broken = {}, policy, webhook } = {}) {
  const openFleet = (live, stored) =>
    new (class extends SimulatedFleet {
      execute(command) {
        if (command.type !== "start-charging" || !broken.chargers) super.execute(command);
        else live.reportOnTheClock({ type: "charging-failed", robot: command.robot, reason: "no contact" });
      }
    })(live, stored);
  const dispatcher = createDispatcher(modelOf(parsePlant(plant)), { policy });
  const started = await startLive(data, { dispatcher, timeScale, openFleet, openLinks: [], webhook });
  const host = "127.0.0.1";
  const app = await createApp(started.live, {
    tokens: tokensFor(host, {}),
    rateLimit: 10_000,
    log: pino({ level: "silent" }),
  });
  onTestFinished(() => app.close());
  const address = await app.listen({ host, port: 0 });
  return { ...started, address, ...apiAt(address) };
}

/** Waits until the alarms that hold are of just these kinds, and returns them. */
export function untilAlarms({ get }, ...kinds) {
  return eventually(async () => {
    const { alarms } = await get("/alarms");
    expect(alarms.map(({ kind }) => kind)).toEqual(kinds);
    return alarms;
  });
}
