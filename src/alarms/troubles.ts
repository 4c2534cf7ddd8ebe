import { type AcceptedOrder, isLate } from "../model/order.ts";
import { item } from "../support/item.ts";
import { ALARM_KINDS, type Alarm, type FailedOrder, type Trouble } from "./alarm.ts";
import { chargerProblems, rangeProblems } from "./batteries.ts";
import { HoldUps } from "./hold-ups.ts";
import { jamProblems } from "./jams.ts";
import { laneProblems } from "./lanes.ts";
import { type Movement, movementOf } from "./movement.ts";
import {
  failedOrdersTrouble,
  failuresByCause,
  haveFailed,
  LATE,
  lateOrdersTrouble,
  ORDERS_LISTED,
  repeatsFor,
} from "./orders.ts";
import { causeOfCharger, named, type Observed, type Problem, type Scene, unchanged } from "./problem.ts";
import { operatorProblems, robotProblem } from "./robots.ts";
import { isBlind, systemProblems } from "./system.ts";

/** What the rule carries from one look to the next. None of it is stored. */
export interface Recollection {
  /** By robot. */
  readonly movements: readonly Movement[];
  /** Since when each problem has been seen without a break. See `withPatience` for the keys. */
  readonly seenSince: ReadonlyMap<string, number>;
  /** The causes of alarms from before a restart that this run has not seen for itself. */
  readonly inherited: ReadonlySet<string>;
}

export function recollectionAtStart(holding: readonly Trouble[]): Recollection {
  return { movements: [], seenSince: new Map(), inherited: new Set(holding.map(({ cause }) => cause)) };
}

export interface Findings {
  readonly troubles: readonly Trouble[];
  /** By order, the cause that holds it up or that it is part of. */
  readonly causeOfOrder: ReadonlyMap<string, string>;
  readonly recollection: Recollection;
}

interface Harm {
  readonly robots: string[];
  readonly orders: AcceptedOrder[];
}

/** The rule of which alarms hold: one for each problem that has lasted, which names all that waits for it. */
export function findTroubles(observed: Observed, holding: readonly Alarm[], before: Recollection): Findings {
  const { dispatcher, state } = observed;
  const held = new Map(holding.map((trouble) => [trouble.cause, trouble]));
  const scene: Scene = { ...observed, model: dispatcher.model, now: state.now, held };
  const movements = state.robots.map((robot, index) => movementOf(scene, robot, before.movements[index]));
  const seen = problemsIn(scene, movements, before.inherited);
  const { problems, seenSince } = withPatience(scene, seen, before.seenSince);

  const { harms, late, causeOfOrder } = harmsOf(scene, problems);
  const failures = failuresByCause(scene);
  for (const [cause, failed] of failures) for (const { id } of failed) causeOfOrder.set(id, cause);
  const troubles = problems.flatMap((problem) => {
    const { cause, kind, needsHarm } = problem;
    // The outage has all the harm put down to it, which must not make the other alarms look milder.
    const frozen = isBlind(scene) && kind !== "link-down" && kind !== "cannot-store" ? held.get(cause) : undefined;
    const trouble = frozen ?? troubleOf(scene, problem, harms.get(cause), failures.get(cause));
    return needsHarm && trouble.orderCount === 0 && !frozen ? [] : trouble;
  });
  for (const [cause, failed] of failures)
    if (!troubles.some((trouble) => trouble.cause === cause)) troubles.push(failedOrdersTrouble(cause, failed));
  const lateBefore = isBlind(scene) ? held.get(LATE) : undefined;
  if (lateBefore ?? late.length > 0) troubles.push(lateBefore ?? lateOrdersTrouble(late));

  const confirmed = [...state.chargerFaults.keys()].map(causeOfCharger);
  const inherited = new Set([...before.inherited].filter((cause) => held.has(cause) && !confirmed.includes(cause)));
  return { troubles, causeOfOrder, recollection: { movements, seenSince, inherited } };
}

/** One for each cause, with those first that explain the most. */
function problemsIn(scene: Scene, movements: readonly Movement[], inherited: ReadonlySet<string>): Problem[] {
  const stoppages = [
    ...scene.state.robots.flatMap((robot, index) => robotProblem(scene, robot, item(movements, index)) ?? []),
    ...laneProblems(scene, inherited),
  ];
  const all = [
    ...systemProblems(scene),
    ...stoppages,
    ...jamProblems(scene, stoppages),
    ...chargerProblems(scene, inherited),
    ...rangeProblems(scene),
    ...operatorProblems(scene),
  ];
  const byCause = new Map<string, Problem>();
  for (const problem of all) if (!byCause.has(problem.cause)) byCause.set(problem.cause, problem);
  return [...byCause.values()];
}

