import type { SearchProblem } from "../../src/search/search.ts";
import { item } from "../../src/support/item.ts";

type Term = readonly [factor: number, variable: string];

/**
 * The problem with J1, one loading station and an empty plant, in the LP file format. For task k, `s` is when loading
 * starts, `y` when unloading ends, and `x` says which robot takes it. The objective is J1 plus the sum of the times at
 * which the tasks are placed.
 */
export function milpOf({ timing, tasks }: SearchProblem): string {
  const robots = Array.from({ length: timing.robotCount }, (_, robot) => robot);
  const load = item(timing.loadTime, 0);
  const unload = (k: number) => item(timing.unloadTime, item(tasks, k).station);
  const out = (k: number, robot: number) => timing.out(robot, 0, item(tasks, k).station);
  const back = (k: number, robot: number) => timing.back(robot, item(tasks, k).station);
  const x = (k: number, robot: number) => `x${k}_${robot}`;
  /** By task: the most that y can exceed s, when it and the trips before it to its station are the slowest. */
  const longestStay: number[] = [];
  const rows: string[] = [];
  const atLeast = (least: number, ...terms: Term[]) => rows.push(`${sum(terms)} >= ${least}`);

  tasks.forEach(({ at, station }, k) => {
    rows.push(`${sum(robots.map((robot) => [1, x(k, robot)]))} = 1`);
    atLeast(at, [1, `s${k}`]);
    if (k > 0) atLeast(load, [1, `s${k}`], [-1, `s${k - 1}`]);
    atLeast(
      load + unload(k),
      [1, `y${k}`],
      [-1, `s${k}`],
      ...robots.map((robot): Term => [-out(k, robot), x(k, robot)]),
    );
    const previous = tasks.slice(0, k).findLastIndex((task) => task.station === station);
    if (previous >= 0) atLeast(unload(k), [1, `y${k}`], [-1, `y${previous}`]);
    const stationBusy = previous < 0 ? 0 : item(longestStay, previous) - (k - previous) * load;
    longestStay.push(Math.max(stationBusy, ...robots.map((robot) => load + out(k, robot))) + unload(k));

    for (let j = 0; j < k; j++) {
      for (const robot of robots) {
        // A robot that takes both j and k is back from j before k loads. Each row has its own big M, just large enough.
        const slack = item(longestStay, j) + back(j, robot) - (k - j) * load;
        if (slack > 0)
          atLeast(
            back(j, robot) - 2 * slack,
            [1, `s${k}`],
            [-1, `y${j}`],
            [-slack, x(j, robot)],
            [-slack, x(k, robot)],
          );
      }
    }
  });
  const binaries = tasks.flatMap((_, k) => robots.map((robot) => x(k, robot)));
  const objective = sum(tasks.map((_, k) => [1, `y${k}`]));
  return ["Minimize", objective, "Subject To", ...rows, "Binaries", ...binaries, "End"].join("\n");
}

function sum(terms: readonly Term[]): string {
  return terms.map(([factor, variable]) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${variable}`).join(" ");
}
