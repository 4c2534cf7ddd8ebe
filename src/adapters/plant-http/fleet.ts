import type { Command, Refusal, TripCommand } from "../../dispatch/messages.ts";
import type { DispatcherPort, Fleet, LinkStatus, OpenFleet, Telemetry } from "../../dispatch/ports.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { listOf, quote } from "../../support/wording.ts";
import { PlantClient } from "./client.ts";
import type { Patience } from "./follower.ts";
import { Leds } from "./leds.ts";
import { SentTrip } from "./sent-trip.ts";
import { type PlantRobot, type PlantStatus, readStatus } from "./status.ts";

const PATIENCE: Patience = { reply: 5000, resend: 1000, departure: 15_000 };

/** The pause between polls is a quarter of the plant's second while a trip runs, within these real limits. */
const PAUSE = { plantSeconds: 0.25, leastMs: 5, mostMs: 250 };

export function httpFleet(url: URL, _model: PlantModel, patience = PATIENCE): OpenFleet {
  return (port) => new HttpFleet(port, url, patience);
}

/** Drives a plant that speaks the paper's Table 10, and times its trips by polling it. */
class HttpFleet implements Fleet {
  readonly #port: DispatcherPort;
  readonly #patience: Patience;
  readonly #client: PlantClient;
  readonly #leds: Leds;
  /** Without any password that the URL holds. */
  readonly #address: string;
  /** Each robot's last trip stays here after its end, so that a late command for it begins nothing. */
  readonly #trips = new Map<string, SentTrip>();
  readonly #told = new Map<string, string | undefined>();
  #seen: { readonly status: PlantStatus; readonly askedMs: number } | undefined;
  #link: LinkStatus;
  /** Absent while a poll is under way. */
  #timer: NodeJS.Timeout | undefined;
  #pollAgain = false;
  #stopped = false;

  constructor(port: DispatcherPort, url: URL, patience: Patience) {
    this.#port = port;
    this.#patience = patience;
    this.#client = new PlantClient(url, patience.reply, port.lease);
    this.#leds = new Leds(port, this.#client, patience.resend);
    this.#address = url.origin;
    this.#link = { name: "fleet", up: false, detail: `connecting to the plant at ${this.#address}` };
    for (const robot of port.model.robots.ids) this.#hinder(robot, "the plant has not answered yet");
    port.onChanges((changes) => {
      if (changes.some(({ type }) => type === "call-box")) this.#pollSoon();
    });
    this.#pollIn(0);
  }

