import { once, setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { offlineHindrance } from "../../dispatch/call-boxes.ts";
import type { DispatcherPort, Link, LinkStatus } from "../../dispatch/ports.ts";
import type { KismeSettings } from "../../model/call-box.ts";
import { listOf, quote } from "../../support/wording.ts";
import { BoxLink } from "./box-link.ts";
import { CloudError, mayPass, messageOf, refusesKey, retryAfterOf } from "./cloud-error.ts";
import type { Credentials } from "./credentials.ts";
import { fieldsOf, Malformed, type Sample } from "./datapoints.ts";
import type { Asset, Dialect } from "./dialect.ts";
import { kisapiDialect } from "./kisapi-dialect.ts";
import { paperDialect } from "./paper-dialect.ts";
import { jsonIn, Rest } from "./rest.ts";
import { openStream } from "./stream.ts";
import { letCommandLeave, type Timing, waitAfter } from "./timing.ts";

export interface ConnectionParts {
  readonly port: DispatcherPort;
  readonly settings: KismeSettings;
  readonly credentials: Credentials;
  readonly timing: Timing;
}

/** Keeps the plant's boxes connected: each session authenticates, subscribes and reads their state (section 3.5). */
export class Connection implements Link {
  readonly #parts: ConnectionParts;
  readonly #rest: Rest;
  readonly #dialect: Dialect;
  /** By asset ID. */
  readonly #boxes = new Map<string, BoxLink>();
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #session = new AbortController();
  /** Undefined while the link is up. */
  #whyDown: string | undefined = "connecting";

  constructor(parts: ConnectionParts) {
    const { port, settings, credentials, timing } = parts;
    this.#parts = parts;
    this.#rest = new Rest(settings.url, credentials, timing, port.lease);
    const dialect = { kisapi: kisapiDialect, paper: paperDialect }[settings.dialect]({
      settings,
      rest: this.#rest,
      credentials,
    });
    this.#dialect = dialect;
    for (const box of port.model.plant.callBoxes) {
      if (!box.kisme) continue;
      this.#boxes.set(String(box.kisme.assetId), new BoxLink(box.id, box.kisme, { port, dialect, timing }));
      const hindrance = offlineHindrance(box);
      if (hindrance) port.report(hindrance);
    }
    const byId = new Map([...this.#boxes.values()].map((box) => [box.id, box]));
    port.onChanges((changes) => {
      for (const change of changes) if (change.type === "call-box") byId.get(change.box.id)?.follow(change.box);
    });
    this.#running = this.#keepConnected();
  }

  status(): LinkStatus {
    const troubles = [...this.#boxes.values()].flatMap(({ id, trouble }) => (trouble ? [`${id}: ${trouble}`] : []));
    const detail = this.#whyDown ?? (troubles.length > 0 ? `connected; ${listOf(troubles)}` : "connected");
    return { name: "KIS.ME", up: this.#whyDown === undefined, detail };
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#session.abort();
    await this.#running;
    this.#rest.close();
  }

  async #keepConnected(): Promise<void> {
    const { port, timing } = this.#parts;
    const { signal } = this.#stopping;
    for (let failures = 0; !signal.aborted; ) {
      const { cause, upFor } = await this.#runSession();
      if (signal.aborted) return;
      failures = upFor >= timing.steadyAfter ? 1 : failures + 1;
      const wait = waitAfter(failures, timing, retryAfterOf(cause));
      this.#whyDown = messageOf(cause);
      port.log.warn(`KIS.ME: ${this.#whyDown}; trying again in ${wait / 1000} s`);
      await this.#markOffline();
      await sleep(wait, undefined, { signal }).catch(() => {});
    }
  }

  async #runSession(): Promise<{ readonly cause: unknown; readonly upFor: number }> {
    const { port, settings, credentials, timing } = this.#parts;
    const boxes = [...this.#boxes.values()];
    const session = new AbortController();
    const { signal } = session;
    const ended = once(signal, "abort");
    setMaxListeners(0, signal);
    this.#session = session;
    let upSince = Infinity;
    try {
      const address = await this.#dialect.subscribe(
        boxes.map(({ asset }) => asset),
        signal,
      );
      let heard = Promise.resolve();
      const onMessage = (body: string) => {
        heard = heard.then(() => (signal.aborted ? undefined : this.#hear(body)));
      };
      await openStream(address, { virtualHost: settings.virtualHost, credentials, timing, session, onMessage });
      await this.#readState(boxes, signal);
      upSince = performance.now();
      this.#whyDown = undefined;
      port.log.info("KIS.ME: connected");
      await ended;
    } catch (error) {
      session.abort(error);
    }
    for (const box of boxes) box.suspend();
    return { cause: this.#worded(signal.reason), upFor: performance.now() - upSince };
  }

  async #readState(boxes: readonly BoxLink[], signal: AbortSignal): Promise<void> {
    const unread = new Map<BoxLink, unknown>();
    const resume = (box: BoxLink, present: readonly Sample[]) => {
      signal.throwIfAborted();
      return box.resume(present, signal);
    };
    await Promise.all(
      boxes.map((box) =>
        this.#read(box.asset, signal).then(
          (present) => resume(box, present),
          (error) => unread.set(box, error),
        ),
      ),
    );
    signal.throwIfAborted();
    const causes = [...unread.values()];
    const refusal = causes.find(refusesKey);
    if (refusal && this.#dialect.readingTestsKey && unread.size === boxes.length) throw refusal;
    for (const box of unread.keys()) await resume(box, []);
    if (unread.size === 0) return;
    const names = listOf([...unread.keys()].map(({ id }) => quote(id)));
    this.#parts.port.log.warn(`KIS.ME: going on without the present state of ${names}: ${messageOf(causes[0])}`);
  }

  /** Tries twice at most, since the presses that the stream brings meanwhile have to wait. */
  async #read(asset: Asset, signal: AbortSignal): Promise<readonly Sample[]> {
    const { timing } = this.#parts;
    try {
      return await this.#dialect.read(asset, signal);
    } catch (error) {
      const wait = waitAfter(1, timing, retryAfterOf(error));
      if (!mayPass(error) || wait > timing.reply) throw error;
      await sleep(wait, undefined, { signal });
      return this.#dialect.read(asset, signal);
    }
  }

  async #hear(body: string): Promise<void> {
    const { port } = this.#parts;
    const { tripsStarted } = port.state;
    try {
      const json = jsonIn(body);
      if (json === undefined) throw new Malformed("it is not JSON");
      const { assetId, sample } = this.#dialect.parse(fieldsOf(json)) ?? {};
      if (!sample) return;
      if (typeof assetId !== "string" && typeof assetId !== "number") throw new Malformed("it names no asset");
      await this.#boxes.get(String(assetId))?.hear(sample);
    } catch (error) {
      if (error instanceof Malformed) port.log.warn(`KIS.ME: skipped a malformed message: ${error.message}`);
      // The press is not acknowledged, and the next session reads what the box shows.
      else this.#session.abort(error);
    }
    if (port.state.tripsStarted > tripsStarted) await letCommandLeave();
  }

  async #markOffline(): Promise<void> {
    const { port } = this.#parts;
    const boxes = port.state.callBoxes.filter(({ online }) => online).map(({ id }) => id);
    try {
      if (boxes.length > 0) await port.request({ type: "boxes-reached", boxes, online: false });
    } catch (error) {
      port.log.warn(`KIS.ME: the boxes could not be recorded as offline: ${messageOf(error)}`);
    }
  }

  #worded(cause: unknown): CloudError {
    if (cause instanceof CloudError) return cause;
    return new CloudError(`the dispatcher failed: ${this.#parts.credentials.hideIn(messageOf(cause))}`);
  }
}
