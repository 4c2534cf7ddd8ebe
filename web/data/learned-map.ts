import {
  type DelayGrid,
  excessOf,
  type FactorReading,
  type GridFrame,
  gridOfDelays,
  gridOfFactors,
  mostNotable,
} from "../../src/estimation/delay-grid.ts";
import { pairKey } from "../../src/model/pair-key.ts";
import type { Basis } from "../../src/policies/basis.ts";
import type { EstimatesHistoryView } from "../../src/server/routes/insights.ts";
import type { Site, Snapshot } from "./snapshot.ts";

type Estimates = Snapshot["status"]["estimates"];
type Part = "robot" | "station";

export interface LearnedMap extends DelayGrid {
  /** The value that gets the full colour. */
  readonly scale: number;
  /** Some robots or routes are left out. */
  readonly isPart: boolean;
}

const MOST_OF_EACH = 12;
/** What gets the full colour is at least this, so that noise stays pale. */
const WORTH_ALARM = { shareOfTrip: 0.25, percent: 50 };
const FACTORS = {
  robot: { present: "robots", past: "robotFactor" },
  station: { present: "routes", past: "routeFactor" },
} as const;

/** The heat map as it stood just before `time`, or as it stands now. */
export function learnedMapOf(
  plant: Site["plant"],
  shown: Basis["shown"],
  estimates: Estimates,
  history: EstimatesHistoryView,
  time = Infinity,
): LearnedMap {
  // Rows, columns and the scale are those of the whole history, so that they hold still while one goes through it.
  const peaksOf = (part: Part) => {
    const peaks = new Map<string, number>();
    for (const [id, value] of (shown === "delays" ? allDelays : allFactors)(estimates, history, part))
      peaks.set(id, Math.max(peaks.get(id) ?? 0, Math.abs(value)));
    return peaks;
  };
  const peaks = { robot: peaksOf("robot"), station: peaksOf("station") };
  const chosen = (part: Part) =>
    mostNotable(
      plant[`${part}s`].map(({ id }) => id),
      MOST_OF_EACH,
      (id) => peaks[part].get(id) ?? -1,
      estimates.findings.map((finding) => finding[part]),
    );
  const findings = time === Infinity ? estimates.findings : [];
  const frame = { robots: chosen("robot"), stations: chosen("station"), findings };
  const least = shown === "delays" ? WORTH_ALARM.shareOfTrip * plant.typicalTrip : WORTH_ALARM.percent;
  return {
    ...(shown === "delays" ? delaysAt : factorsAt)(frame, estimates, history, time),
    scale: Math.max(least, ...peaks.robot.values(), ...peaks.station.values()),
    isPart: Math.max(plant.robots.length, plant.stations.length) > MOST_OF_EACH,
  };
}

function allDelays({ delays }: Estimates, { changes }: EstimatesHistoryView, part: Part) {
  return [
    ...delays.map((cell) => [cell[part], cell.seconds] as const),
    ...changes.map((lesson) => [lesson[part], lesson.delay] as const),
  ];
}

function allFactors(estimates: Estimates, { changes }: EstimatesHistoryView, part: Part) {
  const { present, past } = FACTORS[part];
  return [
    ...estimates[present].filter(({ legs }) => legs > 0).map(({ id, factor }) => [id, excessOf(factor)] as const),
    ...changes.map((lesson) => [lesson[part], excessOf(lesson[past])] as const),
  ];
}

function measuredBefore({ delays }: Estimates, { measured }: EstimatesHistoryView, time: number): Set<string> {
  // The history is read less often than the present, and may not have the latest trips yet.
  return new Set([...measured.filter(({ since }) => since < time), ...(time === Infinity ? delays : [])].map(pairKey));
}

/** Goes back from the present matrix by undoing each trip that ended at or after `time`. */
function delaysAt(frame: GridFrame, estimates: Estimates, history: EstimatesHistoryView, time: number): DelayGrid {
  const measured = measuredBefore(estimates, history, time);
  const matrix = new Map(estimates.delays.map((cell) => [pairKey(cell), cell.seconds]));
  for (const lesson of history.changes.toReversed())
    if (lesson.at >= time) matrix.set(pairKey(lesson), lesson.delayBefore);
  return gridOfDelays(frame, (pair) => (measured.has(pairKey(pair)) ? (matrix.get(pairKey(pair)) ?? 0) : undefined));
}

function factorsAt(frame: GridFrame, estimates: Estimates, history: EstimatesHistoryView, time: number): DelayGrid {
  const readingsOf = (part: Part) => {
    const { present, past } = FACTORS[part];
    const readings = new Map<string, FactorReading>();
    for (const { id, legs, seenAt, factor, expected } of estimates[present])
      if (legs > 0 && seenAt < time)
        readings.set(id, { measured: factor, expected: time === Infinity ? expected : factor });
    if (time === Infinity) return readings;
    for (const lesson of history.changes)
      if (lesson.at < time) readings.set(lesson[part], { measured: lesson[past], expected: lesson[past] });
    return readings;
  };
  const [robots, routes] = [readingsOf("robot"), readingsOf("station")];
  const measured = measuredBefore(estimates, history, time);
  return gridOfFactors(frame, {
    ofRobot: (id) => robots.get(id),
    ofRoute: (id) => routes.get(id),
    wasMeasured: (pair) => measured.has(pairKey(pair)),
  });
}
