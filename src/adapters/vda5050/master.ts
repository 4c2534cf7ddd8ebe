import type { Command } from "../../dispatch/messages.ts";
import type { DispatcherPort, Telemetry } from "../../dispatch/ports.ts";
import { quote } from "../../support/wording.ts";
import { SWITCHED_OFF } from "./contact.ts";
import type { VehicleSettings } from "./settings.ts";
import type { Site } from "./site.ts";
import { Vehicle } from "./vehicle.ts";
import { OWN_ID_PREFIX, readConnection, readState, readVisualization } from "./vehicle-state.ts";

const MOST_WARNINGS = 1000;

export interface MasterParts {
  readonly port: DispatcherPort;
  readonly site: Site;
  readonly vehicles: readonly VehicleSettings[];
  readonly topicPrefix: string;
  /** Differs at every start, so that no vehicle takes a new action for one that it has seen. */
  readonly runId: string;
  /** Monotonic, in real seconds. */
  now(): number;
  publish(topic: string, message: object): void;
}

/** The master control of VDA 5050, apart from MQTT. Its methods never throw. */
export class Master {
  readonly #parts: MasterParts;
  readonly #vehicles = new Map<string, Vehicle>();
  readonly #bySerial = new Map<string, Vehicle[]>();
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
    return ["connection", "state", "visualization"].map((topic) => `${this.#parts.topicPrefix}/+/+/${topic}`);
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
    const [manufacturer = "", serialNumber = "", kind] = topic.split("/").slice(-3);
    if (text === "") return;
    const vehicle = this.#vehicleAt(manufacturer, serialNumber);
    if (!vehicle) {
      const name = `manufacturer ${quote(manufacturer)} and serial number ${quote(serialNumber)}`;
      if (!isRetained) this.#warnOnce(`A vehicle with ${name} is on the broker, but no robot of the plant is that one`);
    } else if (kind === "state") this.#hearState(vehicle, manufacturer, text, isRetained);
    else if (kind === "connection") this.#hearConnection(vehicle, manufacturer, text, isRetained);
    else if (!isRetained && vehicle.contact.state) {
      vehicle.position = readVisualization(text)?.agvPosition ?? vehicle.position;
    }
  }

  #vehicleAt(manufacturer: string, serialNumber: string): Vehicle | undefined {
    const namesakes = this.#bySerial.get(serialNumber);
    return namesakes?.find(({ channel, isIdentified }) => channel.manufacturer === manufacturer || !isIdentified);
  }

  /** A retained state may be of any age, so it only tells whom to ask. */
  #hearState(vehicle: Vehicle, manufacturer: string, text: string, isRetained: boolean): void {
    const state = readState(text);
    if (!state) {
      this.#warnOnce(`Robot ${vehicle.settings.robot} has sent a state that is not one of VDA 5050 version 2`);
      if (!isRetained) vehicle.contact.lostBecause = "its latest state cannot be read";
      this.#step(vehicle);
      return;
    }
    this.#identify(vehicle, manufacturer, state.version, state.agvPosition?.mapId);
    if (!isRetained) vehicle.contact.hear(state, this.#parts.now());
    if (vehicle.contact.lastState === state) vehicle.position = state.agvPosition ?? vehicle.position;
    this.#step(vehicle);
  }

  #hearConnection(vehicle: Vehicle, manufacturer: string, text: string, isRetained: boolean): void {
    const connection = readConnection(text);
    const { contact } = vehicle;
    if (!connection || (isRetained && contact.state)) return;
    this.#identify(vehicle, manufacturer, connection.version);
    if (connection.connectionState === "OFFLINE") contact.lostBecause = SWITCHED_OFF;
    else if (/^CONNECTION_?BROKEN$/.test(connection.connectionState)) contact.lostBecause = "connection lost";
    vehicle.askSoon();
    this.#step(vehicle);
  }

  #identify(vehicle: Vehicle, manufacturer: string, stated: string, statedMap?: string): void {
    const known = vehicle.channel.identity;
    const version = /^2\.[01](\.\d{1,4})?$/.test(stated) ? stated : known.version;
    const map = statedMap || known.map;
    if (known.manufacturer === manufacturer && known.version === version && known.map === map) return;
    vehicle.identify({ manufacturer, version, map });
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
