import { handlingTime, type PlantModel, speedOf } from "../../model/plant-model.ts";
import type { TimedDrive } from "../../model/timed-drive.ts";
import { isMeasurable } from "../speeds.ts";
import { type Leg, newLeg, newStretch, type Stretch } from "./leg.ts";
import { isStillNominal, type Path, pathAlong } from "./path.ts";

/** Reads one drive after another, and looks up each path once. */
export function driveReader(model: PlantModel): (drive: TimedDrive) => Leg[] {
  const paths = new Map<string, Path>();
  // Robots of the same build share their paths.
  const builds = new Map(model.plant.robots.map(({ id, speed, type }) => [id, `${speed} ${type}`]));
  const pathOf = (robot: string, nodes: readonly string[], before: string | undefined) => {
    const key = `${builds.get(robot)}\n${before}\n${nodes.join("\n")}`;
    const path = paths.get(key) ?? pathAlong(model, robot, nodes, before);
    paths.set(key, path);
    return path;
  };
  return (drive) => {
    if (!model.robots.has(drive.robot)) return [];
    const { robot, passes } = drive;
    const stretches: Stretch[] = [];
    for (const [index, pass] of passes.entries()) {
      const { nodes, nominal, measured, halts, offset = 0 } = pass;
      const earlier = passes[index - 1]?.nodes;
      const path = pathOf(robot, nodes, earlier?.at(-1) === nodes[0] ? earlier?.at(-2) : undefined);
      const behind = offset / speedOf(model, robot);
      if (!isMeasurable(pass) || !isStillNominal(path.nominal, nominal + behind)) continue;
      const lanes =
        behind > 0
          ? path.lanes.map(([lane, seconds], at) => [lane, at > 0 ? seconds : seconds - behind] as const)
          : path.lanes;
      stretches.push(newStretch({ nominal, measured, lanes, halts, turns: path.turns }));
    }
    return [...drivingOf(model, drive, stretches), ...handlingOf(model, drive)];
  };
}

function drivingOf({ stations }: PlantModel, drive: TimedDrive, stretches: readonly Stretch[]): Leg[] {
  if (stretches.length === 0) return [];
  const { robot, order, step, start, end, loadStart = start, handling } = drive;
  const station = drive.station !== undefined && stations.has(drive.station) ? drive.station : undefined;
  const kind = step === "drop" || step === "return" ? "loaded" : "empty";
  const middle = (start + end - (handling?.measured ?? 0)) / 2;
  return [newLeg({ kind, robot, order, station, at: loadStart, middle, stretches, mayHaveWaited: false })];
}

function handlingOf(model: PlantModel, { robot, order, step, end, handling }: TimedDrive): Leg[] {
  if (!handling || !(model.stations.has(handling.place) || model.loadingStations.has(handling.place))) return [];
  const nominal = handlingTime(model, handling.place, step === "drop" ? "unload" : "load");
  const at = end - handling.measured;
  return isStillNominal(nominal, handling.nominal) ? handlingLeg({ robot, order, at, ...handling }) : [];
}

interface Handling extends Pick<Leg, "robot" | "order" | "at"> {
  readonly place: string;
  readonly nominal: number;
  readonly measured: number;
}

/** Nothing where it is too short to time. */
export function handlingLeg({ robot, order, at, place, nominal, measured }: Handling): Leg[] {
  if (!isMeasurable({ nominal, measured })) return [];
  const stretches = [newStretch({ nominal, measured, handling: [[place, nominal]] })];
  return [
    newLeg({ kind: "handling", robot, order, station: undefined, at, middle: at, stretches, mayHaveWaited: false }),
  ];
}
