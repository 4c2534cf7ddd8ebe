import type { Writable } from "node:stream";
import type { EventLog } from "../../adapters/sqlite/event-log.ts";
import { LIMITS } from "../limits.ts";
import { Problem } from "../problem.ts";
import type { Routes } from "./routes.ts";

const EVENTS_PER_WRITE = 200;
/** Proxies drop a connection that stays silent for long. */
const HEARTBEAT_MS = 15_000;

export const eventRoutes: Routes = async (app, { live }) => {
  let streams = 0;
  const schema = {
    summary: "Server-sent events",
    description:
      "`order`, `robot`, `call-box`, `trip`, `aborted-trip`, `factor` and `delay`, each with the record's new value. `Last-Event-ID` resumes a " +
      "stream; `reset` says that it could not be, and that the state must be read afresh.",
  };
  app.get("/events", { schema, exposeHeadRoute: false }, (request, reply) => {
    if (streams >= LIMITS.eventStreams)
      throw new Problem(429, `${streams} event streams are open, which is the limit.`);
    streams++;
    reply.headers({ "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" });
    const response = reply.hijack().raw;
    for (const [name, value] of Object.entries(reply.getHeaders()))
      if (value !== undefined) response.setHeader(name, value);
    response.write("retry: 1000\n\n");

    const { events } = live.store;
    const send = sender(events, response, Number(request.headers["last-event-id"] || events.lastId));
    const heartbeat = setInterval(() => response.writableNeedDrain || response.write(":\n\n"), HEARTBEAT_MS);
    live.on("recorded", send);
    response.on("drain", send).on("close", () => {
      streams--;
      clearInterval(heartbeat);
      live.off("recorded", send);
    });
    send();
  });
};

/** Reads from the log only as fast as the client takes it, so a slow one costs no memory. */
export function sender(log: EventLog, response: Writable, lastSeen: number): () => void {
  let cursor = lastSeen;
  const sendMore = () => {
    if (!log.continuesFrom(cursor)) {
      cursor = log.lastId;
      response.write(`id: ${cursor}\nevent: reset\ndata: {}\n\n`);
    }
    const events = log.after(cursor, EVENTS_PER_WRITE);
    cursor = events.at(-1)?.id ?? cursor;
    for (const { id, type, json } of events) response.write(`id: ${id}\nevent: ${type}\ndata: ${json}\n\n`);
    return events.length === EVENTS_PER_WRITE;
  };
  return () => {
    try {
      while (!response.writableNeedDrain && !response.destroyed && sendMore());
    } catch {
      // This runs after a change is on disk, and must not make that look undone. The client resumes by itself.
      response.destroy();
    }
  };
}
