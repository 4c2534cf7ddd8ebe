import type { Command } from "../../dispatch/messages.ts";
import type { Telemetry } from "../../dispatch/ports.ts";
import { quote } from "../../support/wording.ts";
import { versionToSpeak } from "./dialect.ts";
import { type Factsheet, readFactsheet } from "./factsheet.ts";
import { topicPrefixesOf, type VehicleSettings } from "./settings.ts";
import type { Site } from "./site.ts";
import { Vehicle, type VehiclePort } from "./vehicle.ts";
import { OWN_ID_PREFIX, readConnection, readState, readVisualization } from "./vehicle-state.ts";

const MOST_WARNINGS = 1000;
/** Factsheets of senders that only share a serial number with one of ours. */
const MOST_STRANGERS = 5000;

export interface MasterParts {
  readonly port: VehiclePort;
  readonly site: Site;
  readonly vehicles: readonly VehicleSettings[];
  /** Differs at every start, so that no vehicle takes a new action for one that it has seen. */
  readonly runId: string;
  /** Monotonic, in real seconds. */
  now(): number;
  publish(topic: string, message: object): void;
  /** The bytes of the largest packet that the broker takes, where that is known. */
  brokerLimit?(): number | undefined;
}

interface Sender {
  readonly topicPrefix: string;
  readonly manufacturer: string;
}

function addressOf({ settings }: Vehicle, { topicPrefix, manufacturer }: Sender): string {
  return `${topicPrefix}/${manufacturer}/${settings.serialNumber}`;
}

/** The master control of VDA 5050, apart from MQTT. Its methods never throw. */
export class Master {
  readonly #parts: MasterParts;
  readonly #vehicles = new Map<string, Vehicle>();
  readonly #bySerial = new Map<string, Vehicle[]>();
  readonly #factsheets = new Map<string, Factsheet>();
  readonly #warnings = new Set<string>();

  constructor(parts: MasterParts) {
    this.#parts = parts;
    let idsMade = 0;
    const uniqueId = () => `${OWN_ID_PREFIX}${parts.runId}-${++idsMade}`;
    for (const settings of parts.vehicles) {
      const vehicle = new Vehicle({ ...parts, settings, uniqueId });
      this.#vehicles.set(settings.robot, vehicle);
      this.#bySerial.set(settings.serialNumber, [...(this.#bySerial.get(settings.serialNumber) ?? []), vehicle]);
    }
    this.tick();
  }

