import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import fastify, { type FastifyInstance } from "fastify";
import { ROUTES } from "../../adapters/kisme/dialect.ts";
import { LONGEST_ID } from "../../model/ids.ts";
import { NO_JSON_SCHEMAS } from "../../serving/no-json-schemas.ts";
import { InputError } from "../../support/input-error.ts";
import { explainedListening, isFromOtherSite } from "../../support/listening.ts";
import { REQUEST_TIMEOUT } from "../../support/request-timeout.ts";
import { unknownName } from "../../support/wording.ts";
import { addKisapiRoutes, addPaperRoutes } from "./api-routes.ts";
import type { EmulatedBox } from "./box.ts";
import { type EmulatedCloud, LINK_STATES } from "./cloud.ts";
import { boxWith, Rejection, reachable } from "./rejection.ts";

const HOST = "127.0.0.1";
/** The API is served under the real cloud's base path, and under none. */
const BASE_PATHS = ["/kisapi/v1", ""];

const ACTIONS = new Map<string, (box: EmulatedBox) => void>([
  ["select", (box) => reachable(box).select()],
  ["confirm", (box) => reachable(box).confirm()],
  ["offline", (box) => box.setOnline(false)],
  ["online", (box) => box.setOnline(true)],
]);

/** Serves the cloud, on loopback only, since whoever reaches it can press its boxes. */
export async function serveCloud(cloud: EmulatedCloud, port: number) {
  const app = fastify({
    ...REQUEST_TIMEOUT,
    ...NO_JSON_SCHEMAS,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 12 * LONGEST_ID },
  });
  app.addHook("onRequest", async ({ headers }) => {
    if (isFromOtherSite(headers)) throw new Rejection(403, "requests from other sites are refused");
  });
  app.setErrorHandler((error) => {
    throw error instanceof InputError ? new Rejection(400, error.message) : error;
  });
  addControlRoutes(app, cloud);
  for (const prefix of BASE_PATHS) await app.register(async (api) => addApi(api, cloud), { prefix });
  const unanswered = new Set<Duplex>();
  app.server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    const status = refusalOfStream(cloud, request);
    if (cloud.link === "cut") socket.destroy();
    else if (cloud.link === "silent")
      unanswered.add(
        socket
          .resume()
          .on("end", () => socket.destroy())
          .on("close", () => unanswered.delete(socket)),
      );
    else if (status) socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    else cloud.broker.accept(request, socket, head);
  });
  const stop = () => {
    cloud.setLink("cut");
    for (const socket of unanswered) socket.destroy();
    return app.close();
  };
  try {
    return { address: await app.listen({ host: HOST, port }), stop };
  } catch (error) {
    throw explainedListening(HOST, port, error);
  }
}

function addControlRoutes(app: FastifyInstance, cloud: EmulatedCloud): void {
  const overview = () => ({ dialect: cloud.dialect, link: cloud.link, boxes: cloud.boxes.map(({ view }) => view) });
  app.get("/", overview);

  app.post<{ Params: { id: string; action: string } }>("/boxes/:id/:action", ({ params: { id, action } }) => {
    const box = boxWith("id", id, cloud.boxes);
    const act = ACTIONS.get(action);
    if (!act) throw new Rejection(404, unknownName("action", action, [...ACTIONS.keys()]));
    act(box);
    return box.view;
  });

  app.post<{ Params: { state: string } }>("/link/:state", ({ params }) => {
    const state = LINK_STATES.find((known) => known === params.state);
    if (!state) throw new Rejection(404, unknownName("state", params.state, LINK_STATES));
    cloud.setLink(state);
    return overview();
  });
}

function addApi(api: FastifyInstance, cloud: EmulatedCloud): void {
  api.addHook("onRequest", async (request, reply) => {
    if (cloud.link === "cut" || cloud.link === "silent") {
      reply.hijack();
      if (cloud.link === "cut") request.socket.destroy();
      return;
    }
    if (cloud.link === "busy") reply.header("retry-after", 1);
    const status = overloadOf(cloud) ?? (cloud.admits(request.headers) ? undefined : 401);
    if (status) throw new Rejection(status, STATUS_CODES[status] ?? "");
  });
  (cloud.dialect === "paper" ? addPaperRoutes : addKisapiRoutes)(api, cloud);
}

function overloadOf({ link }: EmulatedCloud): number | undefined {
  if (link === "busy") return 429;
  return link === "failing" ? 503 : undefined;
}

function refusalOfStream(cloud: EmulatedCloud, { url = "", headers }: IncomingMessage): number | undefined {
  if (isFromOtherSite(headers)) return 403;
  if (overloadOf(cloud)) return overloadOf(cloud);
  if (cloud.dialect === "kisapi")
    return cloud.subscriptions.has(url.replace(/^\/+subscriptions\//, "")) ? undefined : 404;
  if (!BASE_PATHS.some((base) => url === base + ROUTES.paper.stream)) return 404;
  return cloud.admits(headers) ? undefined : 401;
}
