import { z } from "zod";
import { ALARM_KINDS, type Alarm, REMEDY_ACTIONS, SEVERITIES } from "../../alarms/alarm.ts";
import type { Calendar } from "../../storage/calendar.ts";

export const alarmView = z.object({
  id: z.string(),
  kind: z.enum(ALARM_KINDS),
  severity: z.enum(SEVERITIES),
  text: z.string().describe("What happened"),
  holdsUp: z.string().optional().describe("What waits or has failed because of it"),
  advice: z.string().describe("What to do"),
  remedies: z
    .array(z.object({ action: z.enum(REMEDY_ACTIONS), target: z.string().describe("A robot, a closure or an order") }))
    .describe("The buttons that the dashboard offers"),
  robot: z.string().optional().describe("The robot that it is about"),
  robots: z.array(z.string()).describe("The other robots that it holds up"),
  orders: z.array(z.string()).describe("The first 20 of the orders that it holds up or is about"),
  orderCount: z.number().describe("How many there are in all"),
  failedCount: z.number().describe("How many of them have failed. The others are open."),
  since: z.number().describe("When it was raised, in seconds on the plant's clock"),
  sinceDate: z.string().describe("The same moment as an ISO date"),
  acknowledged: z.boolean(),
  endedAt: z.number().optional().describe("When it ended, in seconds on the plant's clock"),
});

export type AlarmView = z.output<typeof alarmView>;

export function idOfAlarm({ number }: Alarm): string {
  return `A${number}`;
}

export function viewOfAlarm(calendar: Calendar, alarm: Alarm): AlarmView {
  const { kind, severity, text, holdsUp, advice, remedies, robot, robots, orders, orderCount, since, endedAt } = alarm;
  return {
    id: idOfAlarm(alarm),
    ...{ kind, severity, text, holdsUp, advice, remedies: [...remedies] },
    ...{ robot, robots: [...robots], orders: [...orders], orderCount, failedCount: alarm.failedCount },
    since,
    sinceDate: calendar.dateOf(since).toISOString(),
    acknowledged: alarm.acknowledgedAt !== undefined,
    endedAt,
  };
}
