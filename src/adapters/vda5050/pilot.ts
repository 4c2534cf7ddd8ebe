import type { Command } from "../../dispatch/messages.ts";
import type { Route } from "../../model/layout/layout.ts";
import { item } from "../../support/item.ts";
import { isFit, isOutOfOrder, shouldStayOnCharger, takesOrders } from "./availability.ts";
import { ChargerRelease } from "./charger-release.ts";
import { Exchange, isCancelling, type Message } from "./exchange.ts";
import {
  afterLeg,
  atStation,
  cannotHaveBegun,
  closedWithoutVehicle,
  handedBack,
  hasUseFor,
  type Job,
  newJob,
  purposeOf,
  settleRecall,
  stopsOf,
} from "./job.ts";
import { extended, type Leg, leadingStations, needsMoreBase, newLeg, nodeIds, withClearedOrder } from "./leg.ts";
import type { VehicleSettings } from "./settings.ts";
import type { Site, Spot } from "./site.ts";
import { type Blocker, type Holding, NOTHING, type StationBook } from "./station-book.ts";
import { baseOf, isAutomatic, isBusy, isLoaded, OWN_ID_PREFIX, type VehicleState } from "./vehicle-state.ts";

/** A vehicle that keeps refusing orders rests twice as long each time, up to this many `answerTimeout`s. */
const LONGEST_REST = 16;
const LOST_LEGS_TO_REST = 3;

/** What must be on disk before anything is sent or reported. */
export interface Logbook {
  readonly job?: Job | undefined;
  readonly leg?: Leg | undefined;
  /** Where on the leg it left the latest station behind. Saving each node would cost a sync. */
  readonly passed?: number | undefined;
  /** The station on which it stands without a leg. */
  readonly standsOn?: string | undefined;
  /** An operator has vouched that this vehicle, unheard or out of order, is in nobody's way. */
  readonly writtenOff?: boolean | undefined;
}

/** `disabled` is an operator's word, and `held` the dispatcher's own, which says nothing of where the vehicle is. */
export type Service = "in" | "held" | "disabled";

export interface PilotParts {
  readonly settings: VehicleSettings;
  readonly site: Site;
  readonly stations: StationBook;
  readonly timeScale: number;
  uniqueId(): string;
}

/** Takes one vehicle through its trips, leg by leg. It touches no clock, disk or socket. */
export class Pilot {
  job: Job | undefined;
  exchange: Exchange | undefined;
  /** Why it can be given no leg. */
  obstacle: string | undefined;
  /** Set once it has stood before a station for long. */
  queuesFor: string | undefined;
  readonly #parts: PilotParts;
  #standsOn: string | undefined;
  #writtenOff: boolean;
  #located: { readonly pose: string; readonly spot: Spot | undefined } | undefined;
  #standingSince: number | undefined;
  #excusedUntil = -Infinity;
  #rest = { until: -Infinity, timeouts: 1, reason: "" };
  #strayBase: readonly string[] = [];
  #strayCancelledAt = -Infinity;
  #lostLegs = 0;
  /** A leg from before a restart that the edited plant file no longer allows. */
  readonly #outdated: Exchange | undefined;
  readonly #charger: ChargerRelease;

  constructor(parts: PilotParts, { job, leg, passed, standsOn, writtenOff = false }: Logbook) {
    this.#parts = parts;
    const hasLostAPlace = job !== undefined && !parts.site.hasPlaces(job);
    // The dispatcher has failed the order by the same test, so all that is left is to park.
    this.job = hasLostAPlace && purposeOf(job) !== "park" ? { ...job, ending: { type: "recall-done" } } : job;
    this.exchange = leg && new Exchange(leg, parts.settings, passed);
    this.#outdated = leg && !this.#stillHolds(leg) ? this.exchange : undefined;
    this.#charger = new ChargerRelease(parts.settings);
    this.#standsOn = standsOn;
    this.#writtenOff = writtenOff;
    this.#declareHolding();
  }

