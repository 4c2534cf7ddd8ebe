import type { Command, FleetReport } from "../../dispatch/messages.ts";
import type { DispatcherPort, Telemetry } from "../../dispatch/ports.ts";
import { item } from "../../support/item.ts";
import {
  faultOf,
  shouldStayOnCharger,
  warningsOf,
  whyHalted,
  whyLowOnCharge,
  whyNotUnderstood,
} from "./availability.ts";
import { Channel, type ChannelParts, type Identity } from "./channel.ts";
import { Contact, NO_BROKER } from "./contact.ts";
import { type Job, reportsOf } from "./job.ts";
import { type Logbook, Pilot, type PilotParts, type Service } from "./pilot.ts";
import { isAutomatic, type VehicleState } from "./vehicle-state.ts";

/** In `resendAfter`s: the last state of a leg may get lost, and the next may be 30 s away. */
const QUIET_ON_A_LEG = 2.5;
/** Of `silenceTimeout`. Vehicles list each request until their next order, so an idle one is rarely asked. */
const QUIET_WHEN_IDLE = 0.75;

export interface VehicleParts extends PilotParts, ChannelParts {
  readonly port: DispatcherPort;
}

type Saved = Logbook & { readonly identity?: Identity };

/** Joins one vehicle to the dispatcher: each step is saved, then sent, then reported, and only changes go out. */
export class Vehicle {
  readonly contact: Contact;
  readonly channel: Channel;
  /** From `state` or `visualization`, whichever came last. */
  position: VehicleState["agvPosition"];
  readonly #parts: VehicleParts;
  readonly #pilot: Pilot;
  #saved: Saved;
  #told: { fault?: string | null; hindrance?: string | null; job?: Job | undefined } = {};
  #askedAt = -Infinity;
  #unfitSince: number | undefined;
  #lowOnCharge: string | undefined;
  /** The errors and warnings in its latest state. */
  #said: readonly string[] = [];

