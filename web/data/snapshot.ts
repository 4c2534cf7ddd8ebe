import type { Hall } from "../../src/drawing/hall.ts";
import { slowsWholeDrives } from "../../src/estimation/diagnosis/finding.ts";
import type { StationColour } from "../../src/model/plant.ts";
import type { ScheduleView } from "../../src/server/routes/insights.ts";
import type { StatusView } from "../../src/server/routes/plant.ts";
import type { AlarmView } from "../../src/server/views/alarms.ts";
import type { PlantView, RobotView } from "../../src/server/views/views.ts";
import { ROBOT_WORDS, toneOf } from "./alarms.ts";
import { chargingActivityOf } from "./charging.ts";
import { type Between, lanesIn } from "./lanes.ts";

export type RunningTrip = ScheduleView["running"][number];
export type Tone = "quiet" | "busy" | "good" | "warning" | "alarm";

/** What stays the same while the server runs. */
export interface Site {
  readonly plant: PlantView;
  readonly hall: Hall;
  /** Empty without a layout. */
  readonly lanes: readonly Between[];
  readonly colours: ReadonlyMap<string, StationColour | undefined>;
}

export interface Robot extends RobotView {
  readonly trip: RunningTrip | undefined;
  /** Absent while it is parked or, under traffic control, off the lanes. */
  readonly progress: ScheduleView["progress"][number] | undefined;
  readonly isCleared: boolean;
  /** The alarm that is about it, or else one that holds it up. */
  readonly alarm: AlarmView | undefined;
  /** What it is doing, in words. */
  readonly activity: string;
  /** In metres a second, by the plant file. */
  readonly nominalSpeed: number;
  /** As a share of that; undefined until a leg has been measured. */
  readonly learnedSpeed: number | undefined;
  /** What needs attention, in one word. */
  readonly flag: { readonly word: string; readonly tone: Tone } | undefined;
}

/** The plant as last read. */
export interface Snapshot {
  readonly site: Site;
  readonly status: StatusView;
  readonly schedule: ScheduleView;
  readonly robots: readonly Robot[];
  /** The most harmful first. */
  readonly alarms: readonly AlarmView[];
  /** By `performance.now`. */
  readonly readAtMs: number;
}

const CLEARED = { word: "Cleared", tone: "quiet" } as const;

export function siteOf(plant: PlantView, hall: Hall): Site {
  return { plant, hall, lanes: lanesIn(hall), colours: new Map(plant.stations.map(({ id, colour }) => [id, colour])) };
}

export function snapshotOf(
  site: Site,
  status: StatusView,
  schedule: ScheduleView,
  alarms: readonly AlarmView[] = [],
): Snapshot {
  const alarmOf = new Map([
    ...alarms.flatMap((alarm) => alarm.robots.map((id) => [id, alarm] as const)),
    ...alarms.map((alarm) => [alarm.robot, alarm] as const),
  ]);
  const trips = new Map(schedule.running.map((trip) => [trip.robot, trip]));
  const underWay = new Map(schedule.progress.map((progress) => [progress.robot, progress]));
  const named = new Set(status.estimates.findings.filter(slowsWholeDrives).map(({ robot }) => robot));
  const robots = status.robots.map((robot, index) => {
    const [trip, progress] = [trips.get(robot.id), underWay.get(robot.id)];
    const estimate = status.estimates.robots[index];
    const isCleared = schedule.cleared.includes(robot.id);
    const alarm = alarmOf.get(robot.id);
    return {
      ...robot,
      alarm,
      trip,
      progress,
      isCleared,
      activity: isCleared ? "Off the lanes" : activityOf({ ...robot, trip, progress }, site.plant),
      nominalSpeed: site.plant.robots[index]?.speed ?? 0,
      learnedSpeed: estimate?.legs ? 1 / estimate.factor : undefined,
      flag: flagOfAlarm(robot, alarm) ?? (isCleared ? CLEARED : flagOf({ ...robot, trip, alarm }, named.has(robot.id))),
    };
  });
  return { site, status, schedule, robots, alarms, readAtMs: performance.now() };
}

function flagOfAlarm({ id, fault }: RobotView, alarm: AlarmView | undefined): Robot["flag"] {
  const word = alarm?.robot === id ? ROBOT_WORDS[alarm.kind] : undefined;
  return alarm && word ? { word, tone: fault === undefined ? toneOf(alarm) : "alarm" } : undefined;
}

function flagOf(robot: RobotView & Pick<Robot, "trip" | "alarm">, isNamed: boolean): Robot["flag"] {
  if (robot.batteryTrouble === "flat") return { word: "Flat", tone: "alarm" };
  if (robot.fault !== undefined) return { word: "Fault", tone: "alarm" };
  if (robot.paused) return { word: "Paused", tone: "warning" };
  if (!robot.inService) return { word: "Out of service", tone: "quiet" };
  if (robot.batteryTrouble === "no-charger") return { word: "No charger", tone: "warning" };
  if (robot.alarm && robot.alarm.kind !== "link-down") return { word: "Held up", tone: "warning" };
  if (robot.unavailable !== undefined && !robot.heldForCharging) return { word: "Unavailable", tone: "warning" };
  if (robot.warnings) return { word: "Warning", tone: "warning" };
  if (isNamed) return { word: "Slow", tone: "warning" };
  return robot.trip?.overdue ? { word: "Overdue", tone: "warning" } : undefined;
}

/** Robots that need attention come first, so that a short list of a large fleet hides none of them. */
export function byUrgency(robots: readonly Robot[]): Robot[] {
  const rank = ({ id, flag, alarm }: Robot) =>
    flag?.tone === "alarm" ? 0 : alarm?.robot === id ? 1 : flag && flag.word !== "Overdue" ? 2 : 3;
  return robots.toSorted((first, second) => rank(first) - rank(second));
}

/** Whether it takes no order only because it is charging first, as robots do every day. */
export function isAwayToCharge({ heldForCharging, batteryTrouble }: RobotView): boolean {
  return heldForCharging === true && batteryTrouble === undefined;
}

function activityOf(robot: RobotView & Pick<Robot, "trip" | "progress">, { returnHome, traffic }: PlantView): string {
  const { trip, progress, state, fault } = robot;
  if (fault !== undefined) return `Reports: ${fault}`;
  if (!trip && robot.batteryTrouble === "flat") return "Has run flat";
  const charging = trip ? undefined : chargingActivityOf(robot);
  if (charging !== undefined) return charging;
  if (!trip && state === "returning")
    return traffic && !progress?.parks ? "Driving to a waiting place" : "Driving to park";
  if (!trip && traffic)
    return !progress ? "Not on a node" : progress.parks && progress.nodes.length === 1 ? "Parked" : "Idle";
  if (!trip) return progress ? "Idle" : returnHome ? "Docked" : "Parked";
  if (!traffic && trip.stage === "sent" && progress?.nodes.length === 1) return `Waiting to load at ${trip.from}`;
  if (traffic && trip.stage === "sent") return `Driving to ${trip.from}`;
  if (state === "loading") return `Loading for ${trip.station}`;
  if (state === "unloading") return `Unloading at ${trip.station}`;
  if (state === "moving") return trip.stage === "sent" ? `Driving to ${trip.from}` : `Carrying to ${trip.station}`;
  if (trip.recalled && trip.stage === "loaded") return "Taking its load back";
  return returnHome ? "Returning" : "Ending its trip";
}