  get logbook(): Logbook {
    const { leg, reached } = this.exchange ?? {};
    const passed = leg && nodeIds(leg.route, 0, reached).findLastIndex(this.#parts.site.isStation) + 1;
    return { job: this.job, leg, passed, standsOn: this.#standsOn, writtenOff: this.#writtenOff };
  }

  /** The job, until the vehicle is back. */
  get openJob(): Job | undefined {
    return this.job?.isBack ? undefined : this.job;
  }

  get isWrittenOff(): boolean {
    return this.#writtenOff;
  }

  take({ type, trip }: Command): void {
    if (trip.number > (this.job?.trip ?? -Infinity)) {
      this.job = newJob(trip);
      this.#excusedUntil = -Infinity;
    }
    if (type !== "recall" || this.job?.trip !== trip.number) return;
    this.job = { ...this.job, recalled: true, withdrawn: trip.withdrawn, refused: false };
  }

  /** It is held up by what would hold up any vehicle, so for a while it does not give its order to another. */
  excuse(now: number): void {
    if (this.openJob) this.#excusedUntil = now + this.#parts.settings.answerTimeout;
  }

  /** The way to the loading station is not timed. */
  disturb(): void {
    const job = this.openJob;
    if (job && !job.disturbed && job.stage !== "sent") this.job = { ...job, disturbed: true };
  }

  writeOff(): void {
    this.#writtenOff = true;
  }

  /** Gives the order back to the dispatcher, if that cannot lead to its being carried twice. */
  handBack(reason: string): void {
    if (this.job && cannotHaveBegun(this.job, this.exchange?.leg)) this.job = handedBack(this.job, reason);
  }

  /** For a vehicle that cannot be heard: it keeps what it holds, since it drives on through its base (6.2). */
  wait(now: number): void {
    this.obstacle = undefined;
    if (!this.exchange || this.#standingSince !== undefined) this.disturb();
    this.exchange?.lostContact();
    this.#stopWaiting();
    this.#settleRecall(now);
    this.#declareHolding();
  }

  /** Does whatever follows from the vehicle's latest state. It may be called again with the same one. */
  steer(heard: VehicleState, heardAt: number, now: number, service: Service): Message[] {
    const state = this.exchange ? withClearedOrder(this.exchange.leg, heard) : heard;
    const wasWrittenOff = this.#writtenOff;
    this.#writtenOff = service === "disabled" && isOutOfOrder(state);
    this.obstacle = undefined;
    const ended = this.exchange && this.#followLeg(this.exchange, state, heardAt, now);
    if (wasWrittenOff && !this.#writtenOff) this.#reclaimStations(now);
    this.#settleRecall(now, state);
    const blocker = this.exchange
      ? this.#extendBase(this.exchange, state, now)
      : this.#startLeg(state, now, service === "in", ended?.reserved);
    this.#noteWait(blocker, now);
    this.#declareHolding(state);
    const messages = this.exchange?.messagesDue(state, heardAt, now) ?? this.#cancelStrayOrder(state, now);
    if (this.#charger.isDue(state, this.#shouldLeaveCharger(state, service), now)) messages.push("stopCharging");
    this.obstacle ??= this.exchange?.troubleAt(now) ?? this.#charger.troubleAt(now);
    return messages;
  }

  #stillHolds({ route, station }: Leg): boolean {
    const { site, settings } = this.#parts;
    const end = route.nodes.at(-1)?.id ?? "";
    const endsWell = station === undefined ? end === site.parkingOf(settings.robot) : site.isAt(station, end);
    return endsWell && site.hasRoute(route);
  }

  /** Its stations may have gone to others while it was written off, and then it must not drive on to them. */
  #reclaimStations(now: number): void {
    const { stations, settings } = this.#parts;
    if (stations.request(settings.robot, this.#releasedStations, false)) this.exchange?.stop(now);
  }

  /** A load on board is worth more than a full battery. */
  #shouldLeaveCharger(state: VehicleState, service: Service): boolean {
    const job = this.openJob;
    if (!isFit(state) || this.obstacle !== undefined || this.exchange?.isAtEnd) return false;
    if (this.#isInTheWay(service === "in")) return true;
    if (!job) return false;
    const isCarrying = purposeOf(job) === "deliver" || purposeOf(job) === "take-back";
    return isCarrying || !shouldStayOnCharger(state, this.#parts.settings.leastCharge);
  }

  #isInTheWay(isInService: boolean): boolean {
    return isInService && this.#standsOn !== undefined && this.#parts.stations.isWanted(this.#standsOn);
  }

  /** Returns the leg if it is over. */
  #followLeg(exchange: Exchange, state: VehicleState, heardAt: number, now: number): Leg | undefined {
    exchange.observe(state);
    if (exchange.wasDelayed) this.disturb();
    const { leg, isAtEnd } = exchange;
    const isOurs = state.orderId === leg.orderId;
    if (this.job && isOurs && isAtEnd) this.job = atStation(this.job, leg, state);
    if (!exchange.isOver(state, heardAt, now)) return undefined;
    this.exchange = undefined;
    const spot = this.#locate(state);
    const isThere = isAtEnd || (!spot?.edge && spot?.node === leg.route.nodes.at(-1)?.id);
    if (this.job) this.job = afterLeg(this.job, leg, state, isThere);
    if (!(isOurs && isAtEnd)) this.disturb();
    else if (leg.purpose === "park") this.#comeBack();
    if (!leg.stopping) this.#lostLegs = isThere ? 0 : this.#lostLegs + 1;
    const trouble = leg.trouble ?? (this.#lostLegs >= LOST_LEGS_TO_REST ? "keeps losing its orders" : undefined);
    const { timeouts } = this.#rest;
    if (trouble === undefined) this.#rest = { ...this.#rest, timeouts: 1 };
    else {
      const until = now + timeouts * this.#parts.settings.answerTimeout;
      this.#rest = { until, timeouts: Math.min(2 * timeouts, LONGEST_REST), reason: trouble };
    }
    return leg;
  }

  #settleRecall(now: number, state?: VehicleState): void {
    if (this.#writtenOff) this.job &&= closedWithoutVehicle(this.job, this.exchange?.leg, state);
    this.job &&= settleRecall(this.job, this.exchange?.leg, now < this.#excusedUntil);
  }

  #comeBack(): void {
    if (this.openJob && purposeOf(this.openJob) === "park") this.job = { ...this.openJob, isBack: true };
  }

  #extendBase(exchange: Exchange, state: VehicleState, now: number): Blocker | undefined {
    const { site, stations, settings } = this.#parts;
    if (this.job && !hasUseFor(this.job, exchange.leg)) {
      // Once its action has ended, an order should end by itself.
      exchange.stop(exchange.isAtEnd && !this.job.recalled ? now + settings.resendAfter : now);
    }
    if (exchange === this.#outdated && !exchange.isAtEnd) exchange.stop(now);
    const { leg, reached } = exchange;
    if (!needsMoreBase(leg, reached) || !exchange.isConfirmed(state) || !takesOrders(state)) return undefined;
    const wanted = this.#stationsAhead(leg, leg.base);
    const blocker = stations.request(settings.robot, wanted, reached === leg.base);
    if (!blocker) exchange.update(extended(leg, wanted, site.isStation));
    return blocker;
  }

  /** `kept` comes from a leg that has just ended, whose stations it holds until now so that nobody comes between. */
  #startLeg(state: VehicleState, now: number, isInService: boolean, kept?: readonly string[]): Blocker | undefined {
    const { site, stations, settings, uniqueId } = this.#parts;
    const [job, spot, parking] = [this.openJob, this.#locate(state), site.parkingOf(settings.robot)];
    const node = spot?.edge ? undefined : spot?.node;
    this.#standsOn = node !== undefined && node !== parking && site.isStation(node) ? node : undefined;
    this.obstacle = this.#whyNoLeg(state, spot, now);
    if (node === parking && !isBusy(state)) this.#comeBack();
    const isInTheWay = this.#isInTheWay(isInService);
    if (!spot || this.obstacle !== undefined || !takesOrders(state) || !(this.openJob || isInTheWay)) return undefined;

    const [station] = job ? stopsOf(job) : [];
    const target = station === undefined ? parking : site.nodeOf(station);
    const route = site.route(spot, target);
    if (!route) {
      this.obstacle = `no way leads from node ${spot.node} to node ${target}`;
      return undefined;
    }
    if (!kept) this.#declareHolding(state);
    const blocker = site.isStation(spot.node) ? stations.request(settings.robot, [spot.node], true) : undefined;
    if (blocker) return blocker;
    const plan = { purpose: job ? purposeOf(job) : "park", station, route };
    const reserved = this.#stationsAhead(plan, 0).filter((id) => kept?.includes(id));
    const startDeviation = Math.ceil((spot.offset + settings.nodeTolerance) * 100) / 100;
    this.exchange = new Exchange(
      newLeg({ ...plan, orderId: uniqueId(), startDeviation, reserved }, site.isStation),
      settings,
    );
    this.#standsOn = undefined;
    return undefined;
  }

  #whyNoLeg(state: VehicleState, spot: Spot | undefined, now: number): string | undefined {
    const isEmptyOnPaper = !this.openJob || purposeOf(this.openJob) === "fetch";
    if (isBusy(state)) return "busy with an order that belongs to no trip";
    if (isEmptyOnPaper && isLoaded(state)) return "carries a load that belongs to no order";
    if (!spot && state.agvPosition?.positionInitialized !== false) return "not on a node or an edge of the layout";
    return now < this.#rest.until ? this.#rest.reason : undefined;
  }

  /** One of ours that no trip accounts for: it came late, or the data was wiped. Other systems' orders are left alone. */
  #cancelStrayOrder(state: VehicleState, now: number): Message[] {
    const isStray = isBusy(state) && state.orderId.startsWith(OWN_ID_PREFIX);
    const isDue = now - this.#strayCancelledAt >= this.#parts.settings.resendAfter;
    if (!isStray || !isDue || !isAutomatic(state) || isCancelling(state)) return [];
    this.#strayCancelledAt = now;
    return ["cancelOrder"];
  }

  /** The stations that follow a node without a gap, through the end of the leg and into the later ones. */
  #stationsAhead({ route, purpose }: { route: Route; purpose: Leg["purpose"] }, after: number): string[] {
    const { site, settings } = this.#parts;
    const way = nodeIds(route, after + 1);
    const stops = this.openJob && purpose !== "park" ? stopsOf(this.openJob).map((stop) => site.nodeOf(stop)) : [];
    const ends = [...stops, site.parkingOf(settings.robot)];
    for (const [index, start] of stops.entries()) {
      const later = way.every(site.isStation) ? site.route({ node: start }, item(ends, index + 1)) : undefined;
      if (later) way.push(...nodeIds(later, 1));
    }
    return leadingStations(way, site.isStation);
  }

  #noteWait(blocker: Blocker | undefined, now: number): void {
    const { site, settings, timeScale } = this.#parts;
    const since = this.#standingSince;
    if (since !== undefined) this.excuse(now);
    if (!blocker) {
      const job = this.openJob;
      if (job && since !== undefined) this.job = { ...job, waited: job.waited + (now - since) * timeScale };
      this.#stopWaiting();
    } else if (since === undefined) {
      if (!this.exchange || this.exchange.reached === this.exchange.leg.base) this.#standingSince = now;
    } else if (now - since > settings.answerTimeout) {
      this.queuesFor = `waits for station ${site.stationOn(blocker.node)}, which ${blocker.robot} holds`;
    }
  }

  #stopWaiting(): void {
    this.#standingSince = this.queuesFor = undefined;
    this.#parts.stations.withdraw(this.#parts.settings.robot);
  }

