import type { Command, DriveReport, FleetReport } from "../../dispatch/messages.ts";
import type { DispatcherPort, Telemetry } from "../../dispatch/ports.ts";
import type { Drive } from "../../model/drive.ts";
import { waitingNodeOf } from "../../model/plant-model.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import { faultOf, warningsOf } from "./availability.ts";
import { Channel, type ChannelParts, type Identity } from "./channel.ts";
import { Charging } from "./charging.ts";
import { conditionOf, unheardCondition } from "./condition.ts";
import { Contact, NO_BROKER } from "./contact.ts";
import { Exchange, isCancelling, type Message } from "./exchange.ts";
import { isAutomatic, isBusy, isLoaded, namesNoPlace, OWN_ID_PREFIX, type VehicleState } from "./vehicle-state.ts";

/** In `resendAfter`s: the last state of a drive may get lost, and the next may be 30 s away. */
const QUIET_ON_A_DRIVE = 2.5;
/** Of `silenceTimeout`. Vehicles list each request until their next order, so an idle one is rarely asked. */
const QUIET_WHEN_IDLE = 0.75;

export interface VehicleParts extends ChannelParts {
  readonly port: DispatcherPort;
  uniqueId(): string;
}

/** Joins one vehicle to the dispatcher: it translates both ways and resends, and only changes go out. */
export class Vehicle {
  readonly contact: Contact;
  readonly channel: Channel;
  /** From `state` or `visualization`, whichever came last. */
  position: VehicleState["agvPosition"];
  readonly #parts: VehicleParts;
  readonly #charging: Charging;
  #exchange: Exchange | undefined;
  #drivesTaken = 0;
  /** The latest of each type of report, as JSON. */
  readonly #told = new Map<FleetReport["type"], string>();
  #located: { readonly pose: string; readonly spot: Spot | undefined } | undefined;
  #askedAt = -Infinity;
  #strayCancelledAt = -Infinity;
  /** The errors and warnings in its latest state. */
  #said: readonly string[] = [];

