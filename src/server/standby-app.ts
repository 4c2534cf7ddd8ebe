import { createHash } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { element } from "../adapters/report/markup.ts";
import { Problem } from "../serving/problem.ts";
import { guardAccess } from "./access.ts";
import { type AppOptions, bareApp } from "./app.ts";
import { standbyMetrics } from "./metrics.ts";
import { limitRate } from "./rate-limit.ts";
import type { Succession } from "./succession.ts";

/** For a proxy. The status of `/healthz` is not enough, since a leader whose broker is down answers 503 too. */
const ROLE_HEADER = "tropifleet-role";

const STYLE = "body { font: 1.1rem/1.5 system-ui, sans-serif; max-width: 36rem; margin: 15vh auto; padding: 0 1.5rem }";
/** A plain refresh would not reload an address with a # in it, and would end on an error page if the server is down. */
const SCRIPT = `setInterval(() => fetch("healthz").then(async (answer) => {
  if (answer.headers.get("${ROLE_HEADER}") === "leader") location.reload();
  else document.querySelector("p").textContent = (await answer.json()).detail;
}).catch(() => {}), 1000)`;

const allowing = (source: string) => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
const PAGE_POLICY = `default-src 'self'; style-src ${allowing(STYLE)}; script-src ${allowing(SCRIPT)}; frame-ancestors 'none'`;

/** Listens for as long as the process runs. It hands each request to the leader's routes, or says that it stands by. */
export async function createStandbyApp(succession: Succession, options: AppOptions): Promise<FastifyInstance> {
  const app = bareApp(options);
  app.addHook("onRequest", (request, reply, done) => {
    const { leader } = succession;
    // A lease that is overdue may be renewed in a moment, so only a proxy is turned away for that.
    const isLeading = leader?.live.lease?.maySend() === true;
    reply.raw.setHeader(ROLE_HEADER, isLeading ? "leader" : "standby");
    if (leader && (isLeading || request.routeOptions.url !== "/healthz")) {
      reply.hijack();
      leader.app.routing(request.raw, reply.raw);
    }
    done();
  });
  await limitRate(app, options.rateLimit);
  guardAccess(app, options.tokens);

  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _body, done) => done(null));
  for (const url of ["/healthz", "/api/*", "/*"]) {
    app.all(url, (_request, reply) => {
      reply.header("retry-after", "1");
      throw new Problem(503, succession.status, { role: "standby" });
    });
  }
  app.get("/", (_request, reply) =>
    reply
      .headers({ "content-security-policy": PAGE_POLICY, "cache-control": "no-store" })
      .type("text/html; charset=utf-8")
      .send(pageSaying(succession.status)),
  );
  const metrics = standbyMetrics();
  app.get("/metrics", async (_request, reply) => reply.type(metrics.contentType).send(await metrics.metrics()));
  return app;
}

function pageSaying(status: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Standby · Tropifleet</title>
<style>${STYLE}</style>
<main>
<h1>Tropifleet is on standby here</h1>
${element("p", {}, status).source}
<p>It takes no orders and sends nothing to robots. If it takes over, this page turns into the dashboard.</p>
</main>
<script>${SCRIPT}</script>
`;
}
