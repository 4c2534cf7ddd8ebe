import { z } from "zod";
import { idSchema, positiveSchema, secondsSchema } from "../model/fields.ts";
import { lanesOf } from "../model/floor/lanes.ts";
import { type Between, betweenSchema } from "../model/floor/traffic-rules.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";

const period = { from: secondsSchema.optional(), until: secondsSchema.optional() };
const slowing = { ...period, factor: positiveSchema, fromTrip: z.int().min(1).optional() };

export const faultSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("slowdown"), robot: idSchema, ...slowing }),
  z.strictObject({ kind: z.literal("obstacle"), station: idSchema, ...slowing }),
  z.strictObject({ kind: z.literal("stop"), robot: idSchema, ...period, reported: z.boolean().optional() }),
  z.strictObject({ kind: z.literal("closure"), between: betweenSchema, ...period }),
  z.strictObject({ kind: z.literal("slow-lane"), between: betweenSchema, ...period, factor: positiveSchema }),
  z.strictObject({ kind: z.literal("slow-station"), station: idSchema, ...period, factor: positiveSchema }),
  z.strictObject({ kind: z.literal("wear"), robot: idSchema, ...period, factor: positiveSchema }),
  z.strictObject({ kind: z.literal("weak-battery"), robot: idSchema, ...period, factor: positiveSchema }),
]);

/**
 * Something wrong in the simulated plant. A slowdown multiplies a robot's speed by `factor`, and an obstacle the
 * distance to a station. A stop holds a robot where it is; unless it is `reported`, the robot neither says
 * so nor answers a recall until the stop ends. A closure shuts a lane, and is the only fault that the dispatcher is
 * told of. A slow lane takes `factor` times as long, both ways, and so do loading and unloading at a slow station.
 * Wear lowers a robot's speed evenly between `from` and `until`, to `factor` times what it was, and there it stays. A weak
 * battery has `factor` times its range.
 */
export type Fault = z.output<typeof faultSchema>;

export function checkFault(model: PlantModel, fault: Fault): void {
  if (fault.kind === "obstacle") model.stations.indexOf(fault.station, ["station"]);
  else if (fault.kind === "slow-station") {
    if (!model.loadingStations.has(fault.station)) model.stations.indexOf(fault.station, ["station"]);
  } else if (fault.kind === "closure" && !model.traffic) {
    throw new InputError("only a plant with `traffic` can close a lane", ["kind"]);
  } else if ("between" in fault) {
    if (!model.layout) throw new InputError("names nodes, but the plant has no `layout`", ["between"]);
    lanesOf(model.layout).indexOf(fault.between);
  } else model.robots.indexOf(fault.robot, ["robot"]);
  if (fault.kind === "weak-battery" && !model.plant.robots[model.robots.indexOf(fault.robot)]?.battery)
    throw new InputError(`${fault.robot} has no \`battery\` in the plant`, ["robot"]);
  if (fault.kind === "wear" && fault.until === undefined)
    throw new InputError("is missing; wear needs the time by which the speed has fallen to `factor`", ["until"]);
  const { from = 0, until = Infinity } = fault;
  if (until <= from) throw new InputError(`must be later than the fault's start, ${from}, not ${until}`, ["until"]);
}

/** The `until` of wear is when it stops getting worse. */
export function lastsUntil({ kind, until = Infinity }: Fault): number {
  return kind === "wear" ? Infinity : until;
}

export function holdsAt(fault: Fault, time: number): boolean {
  return (fault.from ?? 0) <= time && time < lastsUntil(fault);
}

interface Occasion {
  readonly robot: string;
  /** Absent on the way to a loading station, where no obstacle lies. */
  readonly station?: string | undefined;
  readonly time: number;
  /** Counts the plant's trips from 1, as they start loading. */
  readonly tripCount: number;
}

/** How many times its nominal time a drive takes. */
export function stretchOf(faults: Iterable<Fault>, { robot, station, time, tripCount }: Occasion): number {
  let stretch = 1;
  for (const fault of faults) {
    if (fault.kind !== "slowdown" && fault.kind !== "obstacle") continue;
    if (!holdsAt(fault, time) || tripCount < (fault.fromTrip ?? 0)) continue;
    if (fault.kind === "slowdown" && fault.robot === robot) stretch /= fault.factor;
    if (fault.kind === "obstacle" && fault.station === station) stretch *= fault.factor;
  }
  return stretch;
}

/** How many times its usual time an edge takes that a robot begins now. */
export function stretchOfEdge(faults: readonly Fault[], robot: string, [from, to]: Between, time: number): number {
  let stretch = 1;
  for (const fault of faults) {
    if (fault.kind === "wear" && fault.robot === robot) stretch /= 1 + (fault.factor - 1) * shareOver(fault, time);
    const isOnIt = fault.kind === "slow-lane" && fault.between.includes(from) && fault.between.includes(to);
    if (isOnIt && holdsAt(fault, time)) stretch *= fault.factor;
  }
  return stretch;
}

function shareOver({ from = 0, until = Infinity }: Fault, time: number): number {
  return Math.min(1, Math.max(0, (time - from) / (until - from)));
}

/** How many times its usual time a pick or a drop takes that is begun now. */
export function stretchOfHandling(faults: readonly Fault[], place: string, time: number): number {
  return productAt(faults, time, (fault) =>
    fault.kind === "slow-station" && fault.station === place ? fault.factor : 1,
  );
}

/** The share of its range that a robot's battery has now. */
export function shareOfRange(faults: readonly Fault[], robot: string, time: number): number {
  return productAt(faults, time, (fault) =>
    fault.kind === "weak-battery" && fault.robot === robot ? fault.factor : 1,
  );
}

function productAt(faults: readonly Fault[], time: number, factorOf: (fault: Fault) => number): number {
  return faults.reduce((product, fault) => (holdsAt(fault, time) ? product * factorOf(fault) : product), 1);
}
