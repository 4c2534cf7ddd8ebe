import type { Writable } from "node:stream";
import { Problem } from "../../serving/problem.ts";
import type { EventLog } from "../../storage/history.ts";
import { LIMITS } from "../limits.ts";
import type { Routes } from "./routes.ts";

const EVENTS_PER_WRITE = 200;
/** Proxies drop a connection that stays silent for long. */
const HEARTBEAT_MS = 15_000;

export const eventRoutes: Routes = async (app, { live }) => {
  const streams = new Set<Writable>();
  // A server that stands down keeps its other connections.
  app.addHook("onClose", async () => {
    for (const stream of streams) stream.destroy();
  });
  const schema = {
    summary: "Server-sent events",
    description:
      "`order`, `robot`, `call-box`, `trip`, `aborted-trip`, `charge`, `factor`, `delay`, `closure`, `lane` and `alarm`, each with the record's new value. `Last-Event-ID` resumes a " +
      "stream; `reset` says that it could not be, and that the state must be read afresh.",
  };
  app.get("/events", { schema, exposeHeadRoute: false }, async (request, reply) => {
    const { events } = live.store;
    const lastSeen = Number(request.headers["last-event-id"] || (await events.lastId()));
    // A client that has left meanwhile would never be seen to close.
    if (request.socket.destroyed) return reply.hijack();
    if (streams.size >= LIMITS.eventStreams)
      throw new Problem(429, `${streams.size} event streams are open, which is the limit.`);
    streams.add(reply.raw);
    reply.headers({ "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" });
    const response = reply.hijack().raw;
    for (const [name, value] of Object.entries(reply.getHeaders()))
      if (value !== undefined) response.setHeader(name, value);
    response.write("retry: 1000\n\n");

    const send = sender(events, response, lastSeen);
    const heartbeat = setInterval(() => response.writableNeedDrain || response.write(":\n\n"), HEARTBEAT_MS);
    live.on("recorded", send).on("alarmsStored", send);
    response.on("drain", send).on("close", () => {
      streams.delete(response);
      clearInterval(heartbeat);
      live.off("recorded", send).off("alarmsStored", send);
    });
    send();
    return reply;
  });
};

/** Reads from the log only as fast as the client takes it, so a slow one costs no memory. */
export function sender(log: EventLog, response: Writable, lastSeen: number): () => void {
  let cursor = lastSeen;
  let [isSending, mayHaveMore] = [false, false];
  const sendSome = async () => {
    mayHaveMore = false;
    const events = await log.after(cursor, EVENTS_PER_WRITE);
    cursor = events ? (events.at(-1)?.id ?? cursor) : await log.lastId();
    if (!events) response.write(`id: ${cursor}\nevent: reset\ndata: {}\n\n`);
    for (const { id, type, json } of events ?? []) response.write(`id: ${id}\nevent: ${type}\ndata: ${json}\n\n`);
    mayHaveMore ||= events?.length === EVENTS_PER_WRITE;
  };
  const sendAll = async () => {
    isSending = true;
    while (mayHaveMore && !response.writableNeedDrain && !response.destroyed) await sendSome();
    isSending = false;
  };
  return () => {
    mayHaveMore = true;
    // The client resumes by itself.
    if (!isSending) sendAll().catch(() => response.destroy());
  };
}
