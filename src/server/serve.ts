import { once } from "node:events";
import { createServer } from "node:net";
import { pino } from "pino";
import { webhookFrom } from "../adapters/webhook/webhook.ts";
import { createDispatcher, type DispatchOptions } from "../dispatch/dispatcher.ts";
import { queuedCount } from "../dispatch/state.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import type { Flow } from "../simulation/flows.ts";
import type { Standby } from "../storage/leadership.ts";
import { isStandby, type OpenStore, type Store, StoreFailure } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";
import { explainedListening } from "../support/listening.ts";
import { tokensFor } from "./access.ts";
import { type Claim, checkClaim } from "./claim.ts";
import { chooseFleet, SIMULATED } from "./fleets.ts";
import { type Leader, type LeaderParts, startLeader } from "./leader.ts";
import type { Limits } from "./limits.ts";
import { createStandbyApp } from "./standby-app.ts";
import { Succession } from "./succession.ts";

export interface ServeOptions extends DispatchOptions, Limits {
  readonly host: string;
  readonly port: number;
  /** For messages, so it must hold no secret. */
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
  const webhook = webhookFrom(process.env);
  const model = modelOf(plant);
  const linkDelay = options.fleet === SIMULATED ? 0 : LINK_DELAY_SECONDS * timeScale;
  const { kind, openFleet } = await chooseFleet(options.fleet, model, timeScale);
  const dispatcher = { ...createDispatcher(model, options, kind), maxQueue, linkDelay };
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
  const parts: LeaderParts = {
    live: { dispatcher, timeScale, log, openFleet, openLinks, webhook },
    app: { tokens, rateLimit, log },
    claim,
    factoryFlows: options.factoryFlows,
  };
  let running: Running | undefined;
  try {
    running = await startOn(() => openStore((ownership) => checkClaim(ownership, claim)), parts);
    const { app, live, stop } = running;
    const address = await app.listen({ host, port });
    const queued = live && queuedCount(live.state);
    log.info({ host: new URL(address).host, data, policy: dispatcher.policy.name, queued }, "Started");
    return { address, stop: () => stop().finally(() => log.info("Stopped")) };
  } catch (error) {
    await running?.stop().catch(() => {});
    if (error instanceof StoreFailure && error.advice) throw new InputError(`${data}: ${error.advice}`);
    throw explainedListening(host, port, error);
  }
}

type Running = Omit<Leader, "live"> & Partial<Leader>;

/** With a store of its own the server leads until it stops. With a shared one it leads whenever it wins a term. */
async function startOn(contest: () => Promise<Store | Standby>, parts: LeaderParts): Promise<Running> {
  const first = await contest();
  if (!isStandby(first) && !first.term) return startLeader(first, parts);
  const succession = new Succession({ contest, lead: (store) => startLeader(store, parts), log: parts.live.log });
  const app = await createStandbyApp(succession, parts.app);
  await succession.start(first);
  return { app, live: succession.leader?.live, stop: () => app.close().finally(() => succession.stop()) };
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
