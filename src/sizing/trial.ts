import type { Settings } from "../dispatch/dispatcher.ts";
import { TimeAccount } from "../dispatch/time-account/time-account.ts";
import { waitingFor } from "../dispatch/waiting.ts";
import { canCarry } from "../model/capability.ts";
import type { Order } from "../model/order.ts";
import { modelOf, type PlantModel } from "../model/plant-model.ts";
import type { TimeEntry } from "../model/time-use.ts";
import type { PolicyName } from "../policies/policies.ts";
import { type Run, runLoop } from "../simulation/run-loop.ts";
import { ordersOf, type Scenario } from "../simulation/scenario.ts";
import { busySpellOf } from "../simulation/summary.ts";
import { extent } from "../support/statistics.ts";
import { Backlog } from "./backlog.ts";
import { startOf } from "./demand.ts";
import { scenarioWith, type Variant } from "./fleet.ts";

/** What all the runs of a sizing share. */
export interface Setting {
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly policy: PolicyName;
  readonly target: number;
  /** An order is overdue after this many seconds: the target, unless that is too short for any fleet. */
  readonly patience: number;
}

export interface TrialRequest {
  readonly variant: Variant;
  /** The robots that are varied. */
  readonly members: readonly string[];
  readonly seed: number;
}

/** What sizing keeps of one run. */
export interface Trial {
  /** To delivery, for each order. Infinity for one that was not delivered. */
  readonly times: Float64Array;
  /** From the first order to the end of the run. For flows that were all delivered, the whole shift at least. */
  readonly seconds: number;
  /** Those in which the varied robots had an order. */
  readonly busySeconds: number;
  readonly entries: readonly TimeEntry[];
  /** How many orders were overdue when the last one came. */
  readonly backlog: number;
  readonly stall: string | undefined;
  /** The varied robots' charge at the end. */
  readonly charges: readonly number[];
  /** The orders that missed the target, and how many of them only other robots can carry. */
  readonly missed: { readonly all: number; readonly beyondMembers: number; readonly carriers: readonly string[] };
}

/** A run is given up when this share of its orders is overdue at once, and more than a small fleet could soon clear. */
const MOST_OVERDUE = { share: 0.1, least: 20, forEachRobot: 2 };
/** After the last order and the last fault, a run goes on for this many times the patience, and an hour at least. */
const RUN_OUT = { patiences: 5, seconds: 3600 };

export function runTrial(setting: Setting, { variant, members, seed }: TrialRequest): Trial {
  const scenario = scenarioWith(setting.scenario, variant);
  const model = modelOf(scenario.plant);
  const orders = ordersOf(model, scenario, seed);
  const backlog = new Backlog(orders, setting.patience);
  const { share, least, forEachRobot } = MOST_OVERDUE;
  const mostOverdue = Math.max(share * orders.length, least + forEachRobot * variant.robots.length);
  const deadline = deadlineOf(scenario, backlog.lastStart, setting.patience);
  const [firstAt] = extent(orders.map(({ at }) => at));
  const account = new TimeAccount(model);
  let lastDelivery = firstAt;

  const run = runLoop(
    scenario,
    { ...setting.settings, policy: setting.policy, seed },
    {
      observe(transition) {
        const delivered = backlog.deliveredAt.size;
        backlog.observe(transition);
        if (backlog.deliveredAt.size > delivered) lastDelivery = transition.state.now;
        if (transition.state.now >= firstAt) account.observe(transition);
      },
      givesUp: (now) => backlog.overdue > mostOverdue || now > deadline,
    },
  );

  const end = run.state.now;
  const timeOf = (order: Order) => (backlog.deliveredAt.get(order.id) ?? Infinity) - startOf(order);
  const spells = [...[...run.finished.values()].map(busySpellOf), ...run.abortedTrips];
  const open = orders.filter((order) => timeOf(order) === Infinity);
  const hasStalled = open.length > 0 && (end - lastDelivery >= RUN_OUT.seconds || run.state.wakeAt === Infinity);
  const missed = orders.filter((order) => Math.min(timeOf(order), end - startOf(order)) > setting.target);
  const watched = Math.max(0, end - firstAt);
  const shift = open.length === 0 ? shiftOf(scenario) : undefined;
  const seconds = shift === undefined ? watched : Math.max(shift, end);
  const withoutOrders = variant.robots.map(
    ({ id }): TimeEntry => ({ kind: "idle", subject: id, seconds: seconds - watched }),
  );
  return {
    times: Float64Array.from(orders, timeOf),
    seconds,
    busySeconds: spells.reduce(
      (sum, { robot, sent, returned }) => sum + (members.includes(robot) ? returned - sent : 0),
      0,
    ),
    entries: [...account.take(end), ...withoutOrders],
    backlog: backlog.atLastOrder ?? backlog.overdue,
    stall: hasStalled ? whyStalled(run, open) : undefined,
    charges: run.batteries.flatMap(({ robot, last }) => (members.includes(robot) ? last : [])),
    missed: blameFor(model, missed, members),
  };
}

function shiftOf({ orders }: Scenario): number | undefined {
  return !Array.isArray(orders) && orders.generate === "flows" ? orders.duration : undefined;
}

function deadlineOf({ plant, faults }: Scenario, lastStart: number, patience: number): number {
  const [, last] = extent([lastStart, ...faults.map(({ until = 0 }) => until)]);
  const [, chargeTime] = extent(plant.robots.map(({ battery }) => battery?.chargeTime ?? 0));
  return last + chargeTime + Math.max(RUN_OUT.seconds, RUN_OUT.patiences * patience);
}

/** Undefined while any robot is at work, since the fleet is then only slow. */
function whyStalled({ dispatcher, state }: Run, [oldest]: readonly Order[]): string | undefined {
  const isAtWork = state.robots.some(
    ({ drive, fault }) => fault === undefined && drive && (drive.mayAct || drive.reached < drive.released),
  );
  return isAtWork || !oldest ? undefined : waitingFor(dispatcher, state, oldest.id);
}

function blameFor(model: PlantModel, missed: readonly Order[], members: readonly string[]): Trial["missed"] {
  const member = model.robots.indexOf(members[0] ?? "");
  const beyond = missed.filter((order) => !canCarry(model, member, order));
  const carriers = model.robots.ids.filter((_, robot) => beyond.some((order) => canCarry(model, robot, order)));
  return { all: missed.length, beyondMembers: beyond.length, carriers };
}
