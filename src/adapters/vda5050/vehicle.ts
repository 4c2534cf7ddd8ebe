import type { Command, FleetReport } from "../../dispatch/messages.ts";
import type { DispatcherPort, Telemetry } from "../../dispatch/ports.ts";
import { item } from "../../support/item.ts";
import { faultOf, isLowOnCharge, whyHalted } from "./availability.ts";
import { Channel, type ChannelParts, type Identity } from "./channel.ts";
import { Contact, NO_BROKER } from "./contact.ts";
import { type Job, reportsOf } from "./job.ts";
import { type Logbook, Pilot, type PilotParts } from "./pilot.ts";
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
  #isLowOnCharge = false;
  #wasInService: boolean;

  constructor(parts: VehicleParts) {
    this.#parts = parts;
    this.#saved = parts.port.memory.get(this.#key) ?? {};
    this.contact = new Contact(parts.settings);
    this.channel = new Channel(parts, this.#saved.identity ?? {});
    this.#pilot = new Pilot(parts, this.#saved);
    this.#wasInService = this.#isInService;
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
    return {
      position: isKnown ? { x: point.x, y: point.y } : undefined,
      battery: lastState?.batteryState?.batteryCharge,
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
    const [pilot, isInService] = [this.#pilot, this.#isInService];
    this.contact.checkSilence(now);
    const { state, heardAt } = this.contact;
    const isMissing = !state && this.contact.lostBecause !== NO_BROKER;
    if (isMissing && this.#wasInService && !isInService) pilot.writeOff();
    if (this.contact.lostBecause === NO_BROKER) pilot.excuse(now);
    if (!state) pilot.wait(now);
    const messages = state ? pilot.steer(state, heardAt, now, isInService) : [];
    const fault = state && faultOf(state);
    const unfit = this.#whyUnfit(state);
    if (state && whyHalted(state).length > 0) pilot.disturb();
    this.#handBackIfStuck(fault === undefined ? unfit : [`fault: ${fault}`], now);

    this.#save();
    for (const message of messages) {
      if (message === "cancelOrder") this.channel.sendInstantAction(message, this.#parts.uniqueId());
      else if (pilot.exchange) this.channel.sendOrder(pilot.exchange.leg);
    }
    if (messages.length > 0) this.#askedAt = now;
    this.#askForState(now);
    for (const report of this.#news(state, fault, unfit)) this.#parts.port.report(report);
    // Read after the reports, since a failure that takes it out of service is no operator's word.
    this.#wasInService = this.#isInService;
  }

  get #key(): string {
    return `vda5050 ${this.settings.robot}`;
  }

  get #isInService(): boolean {
    const { state, model } = this.#parts.port;
    return item(state.robots, model.robots.indexOf(this.settings.robot)).inService;
  }

  #whyUnfit(state: VehicleState | undefined): string[] {
    if (!state) return [this.contact.lostBecause ?? NO_BROKER];
    const { exchange, obstacle } = this.#pilot;
    const reasons = whyHalted(state);
    // On the way, people cross its path all the time.
    if (state.safetyState?.fieldViolation && !exchange) reasons.push("something is in its protective field");
    return obstacle === undefined ? reasons : [...reasons, obstacle];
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
    this.#parts.port.memory.set(this.#key, next);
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
  #news(state: VehicleState | undefined, fault: string | undefined, unfit: readonly string[]): FleetReport[] {
    const { robot, leastCharge } = this.settings;
    const { job, queuesFor } = this.#pilot;
    if (state) this.#isLowOnCharge = isLowOnCharge(state, leastCharge, this.#isLowOnCharge);
    const others = [state && this.#isLowOnCharge ? `battery below ${leastCharge} %` : undefined, queuesFor];
    const reason = [...unfit, ...others.filter((other) => other !== undefined)].join("; ") || undefined;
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
