import { randomBytes } from "node:crypto";
import type { Command } from "../../dispatch/messages.ts";
import type { OpenFleet } from "../../dispatch/ports.ts";
import { type PlantModel, waitingNodeOf } from "../../model/plant-model.ts";
import { listOf } from "../../support/wording.ts";
import { brokerAccess } from "./broker-access.ts";
import { BrokerLink } from "./broker-link.ts";
import { Master } from "./master.ts";
import { vehicleSettingsOf } from "./settings.ts";
import { Site } from "./site.ts";

const TICK_MS = 200;

/** Throws an InputError if the plant, the URL or the environment does not suit. */
export function vda5050Fleet(url: URL, model: PlantModel, environment: NodeJS.ProcessEnv): OpenFleet {
  const { address, options } = brokerAccess("--fleet", url, environment);
  const site = new Site(model);
  const vehicles = vehicleSettingsOf(model.plant);

  return (port) => {
    const warnings = warningsAbout(model);
    for (const warning of warnings) port.log.warn(warning);
    let link: BrokerLink | undefined;
    const master = new Master({
      port,
      site,
      vehicles,
      runId: randomBytes(6).toString("hex"),
      now: () => performance.now() / 1000,
      publish: (topic, message) => link?.publish(topic, message),
      brokerLimit: () => link?.packetLimit.bytes,
    });
    link = new BrokerLink({
      options,
      topics: master.topics,
      asksForLimit: true,
      lease: port.lease,
      warn: (warning) => port.log.warn(warning),
      onUp() {
        port.log.info(`Connected to the MQTT broker at ${address}`);
        master.setConnected(true);
      },
      onDown(reason) {
        port.log.warn(`No connection to the MQTT broker at ${address}: ${reason}`);
        master.setConnected(false);
      },
      onMessage: (topic, text, isRetained) => master.receive(topic, text, isRetained),
    });
    const commands: Command[] = [];
    let ticker: NodeJS.Timeout | undefined = setInterval(() => master.tick(), TICK_MS);

    return {
      get warnings() {
        return [...warnings, ...master.warnings];
      },
      execute(command) {
        // A command may come from within one of our reports.
        if (commands.push(command) === 1) queueMicrotask(() => ticker && master.execute(commands.splice(0)));
      },
      telemetryOf: (robot) => master.telemetryOf(robot),
      status() {
        const heard = `${master.vehiclesHeard} of ${vehicles.length} vehicles online`;
        return {
          name: "fleet",
          up: link.downBecause === undefined,
          detail: `${address}: ${link.downBecause ?? heard}`,
        };
      },
      async stop() {
        clearInterval(ticker);
        ticker = undefined;
        await link.close();
      },
    };
  };
}

function warningsAbout(model: PlantModel): string[] {
  if (model.traffic) return [];
  const inTheWay = model.robots.ids.filter((robot) => model.stationNodes.has(waitingNodeOf(model, robot)));
  const parked = `These robots are parked on stations, to which others will be sent all the same: ${listOf(inTheWay)}`;
  const uncontrolled =
    "The plant has no `traffic`, so the vehicles are not kept apart on the lanes. " +
    "Add it with the metres to keep between their centres, for example traffic: { clearance: 1 }";
  return [uncontrolled, ...(inTheWay.length > 0 ? [parked] : [])];
}