/** A problem must last before it raises an alarm, and also before it turns a milder alarm into its own. */
function withPatience({ held, now }: Scene, seen: readonly Problem[], before: Recollection["seenSince"]) {
  const seenSince = new Map<string, number>();
  const problems = seen.flatMap((problem) => {
    const { cause, kind, patience = 0 } = problem;
    const alarm = held.get(cause);
    seenSince.set(cause, before.get(cause) ?? now);
    if (alarm && ALARM_KINDS.indexOf(alarm.kind) <= ALARM_KINDS.indexOf(kind)) return problem;
    const key = alarm ? `graver than ${alarm.kind}: ${cause}` : cause;
    const since = before.get(key) ?? now;
    seenSince.set(key, since);
    if (now - since >= patience) return problem;
    if (!alarm) return [];
    // A robot that is only low on charge drives on.
    return alarm.kind === "battery-low" && alarm.orderCount === 0
      ? { ...unchanged(alarm), stops: [] }
      : unchanged(alarm);
  });
  return { problems, seenSince };
}

function harmsOf(scene: Scene, problems: readonly Problem[]) {
  const holdUps = new HoldUps(scene, problems);
  const harms = new Map<string | undefined, Harm>(problems.map(({ cause }) => [cause, { robots: [], orders: [] }]));
  const late: AcceptedOrder[] = [];
  const causeOfOrder = new Map<string, string>();
  for (const robot of scene.state.robots) harms.get(holdUps.ofRobot(robot))?.robots.push(robot.id);
  holdUps.forEachOrder((order, cause) => {
    if (cause === undefined && !isLate(order, scene.now)) return;
    (harms.get(cause)?.orders ?? late).push(order);
    causeOfOrder.set(order.id, cause ?? LATE);
  });
  return { harms, late, causeOfOrder };
}

function troubleOf(scene: Scene, problem: Problem, harm: Harm | undefined, failed: FailedOrder[] = []): Trouble {
  const { cause, kind, text, advice, remedies = [], robot, severity, needsHarm, stops, lapsesAt } = problem;
  const orders = harm?.orders ?? [];
  const robots = harm?.robots.filter((id) => id !== robot) ?? [];
  // The text names the robots that an operator has stopped.
  const others = needsHarm ? robots.filter((id) => !stops?.includes(id)) : robots;
  const failedIds = failed.map(({ id }) => id);
  const words = [holdsUpInWords(scene, others, orders), failed.length > 0 && `${haveFailed(failed)}.`].filter(Boolean);
  const repeats = repeatsFor(failed);
  return {
    cause,
    kind,
    severity: severity ?? (orders.length > 0 ? "critical" : "warning"),
    text,
    holdsUp: words.join(" ") || undefined,
    advice,
    remedies: [...remedies.filter(({ action }) => action !== "repeat-order"), ...repeats],
    robot,
    robots,
    orders: [...failedIds, ...orders.slice(0, ORDERS_LISTED).map(({ id }) => id)].slice(0, ORDERS_LISTED),
    orderCount: failed.length + orders.length,
    failedCount: failed.length,
    lapsesAt,
  };
}

function holdsUpInWords({ now, model }: Scene, robots: readonly string[], orders: readonly AcceptedOrder[]) {
  const idsOf = (some: readonly AcceptedOrder[]) =>
    named(
      some.slice(0, ORDERS_LISTED).map(({ id }) => id),
      some.length,
    );
  const late = orders.filter((order) => isLate(order, now));
  const isAll = robots.length > 1 && robots.length === model.robots.ids.length;
  const parts = [
    robots.length > 0 && (isAll ? `all ${robots.length} robots` : named(robots)),
    orders.length > 0 && `${orders.length === 1 ? "order" : "orders"} ${idsOf(orders)}`,
  ].filter(Boolean);
  const whoIs =
    late.length === 1 ? `${idsOf(late)} is` : late.length === orders.length ? "All are" : `${idsOf(late)} are`;
  const lateness = late.length > 0 ? ` ${whoIs} late.` : "";
  return parts.length > 0 && `It holds up ${parts.join(", and ")}.${lateness}`;
}
