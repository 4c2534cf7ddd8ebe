import { batch, signal } from "@preact/signals";
import { createParser, type EventSourceMessage } from "eventsource-parser";
import type { Hall } from "../../src/drawing/hall.ts";
import type { ScheduleView } from "../../src/server/routes/insights.ts";
import type { StatusView } from "../../src/server/routes/plant.ts";
import type { AlarmView } from "../../src/server/views/alarms.ts";
import type { PlantView, TripView } from "../../src/server/views/views.ts";
import { get, Refused, request } from "./api.ts";
import { announce, keepReading } from "./refresh.ts";
import { type Site, type Snapshot, siteOf, snapshotOf } from "./snapshot.ts";

const RETRY_MS = 1000;
const HIDDEN_PAUSE_MS = 5000;
const QUEUE_SHOWN = 100;

export const connection = signal<"connecting" | "live" | "lost" | "locked">("connecting");
/** The server's own words, where it answers but does not serve: it may stand by for another. */
export const excuse = signal<string | undefined>(undefined);
export const canAct = signal(false);
export const alarmCount = signal(0);
/** Undefined until the server has first answered. It outlasts a lost connection. */
export const snapshot = signal<Snapshot | undefined>(undefined);

export const tripListeners = new Set<(trip: TripView) => void>();

let wake = () => {};

export function reconnect(): void {
  connection.value = "connecting";
  wake();
}

/**
 * Events prompt the page to read the present state, so none that it misses can leave it wrong. A hidden tab lets go,
 * since a browser has only six connections to a server for all its tabs, and each event stream holds one.
 */
export async function stayConnected(): Promise<never> {
  for (;;) {
    const session = new AbortController();
    if (document.hidden) await countAlarmsWhileHidden(session.signal);
    try {
      const access = await get<{ canAct: boolean }>("access");
      canAct.value = access.canAct;
      const site = await readSite();
      const pace = { gapMs: 120, idleMs: 1000, isChanging: isTrafficMoving };
      await Promise.race([
        listen(session.signal),
        visibilityChange(session.signal),
        keepReading(() => readPresent(site, session.signal), pace, session.signal),
      ]);
      excuse.value = undefined;
      connection.value = document.hidden ? "connecting" : "lost";
    } catch (error) {
      excuse.value = error instanceof Refused && error.status === 503 ? error.message : undefined;
      connection.value = error instanceof Refused && error.status === 401 ? "locked" : "lost";
    }
    session.abort();
    if (connection.value === "connecting") continue;
    await new Promise<void>((resolve) => {
      wake = resolve;
      if (connection.value === "lost") setTimeout(resolve, RETRY_MS);
    });
  }
}

/** The title is all that is seen of a hidden tab, so that alone is kept up to date. */
async function countAlarmsWhileHidden(stop: AbortSignal): Promise<void> {
  const shown = visibilityChange(stop);
  for (;;) {
    await Promise.race([shown, new Promise((resolve) => setTimeout(resolve, HIDDEN_PAUSE_MS))]);
    if (!document.hidden) return;
    const answer = await get<{ alarms: AlarmView[] }>("alarms").catch(() => undefined);
    if (answer) alarmCount.value = answer.alarms.length;
    connection.value = answer ? "connecting" : "lost";
  }
}

/** Releases and nodes passed send no event. */
function isTrafficMoving(): boolean {
  return snapshot.peek()?.schedule.progress.some(({ released = 0 }) => released > 0) ?? false;
}

function visibilityChange(stop: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true, signal: stop }));
}

/** A server may come back with another plant. If it is the same, the views keep what they have built. */
async function readSite(): Promise<Site> {
  const [plant, hall] = await Promise.all([get<PlantView>("plant"), get<Hall>("hall")]);
  const known = snapshot.value?.site;
  return known && JSON.stringify([known.plant, known.hall]) === JSON.stringify([plant, hall])
    ? known
    : siteOf(plant, hall);
}

async function readPresent(site: Site, stop: AbortSignal): Promise<void> {
  const [{ alarms }, status, schedule] = await Promise.all([
    get<{ alarms: AlarmView[] }>("alarms"),
    get<StatusView>("status"),
    get<ScheduleView>(`schedule?limit=${QUEUE_SHOWN}`),
  ]);
  if (stop.aborted) return;
  batch(() => {
    snapshot.value = snapshotOf(site, status, schedule, alarms);
    alarmCount.value = alarms.length;
    connection.value = "live";
  });
}

/** Through fetch, since EventSource cannot send a token. */
async function listen(stop: AbortSignal): Promise<void> {
  const { body } = await request("events", { signal: stop });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  const parser = createParser({ onEvent });
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) parser.feed(chunk.value);
}

function onEvent({ event, data }: EventSourceMessage): void {
  announce("event");
  if (event === "trip") for (const listener of tripListeners) listener(JSON.parse(data));
}
