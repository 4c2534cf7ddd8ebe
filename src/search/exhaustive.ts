import { item } from "../support/item.ts";
import type { SearchProblem, SearchResult } from "./search.ts";

/** The paper's section 2.3: tries every robot for every task. Of equal assignments it keeps the first. */
export function exhaustive(problem: SearchProblem): SearchResult {
  const { timing, start, tasks, cost } = problem;
  const robots = problem.robots ?? start.robotFreeAt.map((_, robot) => robot);
  const loadingFreeAt = [...start.loadingFreeAt];
  const stationFreeAt = [...start.stationFreeAt];
  const robotFreeAt = [...start.robotFreeAt];
  const legs = tasks.map(({ from, station }) =>
    robots.map((robot) => ({
      robot,
      approach: timing.approach(robot, from),
      out: timing.out(robot, from, station),
      back: timing.back(robot, station),
    })),
  );
  const chosen = tasks.map(() => 0);
  let best = { robots: [...chosen], cost: Infinity };
  let nodes = 0;

  function descend(depth: number, total: number): void {
    const task = tasks[depth];
    if (!task) {
      if (total < best.cost) best = { robots: [...chosen], cost: total };
      return;
    }
    const { at, from, station } = task;
    const loadingWasFreeAt = item(loadingFreeAt, from);
    const stationWasFreeAt = item(stationFreeAt, station);
    for (const { robot, approach, out, back } of item(legs, depth)) {
      const robotWasFreeAt = item(robotFreeAt, robot);
      const loaded = Math.max(loadingWasFreeAt, Math.max(robotWasFreeAt, at) + approach) + item(timing.loadTime, from);
      const delivered = Math.max(stationWasFreeAt, loaded + out) + item(timing.unloadTime, station);
      nodes++;
      chosen[depth] = robot;
      loadingFreeAt[from] = loaded;
      stationFreeAt[station] = delivered;
      robotFreeAt[robot] = delivered + back;
      descend(depth + 1, cost.add(total, delivered, at, depth));
      robotFreeAt[robot] = robotWasFreeAt;
    }
    loadingFreeAt[from] = loadingWasFreeAt;
    stationFreeAt[station] = stationWasFreeAt;
  }

  descend(0, 0);
  return { ...best, optimal: true, lowerBound: best.cost, nodes };
}
