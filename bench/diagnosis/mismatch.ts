import { type PlantModel, speedOf } from "../../src/model/plant-model.ts";
import type { TimedDrive, TimedPass } from "../../src/model/timed-drive.ts";
import { type Random, seededRandom } from "../../src/support/random.ts";
import { between } from "../random-plants.ts";
import type { Run } from "./runs.ts";

// The simulator's robots reach their speed at once and keep it. These lay on a run's measurements what real ones add.

type Retiming = (drive: TimedDrive, pass: TimedPass, before: TimedPass | undefined) => number;

const STREAM = 22;

function retimed(run: Run, secondsOf: Retiming): Run {
  const drives = run.drives.map((drive) => ({
    ...drive,
    passes: drive.passes.map((pass, index) => ({ ...pass, measured: secondsOf(drive, pass, drive.passes[index - 1]) })),
  }));
  return { ...run, drives };
}

/** Each edge has a speed of its own, off by 7%, and each pass is off by 7% more. A load slows by up to 15%. */
export function withUnevenSpeeds(run: Run, seed: number): Run {
  const random = seededRandom(seed, STREAM);
  const [ofLoad, ofEdges] = [between(random, 1, 1.15), new Map<string, number>()];
  const off = () => Math.exp(0.07 * random.normal());
  return retimed(run, ({ step }, { nodes, measured }) => {
    const edge = nodes.toSorted().join();
    const own = ofEdges.get(edge) ?? off();
    ofEdges.set(edge, own);
    return measured * own * off() * (step === "drop" ? ofLoad : 1);
  });
}

/** Robots speed up and brake at 0.3 to 1 m/s². At a corner they stop, and turn at 30° to 90° a second. */
export function withAccelerationAndTurns(run: Run, seed: number): Run {
  const random = seededRandom(seed, STREAM + 1);
  const [acceleration, radiansASecond] = [between(random, 0.3, 1), between(random, Math.PI / 6, Math.PI / 2)];
  return retimed(run, ({ robot }, pass, before) => {
    const ofHalt = (speedOf(run.model, robot) * pass.nominal) / pass.measured / acceleration / 2;
    const angle = before ? Math.abs(turnBetween(run.model, before, pass)) : 0;
    return pass.measured + pass.halts * ofHalt + (angle > 0.1 ? 2 * ofHalt + angle / radiansASecond : 0);
  });
}

function turnBetween({ layout }: PlantModel, first: TimedPass, second: TimedPass): number {
  const headingOf = ({ nodes }: TimedPass) => {
    const [from, to] = nodes.map((id) => layout?.node(id));
    return from && to ? Math.atan2(to.y - from.y, to.x - from.x) : 0;
  };
  const change = headingOf(second) - headingOf(first);
  return Math.atan2(Math.sin(change), Math.cos(change));
}

/** Something is in the way for 20 s on average, once in ten minutes of driving. Reports are up to half a second late. */
export function withHoldUps(run: Run, seed: number): Run {
  const random = seededRandom(seed, STREAM + 2);
  const late = (chance: Random) => 0.5 * (chance.uniform() - chance.uniform());
  const held = retimed(run, (_, { measured }) =>
    Math.max(0.01, measured + late(random) + (random.uniform() < measured / 600 ? 20 * random.exponential() : 0)),
  );
  const drives = held.drives.map(({ handling, ...drive }) => ({
    ...drive,
    handling: handling && {
      ...handling,
      measured: handling.measured * Math.exp(0.1 * random.normal()) + 0.5 + late(random),
    },
  }));
  return { ...run, drives };
}
