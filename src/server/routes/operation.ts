import { z } from "zod";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import { metricsOf } from "../metrics.ts";
import type { Routes } from "./routes.ts";

export const operationRoutes: Routes = async (app, { live }) => {
  const metrics = metricsOf(live);

  app.get(
    "/healthz",
    {
      schema: {
        summary: "Whether the store and every link work",
        response: { 200: z.object({ status: z.literal("ok") }), ...PROBLEMS },
      },
    },
    async () => {
      const failure = await live.checkHealth();
      if (failure) throw new Problem(503, `The dispatcher cannot record its work: ${String(failure.error)}`);
      // A database may keep the leader's session and yet refuse new ones, and then no order can be taken.
      await live.store.events.lastId();
      if (live.decisionFailure) throw new Problem(503, "The dispatcher cannot give out orders; its log has the cause.");
      const down = live.links.map((link) => link.status()).filter(({ up }) => !up);
      if (down.length > 0) throw new Problem(503, down.map(({ name, detail }) => `${name}: ${detail}`).join("; "));
      return { status: "ok" as const };
    },
  );

  app.get("/metrics", { schema: { summary: "Prometheus metrics" } }, async (_request, reply) =>
    reply.type(metrics.contentType).send(await metrics.metrics()),
  );

  app.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
};
