import type { Command, DriveReport, FleetReport } from "../../dispatch/messages.ts";
import type { DispatcherPort, Telemetry } from "../../dispatch/ports.ts";
import type { Drive } from "../../model/drive.ts";
import { waitingNodeOf } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import { faultOf, warningsOf } from "./availability.ts";
import { Channel, type ChannelParts, type Identity } from "./channel.ts";
import { Charging } from "./charging.ts";
import { conditionOf, unheardCondition } from "./condition.ts";
import { Contact } from "./contact.ts";
import { Exchange, isCancelling, type Message } from "./exchange.ts";
import type { Factsheet } from "./factsheet.ts";
import { factsheetWarnings } from "./factsheet-warnings.ts";
import { Pausing } from "./pausing.ts";
import { Requests } from "./requests.ts";
import { readsFactsheet } from "./settings.ts";
import { orderOf } from "./vehicle-order.ts";
import {
  isBusy,
  isLoaded,
  isUnfinished,
  namesNoPlace,
  OWN_ID_PREFIX,
  takesCancel,
  type VehicleState,
} from "./vehicle-state.ts";
import type { InstantActionType } from "./wire/messages.ts";

/** As much of the dispatcher as its vehicles need. */
export interface VehiclePort extends Pick<DispatcherPort, "model" | "log" | "memory" | "report"> {
  readonly state: { readonly robots: readonly Pick<RobotStatus, "drive" | "pausedAt">[] };
}

export interface VehicleParts extends ChannelParts {
  readonly port: VehiclePort;
  /** Monotonic, in real seconds. */
  now(): number;
}

/** What is kept across a restart. If that fails, all but `hasPaused` is learned again. */
interface Saved {
  readonly identity?: Identity;
  readonly factsheet?: Factsheet | undefined;
  readonly hasPaused?: boolean;
}

/** Joins one vehicle to the dispatcher: it translates both ways and resends, and only changes go out. */
export class Vehicle {
  readonly contact: Contact;
  readonly channel: Channel;
  /** From `state` or `visualization`, whichever came last. */
  position: VehicleState["agvPosition"];
  /** Where its factsheet and the plant file disagree. */
  warnings: readonly string[] = [];
  readonly #parts: VehicleParts;
  readonly #charging: Charging;
  readonly #pausing: Pausing;
  readonly #requests: Requests;
  #exchange: Exchange | undefined;
  #drivesTaken = 0;
  /** A factsheet that has come, and waits for the end of an order whose IDs it might change. */
  #latest: { readonly factsheet: Factsheet | undefined } | undefined;
  /** The latest of each type of report, as JSON. */
  readonly #told = new Map<FleetReport["type"], string>();
  #located: { readonly pose: string; readonly spot: Spot | undefined } | undefined;
  #orderSentAt = -Infinity;
  #actionSentAt = -Infinity;
  #strayCancelledAt = -Infinity;
  /** The errors and warnings in its latest state. */
  #said: readonly string[] = [];

