import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { pino } from "pino";
import { createDispatcher, type DispatchOptions } from "../dispatch/dispatcher.ts";
import { queuedCount } from "../dispatch/state.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import type { Flow } from "../simulation/flows.ts";
import { type OpenStore, StoreFailure } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";
import { explainedListening } from "../support/listening.ts";
import { tokensFor } from "./access.ts";
import { createApp } from "./app.ts";
import { type Claim, checkClaim, recordClaim } from "./claim.ts";
import { prepareDemoData, startDemo } from "./demo.ts";
import { chooseFleet, SIMULATED } from "./fleets.ts";
import type { Limits } from "./limits.ts";
import { LivePlant } from "./live-plant.ts";

export interface ServeOptions extends DispatchOptions, Limits {
  readonly host: string;
  readonly port: number;
  readonly data: string;
  readonly timeScale: number;
  readonly fleet: string;
  readonly demo?: boolean | undefined;
  /** For the demo of the example factory. */
  readonly factoryFlows?: readonly Flow[] | undefined;
  readonly plantFile?: string | undefined;
  readonly replacePlant?: boolean | undefined;
}

export interface RunningServer {
  readonly address: string;
  stop(): Promise<void>;
}

/** In real seconds, since a network gets no quicker when the plant is sped up. */
const LINK_DELAY_SECONDS = 2;

/** The one place that wires the live dispatcher. Whatever can be refused is refused before the data is touched. */
export async function serve(plant: Plant, openStore: OpenStore, options: ServeOptions): Promise<RunningServer> {
  const { host, port, data, timeScale, maxQueue, rateLimit } = options;
  const tokens = tokensFor(host, process.env);
  const model = modelOf(plant);
  const linkDelay = options.fleet === SIMULATED ? 0 : LINK_DELAY_SECONDS * timeScale;
  const { kind, openFleet } = await chooseFleet(options.fleet, model, timeScale);
  const runId = `${randomBytes(6).toString("hex")}-`;
  const dispatcher = { ...createDispatcher(model, options, kind), maxQueue, linkDelay, runId };
  const openLinks = plant.kisme ? [(await import("../adapters/kisme/link.ts")).kismeLink(model, process.env)] : [];
  const claim: Claim = {
    model,
    plantFile: options.plantFile,
    robots: options.fleet === SIMULATED ? "simulated" : "real",
    isDemo: options.demo === true,
    replacesPlant: options.replacePlant === true,
  };
  await checkCanListen(host, port);

  const log = pino(
    { base: undefined, formatters: { level: (level) => ({ level }) }, timestamp: pino.stdTimeFunctions.isoTime },
    process.stderr,
  );
  const started: (() => unknown)[] = [];
  const stop = () => stopInReverse(started);
  try {
    const store = await openStore((ownership) => checkClaim(ownership, claim));
    started.push(() => store.close());
    if (options.demo) await prepareDemoData(store);
    await recordClaim(store, claim);
    const live = await LivePlant.open({ dispatcher, store, timeScale, log, openFleet, openLinks });
    started.push(() => live.stop());
    await live.start();
    if (options.demo) await startDemo(live, options.factoryFlows);
    const app = await createApp(live, { tokens, rateLimit, log });
    started.push(() => app.close());
    const address = await app.listen({ host, port });
    log.info(
      { host: new URL(address).host, data, policy: dispatcher.policy.name, queued: queuedCount(live.state) },
      "Started",
    );
    started.unshift(() => log.info("Stopped"));
    return { address, stop };
  } catch (error) {
    await stop().catch(() => {});
    if (error instanceof StoreFailure && error.advice) throw new InputError(`${data}: ${error.advice}`);
    throw explainedListening(host, port, error);
  }
}

async function stopInReverse(stops: (() => unknown)[]): Promise<void> {
  try {
    await stops.pop()?.();
  } finally {
    if (stops.length > 0) await stopInReverse(stops);
  }
}

async function checkCanListen(host: string, port: number): Promise<void> {
  const probe = createServer((socket) => socket.destroy());
  try {
    await once(probe.listen({ host, port }), "listening");
  } catch (error) {
    throw explainedListening(host, port, error);
  }
  await once(probe.close(), "close");
}