  execute(command: Command): void {
    if (!("trip" in command)) return;
    const { type, robot, trip } = command;
    const sent = this.#tripOf(robot, trip);
    if (sent.number !== trip.number || sent.progress.ended) return;
    if (type === "recall") sent.progress.take(trip);
    // Outside the dispatcher's own step, and after the `recall` that may follow a `resume-trip`.
    queueMicrotask(() => {
      if (this.#stopped) return;
      const status = this.#seen?.status;
      sent.endIfCancelled();
      if (!sent.isOut && status?.robots.get(robot)?.state === "docked") sent.send(status.run);
      this.#pollSoon();
    });
  }

  refusesRecall(robot: string): Refusal | undefined {
    if (this.#trips.get(robot)?.canRecall ?? true) return undefined;
    return `This plant cannot call a robot back, so ${quote(robot)} will deliver the load.`;
  }

  telemetryOf(robot: string): Telemetry | undefined {
    const position = this.#seen?.status.robots.get(robot)?.position;
    return position && { position };
  }

  status(): LinkStatus {
    return this.#link;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#client.close();
  }

  #tripOf(robot: string, trip: TripCommand["trip"]): SentTrip {
    const known = this.#trips.get(robot);
    if (known && known.number >= trip.number) return known;
    const parts = { port: this.#port, client: this.#client, patience: this.#patience };
    const sent = new SentTrip({ ...parts, pollSoon: () => this.#pollSoon() }, robot, trip);
    this.#trips.set(robot, sent);
    return sent;
  }

  #pollSoon(): void {
    if (this.#timer) this.#pollIn(0);
    else this.#pollAgain = true;
  }

  #pollIn(ms: number): void {
    clearTimeout(this.#timer);
    if (!this.#stopped) this.#timer = setTimeout(() => void this.#poll(), ms);
  }

  async #poll(): Promise<void> {
    this.#timer = undefined;
    this.#pollAgain = false;
    const askedMs = performance.now();
    const outcome = await this.#client.ask({ method: "GET", path: ["status", ""] });
    if (this.#stopped) return;
    const status = outcome.kind === "done" ? readStatus(outcome.body) : undefined;
    try {
      if (status) this.#see(status, askedMs);
      else this.#loseSight(outcome.kind === "done" ? "its status is not JSON" : outcome.why);
    } catch (error) {
      this.#port.log.warn(`The plant's status could not be acted on: ${error}`);
    }
    this.#pollIn(this.#pollAgain ? 0 : this.#pauseMs());
  }

  #pauseMs(): number {
    if (!this.#seen || [...this.#trips.values()].every(({ progress }) => progress.ended)) return PAUSE.mostMs;
    const timeScale = Math.max(this.#port.timeScale, this.#seen.status.timeScale ?? 0);
    return Math.min(PAUSE.mostMs, Math.max(PAUSE.leastMs, (1000 * PAUSE.plantSeconds) / timeScale));
  }

  #see(status: PlantStatus, askedMs: number): void {
    const { model, timeScale } = this.#port;
    const before = this.#seen;
    const isOffPace = status.timeScale !== undefined && status.timeScale !== timeScale;
    this.#seen = { status, askedMs };
    const offPace = ` runs at time scale ${status.timeScale} and this server at ${timeScale}, so its trips teach nothing`;
    this.#setLink(true, `the plant at ${this.#address}${isOffPace ? offPace : " answers"}`);

    // What is wrong with any robot comes first, since the end of one trip may start another.
    const trips = [...this.#trips].filter(([, { progress }]) => !progress.ended);
    for (const id of model.robots.ids) {
      const robot = status.robots.get(id);
      if (robot) this.#setFault(id, robot.state === "fault" ? (robot.fault ?? "reported by the plant") : undefined);
      this.#reviewHindrance(id, status);
    }
    for (const [id, sent] of trips) {
      const robot = status.robots.get(id);
      if (!robot) continue;
      const afterOutage = !before?.status.robots.has(id);
      const blur = before && !afterOutage ? ((performance.now() - before.askedMs) / 1000) * timeScale : Infinity;
      if (isOffPace) sent.progress.disturb();
      sent.see({ robot, run: status.run, blur, afterOutage });
      this.#reviewHindrance(id, status);
    }
    this.#leds.correct(status.leds);
  }

  #reviewHindrance(id: string, { robots }: PlantStatus): void {
    const robot = robots.get(id);
    const lacking = () => `the plant has no robot ${quote(id)}; it lists ${listOf([...robots.keys()].map(quote))}`;
    this.#hinder(id, robot ? hindranceOf(robot, this.#trips.get(id)) : lacking());
  }

  #loseSight(why: string): void {
    this.#seen = undefined;
    this.#setLink(false, `the plant at ${this.#address} cannot be reached: ${why}`);
    for (const robot of this.#port.model.robots.ids) this.#hinder(robot, "the plant cannot be reached");
  }

  #setLink(up: boolean, detail: string): void {
    if (detail === this.#link.detail) return;
    this.#link = { name: "fleet", up, detail };
    this.#port.log[up ? "info" : "warn"](`Fleet: ${detail}`);
  }

  #hinder(robot: string, reason: string | undefined): void {
    if (!this.#isNews(`hindrance ${robot}`, reason)) return;
    this.#port.report({ type: "hindrance-changed", robot, source: "plant", reason });
  }

  #setFault(robot: string, fault: string | undefined): void {
    if (this.#isNews(`fault ${robot}`, fault)) this.#port.report({ type: "fault-changed", robot, fault });
  }

  /** Every report wakes the policy, so none is repeated. The first clears what a restart has left. */
  #isNews(topic: string, value: string | undefined): boolean {
    if (this.#told.has(topic) && this.#told.get(topic) === value) return false;
    this.#told.set(topic, value);
    return true;
  }
}

function hindranceOf({ state, word }: PlantRobot, trip: SentTrip | undefined): string | undefined {
  if (state === undefined) return `the plant gives it the unknown state ${quote(word)}`;
  if (trip?.isOut && !trip.progress.ended) return trip.trouble;
  return state === "docked" || state === "fault" ? undefined : "it is on a trip that this dispatcher did not order";
}
