import type { DispatcherPort, Link } from "../../dispatch/ports.ts";
import type { KismeSettings } from "../../model/call-box.ts";
import type { Plant } from "../../model/plant.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../support/input-error.ts";
import { isLoopback } from "../../support/listening.ts";
import { unknownName } from "../../support/wording.ts";
import { Connection } from "./connection.ts";
import { readCredentials } from "./credentials.ts";
import { ROUTES } from "./dialect.ts";
import { TIMING, type Timing } from "./timing.ts";

/** Checks the settings and the secrets. Nothing connects until the result is called. */
export function kismeLink(
  { plant }: PlantModel,
  environment: NodeJS.ProcessEnv,
  timing: Timing = TIMING,
): (port: DispatcherPort) => Link {
  const settings = plant.kisme;
  if (!settings) throw new InputError("is missing", ["kisme"]);
  if (!plant.callBoxes.some(({ kisme }) => kisme)) {
    throw new InputError("no call box has a kisme key, so there is nothing to connect", ["kisme"]);
  }
  checkRoutes(settings, plant);
  const credentials = readCredentials(settings.dialect, environment);
  return (port) => {
    const { protocol, hostname } = new URL(settings.url);
    if (protocol === "http:" && !isLoopback(hostname)) {
      port.log.warn("KIS.ME: the url is http://, so the key crosses the network unencrypted");
    }
    return new Connection({ port, settings, credentials, timing });
  };
}

function checkRoutes({ dialect, routes = {} }: KismeSettings, { callBoxes }: Plant): void {
  const standard: Readonly<Record<string, string>> = ROUTES[dialect];
  const hasEveryUrn = callBoxes.every(({ kisme }) => !kisme || kisme.urn !== undefined);
  for (const [name, route] of Object.entries(routes)) {
    const refuse = (problem: string) => new InputError(problem, ["kisme", "routes", name]);
    if (!Object.hasOwn(standard, name)) throw refuse(unknownName(`${dialect} route`, name, Object.keys(standard)));
    const unknown = {
      kisapi: name === "topic" ? ["{id}", "{urn}"] : [],
      paper: ["{subscription}", "{datapoint}", ...(hasEveryUrn ? [] : ["{urn}"])],
    }[dialect].find((blank) => route.includes(blank));
    if (unknown) throw refuse(`nothing fills ${unknown} here in the ${dialect} dialect`);
  }
}
