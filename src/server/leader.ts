import { randomBytes } from "node:crypto";
import type { FastifyInstance } from "fastify";
import type { Flow } from "../simulation/flows.ts";
import type { Store } from "../storage/store.ts";
import { type AppOptions, createApp } from "./app.ts";
import { type Claim, recordClaim } from "./claim.ts";
import { prepareDemoData, startDemo } from "./demo.ts";
import { type LiveParts, LivePlant } from "./live-plant.ts";

export interface LeaderParts {
  readonly live: Omit<LiveParts, "store">;
  readonly app: AppOptions;
  readonly claim: Claim;
  readonly factoryFlows: readonly Flow[] | undefined;
}

/** A dispatcher at work with its routes, which do not listen yet. */
export interface Leader {
  readonly live: LivePlant;
  readonly app: FastifyInstance;
  stop(): Promise<void>;
}

/** It owns the store from here on, and closes it even if it fails to start. */
export async function startLeader(store: Store, parts: LeaderParts): Promise<Leader> {
  const { claim } = parts;
  const started: (() => unknown)[] = [() => store.close()];
  const stop = () => stopInReverse(started);
  try {
    if (claim.isDemo) await prepareDemoData(store);
    await recordClaim(store, claim);
    const dispatcher = { ...parts.live.dispatcher, runId: `${randomBytes(6).toString("hex")}-` };
    const live = await LivePlant.open({ ...parts.live, dispatcher, store });
    started.push(() => live.stop());
    await live.start();
    if (claim.isDemo) await startDemo(live, parts.factoryFlows);
    const app = await createApp(live, parts.app);
    started.push(() => app.close());
    await app.ready();
    return { live, app, stop };
  } catch (error) {
    await stop().catch(() => {});
    throw error;
  }
}

async function stopInReverse(stops: (() => unknown)[]): Promise<void> {
  try {
    await stops.pop()?.();
  } finally {
    if (stops.length > 0) await stopInReverse(stops);
  }
}