  constructor(parts: VehicleParts) {
    const { port, settings } = parts;
    this.#parts = parts;
    this.contact = new Contact(settings);
    this.#charging = new Charging({
      settings,
      send: (actionType) => this.channel.sendInstantAction(actionType, parts.uniqueId()),
      fail: (reason) => port.report({ type: "charging-failed", robot: settings.robot, reason }),
    });
    const saved: { readonly identity?: Identity } = port.memory.get(this.#key) ?? {};
    this.channel = new Channel(parts, saved.identity ?? {});
    // It may be heard before the dispatcher repeats its commands, and its order must not pass for a stray one.
    const { drive } = item(port.state.robots, port.model.robots.indexOf(settings.robot));
    if (drive && drive.released >= 0) this.#takeDrive(drive);
  }

  get settings() {
    return this.#parts.settings;
  }

  /** Until then, another manufacturer's vehicle with this serial number may yet turn out to be the one meant. */
  get isIdentified(): boolean {
    return this.settings.manufacturer !== undefined || Boolean(this.contact.lastState ?? this.#exchange);
  }

  get telemetry(): Telemetry {
    const { lastState } = this.contact;
    const point = this.position ?? (lastState && this.#parts.site.pointOf(lastState.lastNodeId));
    const isKnown = point && this.position?.positionInitialized !== false;
    const warnings = lastState ? warningsOf(lastState) : [];
    return {
      position: isKnown ? { x: point.x, y: point.y } : undefined,
      battery: lastState?.batteryState?.batteryCharge,
      warnings: warnings.length > 0 ? warnings : undefined,
    };
  }

  take(command: Command): void {
    if (command.type === "drive") this.#takeDrive(command.drive);
    else if (command.type === "start-charging") this.#charging.start();
    else if (command.type === "leave-charger") this.#charging.stop();
  }

  /** Kept so that the vehicle can be asked for its state after a restart. If that fails, it is learned again. */
  identify(identity: Identity): void {
    this.channel.identity = identity;
    this.#parts.port.memory.set(this.#key, { identity }).catch(() => {});
    this.askSoon();
  }

  askSoon(): void {
    this.#askedAt = -Infinity;
  }

  step(now: number): void {
    this.contact.checkSilence(now);
    const { state } = this.contact;
    if (state) this.#follow(state, now);
    else {
      this.#exchange?.lostContact();
      this.#charging.lostContact();
      this.#tell({
        type: "condition-changed",
        robot: this.settings.robot,
        condition: unheardCondition(this.contact, now),
      });
    }
    this.#askForState(now);
  }

  get #key(): string {
    return `vda5050 ${this.settings.robot}`;
  }

  #takeDrive(drive: Drive): void {
    if (drive.id === this.#exchange?.drive) this.#exchange.revise(drive);
    else if (drive.number > this.#drivesTaken) {
      this.#exchange = new Exchange(drive, this.settings);
      this.#charging.callOff();
    }
    this.#drivesTaken = Math.max(this.#drivesTaken, drive.number);
  }

  #follow(state: VehicleState, now: number): void {
    const [exchange, { settings }] = [this.#exchange, this];
    const { robot } = settings;
    const messages = exchange?.follow(state, this.contact.heardAt, now) ?? this.#cancelStrayOrder(state, now);
    if (exchange && messages.includes("order") && this.#hasBeenMoved(exchange, state)) exchange.abandon();
    if (exchange?.end) this.#exchange = undefined;
    this.#charging.follow(state, now);
    for (const message of messages) this.#send(message, state, now);

    const [fault, locate] = [faultOf(state), () => this.#locate(state)];
    this.#logWhatIsNew(fault === undefined ? warningsOf(state) : [fault, ...warningsOf(state)]);
    const circumstances = {
      settings,
      exchange: this.#exchange,
      chargerTrouble: this.#charging.trouble,
      now,
      locate,
      pointOff: (spot: Spot | undefined) => this.#parts.site.pointOff(spot, state, settings.nodeTolerance),
    };
    // Both go before the end of a drive, which would let the next one start.
    this.#tell({ type: "fault-changed", robot, fault });
    this.#tell({ type: "condition-changed", robot, condition: conditionOf(state, circumstances) });
    if (!exchange) return;
    const asksForMore = state.newBaseRequest || undefined;
    const end: DriveReport["end"] = exchange.end && { ...exchange.end, spot: locate() };
    this.#tell({ type: "drive-reported", robot, ...exchange.progress, asksForMore, end, isLoaded: isLoaded(state) });
  }

  #send(message: Message, state: VehicleState, now: number): void {
    const [exchange, { site, settings, uniqueId }] = [this.#exchange, this.#parts];
    this.#askedAt = now;
    if (message !== "order") this.channel.sendInstantAction(message, uniqueId());
    else if (exchange) {
      const offset = site.metresFrom(item(exchange.order.nodes, 0), state);
      exchange.startDeviation ??= Math.ceil((offset + settings.nodeTolerance) * 100) / 100;
      this.channel.sendOrder(exchange.order, exchange.startDeviation);
    }
  }

  /** The first message lets the vehicle start from wherever it stands, so that must be where the drive was planned from. */
  #hasBeenMoved({ order, startDeviation }: Exchange, state: VehicleState): boolean {
    if (startDeviation !== undefined || state.orderId === order.orderId) return false;
    const { node = "", toward = node } = this.#locate(state) ?? {};
    const firstEdge = order.nodes.slice(0, 2);
    return !firstEdge.includes(node) || !firstEdge.includes(toward);
  }

  #tell(report: FleetReport): void {
    const json = JSON.stringify(report);
    if (this.#told.get(report.type) === json) return;
    this.#told.set(report.type, json);
    this.#parts.port.report(report);
  }

  /** One of ours that no drive accounts for: it came late, or the data was wiped. Other systems' orders are left alone. */
  #cancelStrayOrder(state: VehicleState, now: number): Message[] {
    const isStray = isBusy(state) && state.orderId.startsWith(OWN_ID_PREFIX);
    const isDue = now - this.#strayCancelledAt >= this.settings.resendAfter;
    if (!isStray || !isDue || !isAutomatic(state) || isCancelling(state)) return [];
    this.#strayCancelledAt = now;
    return ["cancelOrder"];
  }

  /** A vehicle that names neither a position nor a node is taken to be parked; if not, it will reject the order. */
  #locate(state: VehicleState): Spot | undefined {
    const { site, settings, port } = this.#parts;
    const { agvPosition, lastNodeId } = state;
    if (namesNoPlace(state)) return { node: waitingNodeOf(port.model, settings.robot) };
    const pose = JSON.stringify([agvPosition, lastNodeId]);
    if (this.#located?.pose !== pose) this.#located = { pose, spot: site.locate(state, settings.nodeTolerance) };
    return this.#located.spot;
  }

  /** A warning may be gone before anyone has looked at the dashboard. */
  #logWhatIsNew(said: readonly string[]): void {
    const { port, settings } = this.#parts;
    for (const words of said) if (!this.#said.includes(words)) port.log.info(`${settings.robot} reports: ${words}`);
    this.#said = said;
  }

  #askForState(now: number): void {
    const [exchange, { state, heardAt, isInDoubt, lostBecause }] = [this.#exchange, this.contact];
    if (lostBecause === NO_BROKER || (state && !isAutomatic(state) && !exchange?.awaitsAnswer)) return;
    const { resendAfter, silenceTimeout } = this.settings;
    let patience = state && !exchange ? silenceTimeout * QUIET_WHEN_IDLE : resendAfter * QUIET_ON_A_DRIVE;
    if (isInDoubt || exchange?.awaitsAnswer || (state && this.#charging.awaitsAnswer(state))) patience = resendAfter;
    const isQuiet = !state || isInDoubt || now - heardAt >= patience;
    if (!isQuiet || now - this.#askedAt < Math.min(patience, resendAfter * QUIET_ON_A_DRIVE)) return;
    this.#askedAt = now;
    this.channel.sendInstantAction("stateRequest", this.#parts.uniqueId());
  }
}
