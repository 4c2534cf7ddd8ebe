import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { z } from "zod";
import { ROBOT_STATES, robotState } from "../../model/robot.ts";
import type { LivePlant } from "../live-plant.ts";
import { PROBLEMS, Problem } from "../problem.ts";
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
    () => {
      const failure = live.checkHealth();
      if (failure) throw new Problem(503, `The dispatcher cannot record its work: ${String(failure.error)}`);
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

function metricsOf(live: LivePlant): Registry {
  const registry = new Registry();
  const registers = [registry];
  new Gauge({
    name: "tropifleet_orders_queued",
    help: "Orders that have no robot yet",
    registers,
    collect() {
      this.set(live.state.queue.size);
    },
  });
  new Gauge({
    name: "tropifleet_robots",
    help: "Robots in each state",
    labelNames: ["state"],
    registers,
    collect() {
      const states = live.state.robots.map((robot) => robotState(live.dispatcher.model, robot));
      for (const state of ROBOT_STATES) this.set({ state }, states.filter((other) => other === state).length);
    },
  });
  const closed = new Counter({
    name: "tropifleet_orders_closed_total",
    help: "Orders that ended since the server started",
    labelNames: ["status"],
    registers,
  });
  const deliveryTime = new Histogram({
    name: "tropifleet_delivery_seconds",
    help: "Time from placing an order to its delivery, on the plant's clock",
    buckets: [15, 30, 60, 120, 300, 600, 1800, 3600],
    registers,
  });
  live.on("recorded", ({ changes }) => {
    for (const change of changes) {
      if (change.type !== "order" || change.order.closedAt === undefined) continue;
      const { status, at, closedAt } = change.order;
      closed.inc({ status });
      if (status === "delivered") deliveryTime.observe(closedAt - at);
    }
  });
  return registry;
}
