import { onTestFinished } from "vitest";
import { brokerAccess } from "../../src/adapters/vda5050/broker-access.ts";
import { vehicleSettingsOf } from "../../src/adapters/vda5050/settings.ts";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { connectStandIn, standInFor } from "../../src/emulators/vehicles/stand-in-fleet.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";

/** A plant's stand-ins on a broker, in this process, so that a test can watch and alter them. */
export function startStandIns(url, plant, { timeScale = 20, alter = (same) => same, afterTick } = {}) {
  const model = modelOf(parsePlant(plant));
  const [site, access] = [new Site(model), brokerAccess("--broker", new URL(url), {})];
  const standIns = model.robots.ids.map((id) => alter(standInFor(model, site, id)));
  const options = { statesPerSecond: 2, log: { warn() {} } };
  const links = vehicleSettingsOf(model.plant).map((settings, index) =>
    connectStandIn(standIns[index], settings, access, options),
  );
  let before = performance.now();
  const ticker = setInterval(() => {
    const now = performance.now();
    for (const link of links) link.advance(((now - before) / 1000) * timeScale, now);
    before = now;
    afterTick?.(standIns);
  }, 10);
  onTestFinished(() => {
    clearInterval(ticker);
    return Promise.all(links.map((link) => link.stop()));
  });
  return standIns;
}
