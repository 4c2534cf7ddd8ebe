import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { queuedCount } from "../dispatch/state.ts";
import { expectedFactor, type Factor } from "../estimation/factor.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isLate } from "../model/order.ts";
import { ROBOT_STATES, robotState } from "../model/robot.ts";
import type { Roster } from "../model/roster.ts";
import type { LivePlant } from "./live-plant.ts";

type Reading = readonly [label: string, value: number];

export function metricsOf(live: LivePlant): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  addGauges(live, registry);
  addTallies(live, registry);
  return registry;
}

function addGauges(live: LivePlant, registry: Registry): void {
  const { model } = live;
  const gauge = (name: string, help: string, label: string | undefined, read: () => readonly Reading[]) =>
    new Gauge({
      name: `tropifleet_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
      collect() {
        for (const [labelValue, value] of read()) this.set(label ? { [label]: labelValue } : {}, value);
      },
    });
  const factors = (roster: Roster, known: readonly Factor[]) =>
    known.map(
      (factor, index): Reading => [roster.idAt(index), expectedFactor(factor, live.state.now, typicalTripOf(model))],
    );

  gauge("orders_queued", "Orders that have no robot yet", undefined, () => [["", queuedCount(live.state)]]);
  gauge("robots", "Robots in each state", "state", () => {
    const states = live.state.robots.map((robot) => robotState(model, robot));
    return ROBOT_STATES.map((state) => [state, states.filter((other) => other === state).length]);
  });
  gauge("robot_time_factor", "How many times the nominal time a robot is expected to take", "robot", () =>
    factors(model.robots, live.state.estimates.speeds.robots),
  );
  gauge("route_time_factor", "How many times the nominal time a route is expected to take", "station", () =>
    factors(model.stations, live.state.estimates.speeds.routes),
  );
  gauge("link_up", "1 while a link works", "link", () =>
    live.links.map((link) => link.status()).map(({ name, up }) => [name, Number(up)]),
  );
}

function addTallies(live: LivePlant, registry: Registry): void {
  const registers = [registry];
  const closed = new Counter({
    name: "tropifleet_orders_closed_total",
    help: "Orders that ended since the server started",
    labelNames: ["status"],
    registers,
  });
  const late = new Counter({
    name: "tropifleet_orders_late_total",
    help: "Orders delivered after their due time since the server started",
    registers,
  });
  const deliveryTime = new Histogram({
    name: "tropifleet_delivery_seconds",
    help: "Time from placing an order to its delivery, on the plant's clock",
    buckets: [15, 30, 60, 120, 300, 600, 1800, 3600],
    registers,
  });
  const decisionTime = new Histogram({
    name: "tropifleet_decision_seconds",
    help: "Time that the policy takes for one decision",
    buckets: [0.0001, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5],
    registers,
  });
  live.on("decided", (seconds) => decisionTime.observe(seconds));
  live.on("recorded", ({ changes }) => {
    for (const change of changes) {
      if (change.type !== "order" || change.order.closedAt === undefined) continue;
      const { status, at, closedAt } = change.order;
      closed.inc({ status });
      if (status === "delivered") deliveryTime.observe(closedAt - at);
      if (status === "delivered" && isLate(change.order, closedAt)) late.inc();
    }
  });
}
