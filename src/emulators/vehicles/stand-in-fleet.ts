import type { BrokerAccess } from "../../adapters/vda5050/broker-access.ts";
import { BrokerLink } from "../../adapters/vda5050/broker-link.ts";
import { topicPrefixesOf, type VehicleSettings, vehicleSettingsOf } from "../../adapters/vda5050/settings.ts";
import { Site } from "../../adapters/vda5050/site.ts";
import type { Log } from "../../dispatch/ports.ts";
import { handlingTime, type PlantModel, speedOf, waitingNodeOf } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { StandIn } from "./stand-in.ts";

const TICK_MS = 10;

export interface StandInOptions {
  readonly timeScale: number;
  /** By robot: its true speed as a share of the plant file's. */
  readonly speedFactors: ReadonlyMap<string, number>;
  /** Besides those that events cause. */
  readonly statesPerSecond: number;
  readonly log: Pick<Log, "warn">;
}

/** The plant's robot, standing on its parking place. */
export function standInFor(model: PlantModel, site: Site, robot: string, speedFactor = 1): StandIn {
  const isPlace = (station: unknown): station is string =>
    typeof station === "string" && (model.stations.has(station) || model.loadingStations.has(station));
  const { battery, vda5050 } = item(model.plant.robots, model.robots.indexOf(robot));
  return new StandIn({
    start: site.node(waitingNodeOf(model, robot)),
    version: vda5050?.version ?? model.plant.vda5050?.version ?? "2.1.0",
    speed: speedOf(model, robot) * speedFactor,
    topSpeed: speedOf(model, robot),
    layoutActions: site.actionTypes,
    battery: battery && { ...battery },
    chargers: (model.plant.chargers ?? []).map(({ id, node }) => ({ ...site.node(node), id })),
    secondsAt: (station, action) =>
      isPlace(station) ? handlingTime(model, station, action === "pick" ? "load" : "unload") : 0,
  });
}

/** Checks the plant. The result connects one stand-in for each robot, and gives the way to stop them. */
export function standInFleet(model: PlantModel, options: StandInOptions) {
  const site = new Site(model);
  const vehicles = vehicleSettingsOf(model.plant);
  return (access: BrokerAccess) => {
    const running = vehicles.map((settings) => {
      const standIn = standInFor(model, site, settings.robot, options.speedFactors.get(settings.robot));
      return connectStandIn(standIn, settings, access, options);
    });
    let before = performance.now();
    const ticker = setInterval(() => {
      const now = performance.now();
      for (const vehicle of running) vehicle.advance(((now - before) / 1000) * options.timeScale, now);
      before = now;
    }, TICK_MS);
    return async () => {
      clearInterval(ticker);
      await Promise.all(running.map((vehicle) => vehicle.stop()));
    };
  };
}

export function connectStandIn(
  standIn: StandIn,
  settings: VehicleSettings,
  { address, options }: BrokerAccess,
  { statesPerSecond, log }: Pick<StandInOptions, "statesPerSecond" | "log">,
) {
  const [{ robot, manufacturer = "Tropifleet", serialNumber }, { version }] = [settings, standIn.build];
  const topicPrefix = topicPrefixesOf(settings).at(standIn.isVersion3 ? -1 : 0);
  const topic = (name: string) => `${topicPrefix}/${manufacturer}/${serialNumber}/${name}`;
  const headerIds = { state: 0, connection: 0, factsheet: 0 };
  const headed = (name: keyof typeof headerIds, body: object) => {
    const timestamp = new Date().toISOString();
    return { headerId: headerIds[name]++, timestamp, version, manufacturer, serialNumber, ...body };
  };
  const retained = { qos: 1, retain: true } as const;
  const announce = (connectionState: string) =>
    link.publish(topic("connection"), headed("connection", { connectionState }), retained);
  const tellState = () => {
    standIn.hasNews = false;
    link.publish(topic("state"), headed("state", standIn.stateMessage));
  };
  const tellFactsheet = () => {
    standIn.owesFactsheet = false;
    link.publish(topic("factsheet"), headed("factsheet", standIn.factsheet), { retain: true });
  };
  const broken = standIn.isVersion3 ? "CONNECTION_BROKEN" : "CONNECTIONBROKEN";
  const payload = JSON.stringify(headed("connection", { connectionState: broken }));
  const link = new BrokerLink({
    options: { ...options, will: { topic: topic("connection"), payload, ...retained } },
    topics: [topic("order"), topic("instantActions")],
    onUp() {
      announce("ONLINE");
      tellFactsheet();
      tellState();
    },
    onDown: (reason) => log.warn(`${robot} has no connection to the MQTT broker at ${address}: ${reason}`),
    onMessage(name, text) {
      if (name === topic("order")) standIn.takeOrder(parsed(text));
      else standIn.takeInstantActions(parsed(text));
      if (standIn.owesFactsheet) tellFactsheet();
      tellState();
    },
  });
  let beat = 0;
  return {
    advance(seconds: number, nowMs: number) {
      standIn.advance(seconds);
      const beatNow = Math.floor((nowMs / 1000) * statesPerSecond);
      if (standIn.hasNews || beatNow !== beat) tellState();
      beat = beatNow;
    },
    stop() {
      announce("OFFLINE");
      return link.close();
    },
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