  constructor(parts: VehicleParts) {
    this.#parts = parts;
    this.#saved = parts.port.memory.get(this.#key) ?? {};
    this.contact = new Contact(parts.settings);
    this.channel = new Channel(parts, this.#saved.identity ?? {});
    this.#pilot = new Pilot(parts, this.#saved);
  }

  get settings() {
    return this.#parts.settings;
  }

  /** Until then, another manufacturer's vehicle with this serial number may yet turn out to be the one meant. */
  get isIdentified(): boolean {
    return this.settings.manufacturer !== undefined || Boolean(this.contact.lastState ?? this.#pilot.exchange);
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
    this.#pilot.take(command);
    this.#told.job = undefined;
  }

  askSoon(): void {
    this.#askedAt = -Infinity;
  }

  /** If the disk fails this throws, having sent nothing; a later step makes up for it. */
  step(now: number): void {
    const [pilot, service] = [this.#pilot, this.#service];
    this.contact.checkSilence(now);
    const { state, heardAt } = this.contact;
    if (service === "disabled" && this.contact.isMissing(now)) pilot.writeOff();
    if (this.contact.lostBecause === NO_BROKER) pilot.excuse(now);
    if (!state) pilot.wait(now);
    const messages = state ? pilot.steer(state, heardAt, now, service) : [];
    const fault = state && faultOf(state);
    const unfit = this.#whyUnfit(state);
    if (state && whyHalted(state).length > 0) pilot.disturb();
    this.#handBackIfStuck(fault === undefined ? unfit : [`fault: ${fault}`], now);

    this.#save();
    for (const message of messages) {
      if (message !== "order") this.channel.sendInstantAction(message, this.#parts.uniqueId());
      else if (pilot.exchange) this.channel.sendOrder(pilot.exchange.leg);
    }
    if (messages.length > 0) this.#askedAt = now;
    this.#askForState(now);
    const warnings = state ? warningsOf(state) : [];
    if (state) this.#logWhatIsNew(fault === undefined ? warnings : [fault, ...warnings]);
    const hindrances = [...unfit, ...this.#whyNoNewOrder(state, warnings, now)];
    for (const report of this.#news(state, fault, hindrances)) this.#parts.port.report(report);
  }

  get #key(): string {
    return `vda5050 ${this.settings.robot}`;
  }

  get #service(): Service {
    const { state, model } = this.#parts.port;
    const { inService, awaitsInspection } = item(state.robots, model.robots.indexOf(this.settings.robot));
    if (inService) return "in";
    return awaitsInspection ? "held" : "disabled";
  }

  #whyUnfit(state: VehicleState | undefined): string[] {
    if (!state) return [this.contact.lostBecause ?? NO_BROKER];
    const { exchange, obstacle, isWrittenOff } = this.#pilot;
    const reasons = whyHalted(state);
    if (shouldStayOnCharger(state, this.settings.leastCharge)) reasons.push("charging");
    if (isWrittenOff) reasons.push("counts as gone");
    // On the way, people cross its path all the time.
    if (state.safetyState?.fieldViolation && !exchange) reasons.push("something is in its protective field");
    const language = this.settings.version === undefined ? whyNotUnderstood(state) : undefined;
    return [...reasons, language, obstacle].filter((reason) => reason !== undefined);
  }

  /** Unlike what makes it unfit, none of these takes the order that it has from it. */
  #whyNoNewOrder(state: VehicleState | undefined, warnings: readonly string[], now: number): string[] {
    const { exchange, queuesFor } = this.#pilot;
    if (state) this.#lowOnCharge = whyLowOnCharge(state, this.settings.leastCharge, this.#lowOnCharge !== undefined);
    const heldUp =
      warnings.length > 0 && exchange?.isHeldUpAt(now) ? `stands still: ${warnings.join("; ")}` : undefined;
    return [state && this.#lowOnCharge, queuesFor, heldUp].filter((reason) => reason !== undefined);
  }

  /** A warning may be gone before anyone has looked at the dashboard. */
  #logWhatIsNew(said: readonly string[]): void {
    const { port, settings } = this.#parts;
    for (const words of said) if (!this.#said.includes(words)) port.log.info(`${settings.robot} reports: ${words}`);
    this.#said = said;
  }

  /** Without the broker no other vehicle could take the order either. */
  #handBackIfStuck(reasons: readonly string[], now: number): void {
    const isStuck = reasons.length > 0 && this.#pilot.openJob && this.contact.lostBecause !== NO_BROKER;
    this.#unfitSince = isStuck ? (this.#unfitSince ?? now) : undefined;
    if (now - (this.#unfitSince ?? now) <= this.settings.answerTimeout) return;
    this.#pilot.handBack(`the vehicle could not fetch the load (${reasons.join("; ")})`);
  }

  #save(): void {
    const next: Saved = { ...this.#pilot.logbook, identity: this.channel.identity };
    const keys = Object.keys(next) as (keyof Saved)[];
    if (keys.every((key) => (next[key] || undefined) === (this.#saved[key] || undefined))) return;
    void this.#parts.port.memory.set(this.#key, next);
    this.#saved = next;
  }

  #askForState(now: number): void {
    const { state, heardAt, isInDoubt, lostBecause } = this.contact;
    if (lostBecause === NO_BROKER || (state && !isAutomatic(state) && !this.#pilot.exchange?.awaitsAnswer)) return;
    const { resendAfter, silenceTimeout } = this.settings;
    const { exchange } = this.#pilot;
    let patience = state && !exchange ? silenceTimeout * QUIET_WHEN_IDLE : resendAfter * QUIET_ON_A_LEG;
    if (isInDoubt || exchange?.awaitsAnswer) patience = resendAfter;
    const isQuiet = !state || isInDoubt || now - heardAt >= patience;
    if (!isQuiet || now - this.#askedAt < Math.min(patience, resendAfter * QUIET_ON_A_LEG)) return;
    this.#askedAt = now;
    this.channel.sendInstantAction("stateRequest", this.#parts.uniqueId());
  }

  /** A fault or a hindrance goes before `back`, which would let the next trip start. */
  #news(state: VehicleState | undefined, fault: string | undefined, hindrances: readonly string[]): FleetReport[] {
    const { robot } = this.settings;
    const { job } = this.#pilot;
    const reason = hindrances.join("; ") || undefined;
    const told = this.#told;
    this.#told = { fault: state ? (fault ?? null) : told.fault, hindrance: reason ?? null, job };

    const news: FleetReport[] = [];
    if (this.#told.fault !== told.fault) news.push({ type: "fault-changed", robot, fault });
    if (this.#told.hindrance !== told.hindrance)
      news.push({ type: "hindrance-changed", robot, source: "vehicle", reason });
    if (!job || job === told.job) return news;
    const old = new Set(told.job && reportsOf(robot, told.job).map((report) => JSON.stringify(report)));
    return [...news, ...reportsOf(robot, job).filter((report) => !old.has(JSON.stringify(report)))];
  }
}