  constructor(parts: VehicleParts) {
    const { port, settings } = parts;
    const { drive, pausedAt } = item(port.state.robots, port.model.robots.indexOf(settings.robot));
    this.#parts = parts;
    const { identity, factsheet, hasPaused = false }: Saved = port.memory.get(this.#key) ?? {};
    const send = (actionType: InstantActionType) => this.#sendAction(actionType);
    this.contact = new Contact(settings);
    this.channel = new Channel(parts, identity, readsFactsheet(settings) ? factsheet : undefined);
    this.#requests = new Requests(settings, this.contact, this.channel, send);
    this.#charging = new Charging({
      settings,
      send,
      fail: (reason) => port.report({ type: "charging-failed", robot: settings.robot, reason }),
    });
    this.#pausing = new Pausing(
      { settings, send, remember: () => this.#save() },
      { isWanted: pausedAt !== undefined, isOurs: hasPaused },
    );
    this.#checkFactsheet();
    // It may be heard before the dispatcher repeats its commands, and its order must not pass for a stray one.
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
    else if (command.type === "pause" || command.type === "resume") this.#pausing.want(command.type === "pause");
  }

  /** Kept so that the vehicle can be asked for its state after a restart. */
  identify(identity: Identity): void {
    this.channel.identity = identity;
    this.#save();
    this.askSoon();
  }

  takeFactsheet(factsheet: Factsheet | undefined): void {
    const isKnown = JSON.stringify(factsheet) === JSON.stringify(this.channel.factsheet);
    this.#latest = isKnown || !readsFactsheet(this.settings) ? undefined : { factsheet };
    this.#applyFactsheet();
  }

  askSoon(): void {
    this.#requests.askSoon();
  }

  step(now: number): void {
    this.contact.checkSilence(now);
    const { state } = this.contact;
    if (state) this.#follow(state, now);
    else {
      for (const part of [this.#exchange, this.#charging, this.#pausing]) part?.lostContact();
      this.#tell({
        type: "condition-changed",
        robot: this.settings.robot,
        condition: unheardCondition(this.contact, now),
      });
    }
    const awaitsAction = state !== undefined && (this.#charging.awaitsAnswer(state) || this.#pausing.awaitsAnswer);
    const awaitsAnswer = awaitsAction || this.#exchange?.awaitsAnswer === true;
    if (state && !awaitsAction) this.#requests.clearActions(state, now);
    this.#requests.askForState({ isOnDrive: this.#exchange !== undefined, awaitsAnswer }, now);
  }

  get #key(): string {
    return `vda5050 ${this.settings.robot}`;
  }

  #save(): void {
    const { identity, factsheet } = this.channel;
    const saved: Saved = { identity, factsheet, hasPaused: this.#pausing.isOurs };
    this.#parts.port.memory.set(this.#key, saved).catch(() => {});
  }

  #applyFactsheet(): void {
    if (!this.#latest || (this.#exchange?.progress.reached ?? -1) >= 0) return;
    this.channel.factsheet = this.#latest.factsheet;
    if (this.#exchange) this.channel.expect(this.#exchange.order);
    this.#latest = undefined;
    this.#save();
    this.#checkFactsheet();
  }

  #checkFactsheet(): void {
    const [{ model, log }, { settings }, { factsheet }] = [this.#parts.port, this, this.channel];
    const disagreements = factsheet ? factsheetWarnings(model, settings, factsheet) : [];
    this.warnings = disagreements.map((words) => `${settings.robot} ${words}`);
    for (const warning of this.warnings) log.warn(warning);
  }

  #takeDrive(drive: Drive): void {
    this.channel.expect(orderOf(drive));
    if (drive.id === this.#exchange?.drive) this.#exchange.revise(drive);
    else if (drive.number > this.#drivesTaken) {
      this.#exchange = new Exchange(drive, this.settings, this.channel);
      this.#charging.callOff();
    }
    this.#drivesTaken = Math.max(this.#drivesTaken, drive.number);
  }

  #follow(state: VehicleState, now: number): void {
    const [exchange, { settings }, { heardAt }] = [this.#exchange, this, this.contact];
    const { robot } = settings;
    this.#applyFactsheet();
    this.#requests.askForFactsheet(state, now);
    this.#pausing.follow(state, heardAt, now);
    if (this.#pausing.isWanted) this.#charging.lostContact();
    else this.#charging.follow(state, now);
    const moment = { heardAt, now, holdsOrders: this.#holdsOrders(state, now) };
    const messages = exchange?.follow(state, moment) ?? this.#cancelStrayOrder(state, now);
    if (exchange && messages.includes("order") && this.#hasBeenMoved(exchange, state)) exchange.abandon();
    if (exchange?.end) this.#exchange = undefined;
    for (const message of messages) this.#send(message, state, now);

    const [fault, locate] = [faultOf(state), () => this.#locate(state)];
    this.#logWhatIsNew(fault === undefined ? warningsOf(state) : [fault, ...warningsOf(state)]);
    const circumstances = {
      settings,
      exchange: this.#exchange,
      troubles: [this.#charging.trouble, this.#pausing.trouble],
      isPauseOurs: this.#pausing.isOurs,
      chargingLimits: this.channel.factsheet?.charging,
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

  #holdsOrders(state: VehicleState, now: number): boolean {
    const { profile, factsheet } = this.channel.dialect;
    const mayBeAtAction = () =>
      now - this.#actionSentAt < this.settings.resendAfter &&
      (this.#actionSentAt >= this.contact.heardAt ||
        state.actionStates.some((action) => isUnfinished(action) && !action.actionId.startsWith(`${state.orderId}.`)));
    return (
      this.#pausing.isWanted ||
      this.#requests.awaitsFactsheet(now) ||
      now - this.#orderSentAt < (factsheet.orderInterval ?? 0) ||
      (profile.isBlockedByActions === true && mayBeAtAction())
    );
  }

  #send(message: Message, state: VehicleState, now: number): void {
    const exchange = this.#exchange;
    if (message === "cancelOrder") this.#sendAction(message, state.orderId);
    else if (exchange) {
      exchange.start ??= state;
      this.channel.sendOrder(exchange.order, exchange.start);
      this.#orderSentAt = now;
      this.#requests.notePrompt(now);
    }
  }

  #sendAction(actionType: InstantActionType, orderId?: string): string {
    this.#actionSentAt = this.#parts.now();
    this.#requests.notePrompt(this.#actionSentAt);
    return this.channel.sendInstantAction(actionType, orderId);
  }

  /** The first message lets the vehicle start from wherever it stands, so that must be where the drive was planned from. */
  #hasBeenMoved({ order, start }: Exchange, state: VehicleState): boolean {
    if (start !== undefined || state.orderId === order.orderId) return false;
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
    const since = this.channel.dialect.profile.needsFreshState ? this.contact.heardAt : now;
    const isDue = since - this.#strayCancelledAt >= this.settings.resendAfter;
    if (!isStray || !isDue || !takesCancel(state) || isCancelling(state)) return [];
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
}
