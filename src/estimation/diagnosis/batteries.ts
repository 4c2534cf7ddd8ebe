import type { BatteryRecord } from "../../model/battery-status.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";
import type { MeasuredTrip } from "../../model/trip.ts";
import { measuredRangeOf } from "../battery.ts";
import { LEAST_FACTOR } from "./beliefs.ts";
import { confidenceOf, type Finding, LEAST_CERTAINTY } from "./finding.ts";

/** The chance that some battery of the fleet is weak. */
const CHANCE = 0.05;
/** Healthy batteries are off their stated range by about this share, since loads and floors differ. */
const SPREAD = 0.05;
/** The standard deviation of the points used, where each reading is rounded to a whole one. */
const ERROR_IN_POINTS = 0.5;
/** The logarithms of the drains of weak batteries, over the stated one. Each counts alike. */
const LEVELS = Array.from({ length: 30 }, (_, index) => Math.log(LEAST_FACTOR) + index * SPREAD);

export function batteryRecordsOf(robots: readonly RobotStatus[]): Map<string, BatteryRecord> {
  return new Map(robots.flatMap(({ id, battery }) => (battery ? [[id, battery.record]] : [])));
}

/** Compares a healthy battery with a weak one, on the points that each robot has used for its latest metres. */
export function weakBatteries(
  model: PlantModel,
  records: ReadonlyMap<string, BatteryRecord>,
  trips: readonly MeasuredTrip[],
): Finding[] {
  return model.plant.robots.flatMap(({ id: robot, battery }): Finding[] => {
    const record = records.get(robot);
    const measured = battery && record && measuredRangeOf(battery, record);
    if (!measured) return [];
    const { range, statedRange, points } = measured;
    const factor = statedRange / range;
    const likelihood = (level: number) => {
      const expected = (points / factor) * Math.exp(level);
      const deviation = Math.hypot(ERROR_IN_POINTS, SPREAD * expected);
      return Math.exp(-(((points - expected) / deviation) ** 2) / 2) / deviation;
    };
    const levels = LEVELS.map((level, index) =>
      index < LEVELS.length - 1 ? level : Math.max(level, Math.log(factor)),
    );
    const weak = ((CHANCE / records.size) * levels.reduce((sum, level) => sum + likelihood(level), 0)) / levels.length;
    const probability = weak / (weak + likelihood(0));
    if (factor < LEAST_FACTOR || !(probability >= LEAST_CERTAINTY)) return [];
    const own = trips.filter((trip) => trip.robot === robot);
    return [
      {
        kind: "battery",
        cause: "weak-battery",
        robot,
        confidence: confidenceOf(probability),
        factor,
        since: own[0]?.loadStart ?? 0,
        trips: own.length,
        text: `The battery of ${robot} has ${Math.round(100 / factor)}% of its range`,
        evidence: `At the rate of its latest ${Math.round(points)} points, a full battery lasts ${Math.round(range)} m, against ${statedRange} m by the plant file.`,
        advice: `Check the battery of ${robot}, and whether something drags.`,
      },
    ];
  });
}
