import { item } from "../support/item.ts";
import { extent, mean, squaredDeviations, standardDeviation } from "../support/statistics.ts";
import { headToHead, intervalOfMean, winRate } from "./comparison.ts";
import { type Design, nameOf } from "./design.ts";
import { isPaperPolicy } from "./paper-scenarios.ts";
import { besidePublished } from "./published.ts";
import type { StudyCell, StudyPair, StudyResult, StudyRun } from "./results.ts";
import type { Outcome } from "./run-all.ts";

export function summarise(design: Design, outcomes: readonly Outcome[]): StudyResult {
  const rivalsOf = (outcome: Outcome) =>
    outcomes.filter((other) => other !== outcome && other.entry.scenarioName === outcome.entry.scenarioName);
  const result = {
    cells: outcomes.map((outcome) => cellOf(design, outcome, rivalsOf(outcome))),
    pairwise: outcomes.flatMap((outcome) => rivalsOf(outcome).map((rival) => pairOf(outcome, rival))),
    runs: outcomes.flatMap((outcome) => runsOf(design, outcome)),
  };
  return design.isPaper ? besidePublished(result) : result;
}

function namesOf({ entry }: Outcome) {
  return { scenario: entry.scenarioName, policy: nameOf(entry.policy) };
}

function costsOf({ runs }: Outcome): number[] {
  return runs.map(({ rootJ2 }) => rootJ2);
}

function cellOf({ isPaper, seeds }: Design, outcome: Outcome, rivals: readonly Outcome[]): StudyCell {
  const { entry, runs } = outcome;
  const costs = costsOf(outcome);
  const everyone = isPaper ? withTreesAsOne(outcome, rivals) : rivals;
  const peers =
    isPaper && isPaperPolicy(entry.policy) ? everyone.filter((rival) => isPaperPolicy(rival.entry.policy)) : everyone;
  const robots = entry.scenario.plant.robots.map(({ id }, robot) => ({
    robot: id,
    utilisation: mean(runs.map(({ utilisations }) => item(utilisations, robot))),
  }));
  return {
    ...namesOf(outcome),
    foresight: entry.scenario.foresight,
    mean: mean(costs),
    sd: costs.length > 1 ? standardDeviation(costs) : null,
    interval: intervalOfMean(costs),
    won: winRate(costs, peers.map(costsOf)),
    wonOfAll: winRate(costs, everyone.map(costsOf)),
    timeToDelivery: pooledTimes(outcome),
    utilisation: mean(robots.map(({ utilisation }) => utilisation)),
    robots,
    late: mean(runs.map(({ late }) => late)),
    worstSeed: item(seeds, costs.indexOf(extent(costs)[1])),
  };
}

/** With no fault to learn of, the two trees are one policy. The paper counts them so, and they share no wins. */
function withTreesAsOne(outcome: Outcome, rivals: readonly Outcome[]): readonly Outcome[] {
  if (outcome.entry.scenario.faults.length > 0) return rivals;
  const [, twin] = [outcome, ...rivals].filter(
    ({ entry }) => entry.policy === "mpc-tree" || entry.policy === "ft-tree",
  );
  return rivals.filter((rival) => rival !== twin);
}

/** The squared deviations of all orders are those within the runs plus those between. */
function pooledTimes({ runs, p95Time }: Outcome): StudyCell["timeToDelivery"] {
  const count = runs.reduce((sum, { orders }) => sum + orders, 0);
  // Runs of equal size keep to the plain means, whose last digits have been released.
  const [means, { orders }] = [runs.map(({ meanTime }) => meanTime), item(runs, 0)];
  const areEqual = runs.every((run) => run.orders === orders);
  const centre = areEqual ? mean(means) : runs.reduce((sum, run) => sum + run.orders * run.meanTime, 0) / count;
  const within = runs.reduce((sum, run) => sum + run.squaredDeviations, 0);
  const between = areEqual
    ? orders * squaredDeviations(means)
    : runs.reduce((sum, run) => sum + run.orders * (run.meanTime - centre) ** 2, 0);
  return {
    mean: centre,
    sd: count > 1 ? Math.sqrt((within + between) / (count - 1)) : null,
    p95: p95Time.value(),
    worst: extent(runs.map(({ worstTime }) => worstTime))[1],
  };
}

function pairOf(outcome: Outcome, rival: Outcome): StudyPair {
  return { ...namesOf(outcome), against: nameOf(rival.entry.policy), ...headToHead(costsOf(outcome), costsOf(rival)) };
}

function runsOf({ seeds }: Design, outcome: Outcome): StudyRun[] {
  const { scenario, policy } = namesOf(outcome);
  return outcome.runs.map(({ rootJ2, meanTime, p95Time, worstTime, utilisations, late }, index) => ({
    scenario,
    policy,
    run: index + 1,
    seed: item(seeds, index),
    rootJ2,
    meanTimeToDelivery: meanTime,
    p95TimeToDelivery: p95Time,
    worstTimeToDelivery: worstTime,
    utilisation: mean(utilisations),
    late,
  }));
}
