import type { FastifyInstance } from "fastify";
import { Problem } from "../serving/problem.ts";
import { guardAccess } from "./access.ts";
import { type AppOptions, bareApp } from "./app.ts";
import { standbyMetrics } from "./metrics.ts";
import { limitRate } from "./rate-limit.ts";
import { PAGE_POLICY, pageSaying, ROLE_HEADER } from "./standby-page.ts";
import type { Succession } from "./succession.ts";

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
