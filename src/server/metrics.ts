import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { ALARM_KINDS, type Alarm, SEVERITIES } from "../alarms/alarm.ts";
import { queuedCount } from "../dispatch/state.ts";
import { expectedFactor, type Factor } from "../estimation/factor.ts";
import { typicalTripOf } from "../estimation/speeds.ts";
import { isLate } from "../model/order.ts";
import { ROBOT_STATES, robotState } from "../model/robot.ts";
import type { Roster } from "../model/roster.ts";
import type { LivePlant } from "./live-plant.ts";
import { type ChargerView, viewOfBattery, viewsOfChargers } from "./views/charging.ts";

type Reading = readonly [label: string, value: number];

export function metricsOf(live: LivePlant): Registry {
  const registry = registryOfServer(true);
  addGauges(live, registry);
  addTallies(live, registry);
  addCharging(live, registry);
  addAlarms(live, registry);
  return registry;
}

export function standbyMetrics(): Registry {
  return registryOfServer(false);
}

/** Its observers can never be stopped, so they are not made again for each term as the leader. */
let processMetrics: Registry | undefined;

function registryOfServer(isLeader: boolean): Registry {
  if (!processMetrics) {
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  const registry = Registry.merge([processMetrics]);
  gaugesIn(registry)("leader", "1 while this server leads, and 0 on a standby", undefined, () => [
    ["", Number(isLeader)],
  ]);
  return registry;
}

function gaugesIn(registry: Registry) {
  return (name: string, help: string, label: string | undefined, read: () => readonly Reading[]) =>
    new Gauge({
      name: `tropifleet_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
      collect() {
        this.reset();
        for (const [labelValue, value] of read()) this.set(label ? { [label]: labelValue } : {}, value);
      },
    });
}

function addGauges(live: LivePlant, registry: Registry): void {
  const [{ model }, gauge] = [live, gaugesIn(registry)];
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

function addCharging(live: LivePlant, registry: Registry): void {
  const gauge = gaugesIn(registry);
  const ofRobots = (read: (view: ReturnType<typeof viewOfBattery>) => number | undefined) => () =>
    live.state.robots.flatMap((robot): Reading[] => {
      const value = read(viewOfBattery(live.dispatcher, robot));
      return value === undefined ? [] : [[robot.id, value]];
    });
  const ofChargers = (holds: (view: ChargerView) => boolean) => () =>
    viewsOfChargers(live.model, live.state).map((view): Reading => [view.id, Number(holds(view))]);

  gauge(
    "robot_charge_percent",
    "The charge that a robot last reported",
    "robot",
    ofRobots(({ battery }) => battery),
  );
  gauge(
    "robot_range_metres",
    "How far a full battery lasts, as learned",
    "robot",
    ofRobots(({ learnedBattery }) => learnedBattery?.range),
  );
  gauge(
    "charger_in_use",
    "1 while a robot charges there",
    "charger",
    ofChargers(({ phase }) => phase === "charging"),
  );
  gauge(
    "charger_up",
    "0 from a failure until it is seen to work",
    "charger",
    ofChargers(({ fault }) => fault === undefined),
  );
  const seconds = new Counter({
    name: "tropifleet_charging_seconds_total",
    help: "The length of the charges that ended since the server started, on the plant's clock",
    labelNames: ["charger"],
    registers: [registry],
  });
  for (const { id } of live.model.plant.chargers ?? []) seconds.inc({ charger: id }, 0);
  live.on("recorded", ({ changes }) => {
    for (const change of changes)
      if (change.type === "charge")
        seconds.inc({ charger: change.charge.charger }, change.charge.end - change.charge.start);
  });
}

function addAlarms(live: LivePlant, registry: Registry): void {
  const [{ alarms }, gauge] = [live, gaugesIn(registry)];
  const bySeverity = (counts: (alarm: Alarm) => boolean) => () =>
    SEVERITIES.map(
      (level): Reading => [level, alarms.holding.filter((each) => each.severity === level && counts(each)).length],
    );

  gauge(
    "alarms",
    "Alarms that hold",
    "severity",
    bySeverity(() => true),
  );
  gauge(
    "alarms_unacknowledged",
    "Those of them that nobody has acknowledged",
    "severity",
    bySeverity(({ acknowledgedAt }) => acknowledgedAt === undefined),
  );
  gauge("alarm_messages_owed", "Messages that the webhook has yet to take", undefined, () => [
    ["", alarms.outbox.size],
  ]);
  new Counter({
    name: "tropifleet_alarm_messages_dropped_total",
    help: "Messages for the webhook that were given up since the server started",
    registers: [registry],
    collect() {
      this.reset();
      this.inc(alarms.outbox.dropped);
    },
  });
  const raised = new Counter({
    name: "tropifleet_alarms_raised_total",
    help: "Alarms raised since the server started",
    labelNames: ["kind"],
    registers: [registry],
  });
  for (const kind of ALARM_KINDS) raised.inc({ kind }, 0);
  live.on("alarmed", ({ type, alarm: { kind } }) => type === "raised" && raised.inc({ kind }));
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