  get #releasedStations(): string[] {
    if (!this.exchange) return [];
    const { leg, reached } = this.exchange;
    return [...nodeIds(leg.route, reached, leg.base + 1), ...leg.reserved].filter(this.#parts.site.isStation);
  }

  #declareHolding(state?: VehicleState): void {
    const { site, stations, settings } = this.#parts;
    // The base of an order that is not ours to extend counts too.
    if (state) this.#strayBase = state.orderId === this.exchange?.leg.orderId ? [] : baseOf(state);
    const released = [...this.#releasedStations, ...this.#strayBase.filter(site.isStation)];
    stations.hold(settings.robot, this.#writtenOff ? this.#whereItLies(state) : { released, standsOn: this.#standsOn });
  }

  /** One that is written off blocks a station only while its own position says so. */
  #whereItLies(state: VehicleState | undefined): Holding {
    const spot = state?.agvPosition && this.#locate(state);
    const isOnStation = spot && !spot.edge && this.#parts.site.isStation(spot.node);
    return isOnStation ? { released: [], standsOn: spot.node } : NOTHING;
  }

  /** A vehicle that names neither a position nor a node is taken to be parked; if not, it will reject the order. */
  #locate(state: VehicleState): Spot | undefined {
    const { site, settings } = this.#parts;
    const { agvPosition, lastNodeId } = state;
    if (!agvPosition && lastNodeId === "") return { node: site.parkingOf(settings.robot), offset: 0 };
    const pose = JSON.stringify([agvPosition, lastNodeId]);
    if (this.#located?.pose !== pose) this.#located = { pose, spot: site.locate(state, settings.nodeTolerance) };
    return this.#located.spot;
  }
}
