import { ALARM_KINDS, type Alarm, SEVERITIES, type Severity, type Trouble } from "./alarm.ts";

// The life of an alarm: it is raised, may change, get worse and be acknowledged, and ends.

/** The alarms that hold, the most harmful first. */
export interface Book {
  readonly alarms: readonly Alarm[];
  /** How many the plant has ever had. */
  readonly raised: number;
}

export interface AlarmEvent {
  /** `changed`: it is described differently, and is no worse. */
  readonly type: "raised" | "changed" | "worsened" | "acknowledged" | "ended";
  readonly alarm: Alarm;
}

/** An acknowledged alarm is heard again once it is about twice as many orders, and at least this many more. */
const ORDERS_TO_BE_WORSE = 5;

export function bookOf(alarms: readonly Alarm[], raised: number): Book {
  return { alarms: alarms.toSorted(byHarm), raised };
}

function byHarm(one: Alarm, other: Alarm): number {
  return (
    SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity) ||
    workHeldUp(other) - workHeldUp(one) ||
    ALARM_KINDS.indexOf(one.kind) - ALARM_KINDS.indexOf(other.kind) ||
    one.number - other.number
  );
}

/** Late orders are still on their way, so however many they are, they count as one. */
function workHeldUp({ kind, robots, orderCount }: Alarm): number {
  return kind === "order-late" ? 1 : robots.length + orderCount;
}

/** Brings the book up to the troubles of this moment. */
export function revise(book: Book, troubles: readonly Trouble[], now: number): { book: Book; events: AlarmEvent[] } {
  const left = new Map(book.alarms.map((alarm) => [alarm.cause, alarm]));
  const events: AlarmEvent[] = [];
  let { raised } = book;
  const alarms = troubles.map((trouble) => {
    const before = left.get(trouble.cause);
    left.delete(trouble.cause);
    const { type, alarm } = before
      ? followed(before, trouble)
      : { type: "raised" as const, alarm: { ...trouble, number: ++raised, since: now, worst: trouble.severity } };
    if (type) events.push({ type, alarm });
    return alarm;
  });
  for (const alarm of left.values()) events.push({ type: "ended", alarm: { ...alarm, endedAt: now } });
  return { book: bookOf(alarms, raised), events };
}

function followed(before: Alarm, trouble: Trouble): { type: AlarmEvent["type"] | undefined; alarm: Alarm } {
  const isNewHigh = isAbove(trouble.severity, before.worst);
  const { kind, text } = before.gravest ?? before;
  const gravest = ALARM_KINDS.indexOf(kind) < ALARM_KINDS.indexOf(trouble.kind) ? { kind, text } : undefined;
  const alarm = { ...before, ...trouble, worst: isNewHigh ? trouble.severity : before.worst, gravest };
  if (isNewHigh || isWorseThanAcknowledged(alarm))
    return { type: "worsened", alarm: { ...alarm, acknowledgedAt: undefined, acknowledgedAs: undefined } };
  const isSame = before.kind === alarm.kind && before.severity === alarm.severity && before.text === alarm.text;
  return { type: isSame ? undefined : "changed", alarm };
}

function isAbove(severity: Severity, other: Severity): boolean {
  return SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(other);
}

function isWorseThanAcknowledged({ acknowledgedAs: then, severity, kind, orderCount, failedCount }: Alarm): boolean {
  if (!then) return false;
  const isGraver = ALARM_KINDS.indexOf(kind) < ALARM_KINDS.indexOf(then.kind);
  const hasLostLoad = failedCount > then.failedCount || (kind === "robot-may-hold-load" && then.kind !== kind);
  const hasGrown = orderCount >= Math.max(2 * then.orderCount, then.orderCount + ORDERS_TO_BE_WORSE);
  return isAbove(severity, then.severity) || isGraver || hasLostLoad || hasGrown;
}

/** A failed order's cause never ends, so acknowledging is what ends its alarm. */
export function acknowledge(book: Book, before: Alarm, now: number): { book: Book; events: AlarmEvent[] } {
  if (before.acknowledgedAt !== undefined) return { book, events: [] };
  const { severity, kind, orderCount, failedCount } = before;
  const alarm = { ...before, acknowledgedAt: now, acknowledgedAs: { severity, kind, orderCount, failedCount } };
  const events: AlarmEvent[] = [{ type: "acknowledged", alarm }];
  const others = book.alarms.filter(({ number }) => number !== alarm.number);
  if (kind !== "order-failed") return { book: bookOf([...others, alarm], book.raised), events };
  return {
    book: bookOf(others, book.raised),
    events: [...events, { type: "ended", alarm: { ...alarm, endedAt: now } }],
  };
}
