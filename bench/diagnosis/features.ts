import { measuredRangeOf } from "../../src/estimation/battery.ts";
import { finished, legsOf } from "../../src/estimation/diagnosis/diagnose.ts";
import type { Candidate } from "../../src/estimation/diagnosis/finding.ts";
import { measureNoise } from "../../src/estimation/diagnosis/noise.ts";
import { type Clue, type FaultySuspect, suspectsIn } from "../../src/estimation/diagnosis/suspects.ts";
import { lanesOf } from "../../src/model/floor/lanes.ts";
import { item } from "../../src/support/item.ts";
import { mean, quantile } from "../../src/support/statistics.ts";
import type { Cause, Run } from "./runs.ts";

/** A fault that a run may have, with the numbers that a classifier judges it by. */
export interface Described {
  readonly candidate: Omit<Candidate, "confidence"> & { readonly cause: Cause };
  readonly features: readonly number[];
}

const CAUSES_OF = {
  robot: ["slowdown", "wear"],
  route: ["obstacle"],
  lane: ["slow-lane"],
  station: ["slow-station"],
  cell: [],
} as const;
export const FEATURES = 12;

/** From the same readings as the product's method has, so that only the methods differ. */
export function describe({ model, trips, drives, batteries }: Run): Described[] {
  const { legs } = finished(legsOf(model, trips, drives));
  finished(measureNoise(legs));
  const suspects = finished(suspectsIn(legs)).filter(
    (suspect): suspect is FaultySuspect => suspect.kind !== "allowance",
  );
  const ofTime = suspects.flatMap(({ clues, ...subject }) => {
    const between = subject.kind === "lane" ? model.layout && lanesOf(model.layout).between(subject.lane) : undefined;
    const features = subject.kind === "cell" ? [] : featuresOf(clues);
    return CAUSES_OF[subject.kind].map((cause) => ({
      candidate: { ...subject, cause, ...(between && { between }) },
      features,
    }));
  });
  const ofCharge = model.plant.robots.flatMap(({ id, battery }): Described[] => {
    const record = batteries.get(id);
    const measured = battery && record && measuredRangeOf(battery, record);
    if (!measured) return [];
    const level = Math.log(measured.statedRange / measured.range);
    const features = [squashed(10 * level), squashed(level * measured.points), Math.log1p(measured.points) / 3];
    return [
      {
        candidate: { cause: "weak-battery", robot: id },
        features: [...features, ...new Array(FEATURES - features.length).fill(0)],
      },
    ];
  });
  return [...ofTime, ...ofCharge];
}

function squashed(value: number): number {
  return Math.asinh(value) / 2;
}

function featuresOf(clues: readonly Clue[]): number[] {
  const residuals = clues.map(({ reading }) => reading.residual);
  const deviations = clues.map(({ reading }) => reading.residual * Math.sqrt(reading.precision));
  const count = clues.length;
  const medians = [0, 1, 2, 3].map((quarter) =>
    quantile(residuals.slice(Math.floor((quarter * count) / 4), Math.ceil(((quarter + 1) * count) / 4)), 0.5),
  );
  // The tail that stands out most, and how well a step there and a ramp fit.
  const tails = deviations.map((_, start) => mean(deviations.slice(start)) * Math.sqrt(count - start));
  const onset = tails.indexOf(Math.max(...tails));
  const times = clues.map(({ leg }) => leg.middle);
  const misfitOf = (shape: readonly number[]) => {
    const along = shape.reduce((sum, each, index) => sum + each * item(deviations, index), 0);
    return -(along ** 2) / (shape.reduce((sum, each) => sum + each ** 2, 0) || 1);
  };
  const moments = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => quantile(times, share));
  const ramps = moments.flatMap((from) =>
    moments
      .filter((until) => until > from)
      .map((until) => misfitOf(times.map((time) => Math.min(1, Math.max(0, (time - from) / (until - from)))))),
  );
  const step = misfitOf(times.map((_, index) => Number(index >= onset)));
  const tail = deviations.slice(onset);
  return [
    ...medians.map((median) => squashed(10 * median)),
    squashed(item(tails, onset)),
    squashed(step - Math.min(0, ...ramps)),
    squashed(10 * mean(residuals.slice(onset))),
    squashed(Math.min(...deviations.slice(-2))),
    tail.filter((deviation) => deviation > 1.5).length / tail.length,
    onset / count,
    Math.log(tail.length) / 3,
    Math.log(count) / 3,
  ];
}