  get topics(): string[] {
    const prefixes = new Set(this.#parts.vehicles.flatMap(topicPrefixesOf));
    const kinds = ["factsheet", "connection", "state", "visualization"];
    return kinds.flatMap((kind) => [...prefixes].map((prefix) => `${prefix}/+/+/${kind}`));
  }

  /** Where the vehicles' factsheets and the plant file disagree. */
  get warnings(): string[] {
    return [...this.#vehicles.values()].flatMap(({ warnings }) => warnings);
  }

  get vehiclesHeard(): number {
    return [...this.#vehicles.values()].filter(({ contact }) => contact.state).length;
  }

  telemetryOf(robot: string): Telemetry | undefined {
    return this.#vehicles.get(robot)?.telemetry;
  }

  /** Must not be called from within a report, as `Fleet.execute` may be. */
  execute(commands: readonly Command[]): void {
    for (const command of commands) this.#vehicles.get(command.robot)?.take(command);
    for (const { robot } of commands) this.#step(this.#vehicles.get(robot));
  }

  /** Lets time pass. */
  tick(): void {
    for (const vehicle of this.#vehicles.values()) this.#step(vehicle);
  }

  setConnected(isConnected: boolean): void {
    for (const vehicle of this.#vehicles.values()) {
      vehicle.contact.setConnected(isConnected, this.#parts.now());
      vehicle.askSoon();
    }
    this.tick();
  }

  receive(topic: string, text: string, isRetained: boolean): void {
    const levels = topic.split("/");
    const [manufacturer = "", serialNumber = "", kind] = levels.slice(-3);
    const sender = { topicPrefix: levels.slice(0, -3).join("/"), manufacturer };
    if (text === "") return;
    const vehicle = this.#vehicleAt(sender, serialNumber);
    if (!vehicle) {
      const name = `manufacturer ${quote(manufacturer)} and serial number ${quote(serialNumber)}`;
      if (!isRetained) this.#warnOnce(`A vehicle with ${name} is on the broker, but no robot of the plant is that one`);
    } else if (kind === "factsheet") this.#hearFactsheet(vehicle, sender, text);
    // One that has changed its version leaves retained messages behind, and one may speak both at once.
    else if (vehicle.contact.state && vehicle.channel.topicPrefix !== sender.topicPrefix) return;
    else if (kind === "state") this.#hearState(vehicle, sender, text, isRetained);
    else if (kind === "connection") this.#hearConnection(vehicle, sender, text, isRetained);
    else if (!isRetained && vehicle.contact.state) {
      vehicle.position = readVisualization(text)?.agvPosition ?? vehicle.position;
    }
  }

  #vehicleAt({ topicPrefix, manufacturer }: Sender, serialNumber: string): Vehicle | undefined {
    return this.#bySerial
      .get(serialNumber)
      ?.filter(({ settings }) => topicPrefixesOf(settings).includes(topicPrefix))
      .find(({ channel, isIdentified }) => channel.manufacturer === manufacturer || !isIdentified);
  }

  /** A retained state may be of any age, so it only tells whom to ask. */
  #hearState(vehicle: Vehicle, sender: Sender, text: string, isRetained: boolean): void {
    const { contact, channel, settings } = vehicle;
    const heard = readState(text);
    if (!heard) {
      this.#warnOnce(`Robot ${settings.robot} has sent a state that is not one of VDA 5050`);
      if (!isRetained) contact.lostBecause = "its latest state cannot be read";
      this.#step(vehicle);
      return;
    }
    this.#identify(vehicle, sender, heard.version, heard.agvPosition?.mapId);
    const state = channel.understand(heard);
    if (!isRetained) contact.hear(state, this.#parts.now());
    if (contact.lastState === state) vehicle.position = state.agvPosition ?? vehicle.position;
    this.#step(vehicle);
  }

  #hearConnection(vehicle: Vehicle, sender: Sender, text: string, isRetained: boolean): void {
    const connection = readConnection(text);
    const { contact, channel } = vehicle;
    if (!connection || (isRetained && contact.state)) return;
    const isOnline = connection.connectionState === "ONLINE";
    const { topicPrefix = sender.topicPrefix } = channel.identity;
    if (!isOnline && topicPrefix !== sender.topicPrefix) return;
    this.#identify(vehicle, sender, connection.version);
    contact.hearConnection(connection.connectionState);
    vehicle.askSoon();
    this.#step(vehicle);
  }

  /** It is retained, and may come before anything has shown that its sender is the vehicle meant. */
  #hearFactsheet(vehicle: Vehicle, sender: Sender, text: string): void {
    const factsheet = readFactsheet(text);
    if (!factsheet) {
      this.#warnOnce(`Robot ${vehicle.settings.robot} has sent a factsheet that cannot be read`);
      return;
    }
    if (this.#factsheets.size < MOST_STRANGERS + this.#vehicles.size)
      this.#factsheets.set(addressOf(vehicle, sender), factsheet);
    const { topicPrefix, manufacturer } = vehicle.channel.identity;
    if (topicPrefix === sender.topicPrefix && manufacturer === sender.manufacturer) vehicle.takeFactsheet(factsheet);
  }

  #identify(vehicle: Vehicle, sender: Sender, stated: string, statedMap?: string): void {
    const known = vehicle.channel.identity;
    const isSameSender = known.manufacturer === sender.manufacturer && known.topicPrefix === sender.topicPrefix;
    const [version, map] = [versionToSpeak(stated) ?? known.version, statedMap || known.map];
    if (isSameSender && known.version === version && known.map === map) return;
    vehicle.identify({ ...sender, version, map });
    const factsheet = this.#factsheets.get(addressOf(vehicle, sender));
    // What it said of itself under another name or version no longer holds.
    if (factsheet || (!isSameSender && known.topicPrefix !== undefined)) vehicle.takeFactsheet(factsheet);
  }

  #step(vehicle: Vehicle | undefined): void {
    if (!vehicle) return;
    try {
      vehicle.step(this.#parts.now());
    } catch (error) {
      this.#warnOnce(`Robot ${vehicle.settings.robot} gets no orders while this lasts: ${error}`);
    }
  }

  #warnOnce(warning: string): void {
    if (this.#warnings.has(warning) || this.#warnings.size >= MOST_WARNINGS) return;
    this.#warnings.add(warning);
    this.#parts.port.log.warn(warning);
  }
}
