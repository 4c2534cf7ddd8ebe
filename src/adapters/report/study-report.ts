import { basisOf } from "../../policies/basis.ts";
import { type Design, nameOf } from "../../study/design.ts";
import { isPaperPolicy } from "../../study/paper-scenarios.ts";
import type { StudyCell, StudyResult } from "../../study/results.ts";
import { headlineOf, labelOf, STAR_NOTE, type Table, tablesOf } from "../../study/tables.ts";
import { traceRun } from "../../study/trace.ts";
import { item } from "../../support/item.ts";
import { distributions } from "./distributions.ts";
import { learningFigures } from "./learning-figures.ts";
import { type Content, element } from "./markup.ts";
import { figure, page, table } from "./page.ts";
import { scheduleFigures } from "./schedule-figures.ts";

export function studyReport(design: Design, result: StudyResult): string {
  return page(
    headlineOf(design),
    element("h2", {}, "All runs"),
    costFigure(design, result),
    tablesOf(design, result).map(table),
    !design.isPaper && table(utilisations(result.cells)),
    firstRun(design),
  );
}

function costFigure(design: Design, { cells, runs }: StudyResult): Content {
  const panels = [...new Set(cells.map(({ scenario }) => scenario))].map((title) => ({
    title,
    samples: cells
      .filter(({ scenario }) => scenario === title)
      .map(({ policy, interval, published }) => ({
        label: labelOf(design, policy),
        values: runs.filter((run) => run.scenario === title && run.policy === policy).map(({ rootJ2 }) => rootJ2),
        interval,
        publishedMean: published?.mean,
      })),
  }));
  return figure(
    distributions(panels, { quantity: "Cost √J2 (s)", counted: "runs" }),
    "The cost of each run (the paper's Figure 9)",
    "Lower is better, and each row has its own vertical scale.",
    "J2 is the sum of the squared times from placing an order to its delivery.",
    design.isPaper && "The number in a scenario's name is the mean time between orders, in seconds.",
    design.isPaper && cells.some(({ policy }) => !isPaperPolicy(policy)) && STAR_NOTE,
  );
}

function utilisations(cells: readonly StudyCell[]): Table {
  return {
    title: "Robots busy (%)",
    header: ["Robot", ...cells.map(({ policy }) => policy)],
    rows: item(cells, 0).robots.map(({ robot }, position) => [
      robot,
      ...cells.map(({ robots }) => (100 * item(robots, position).utilisation).toFixed(1)),
    ]),
    notes: ["From being sent for a load until being free again, with or without a delivery, as a share of the run."],
  };
}

/** The first run, and not one picked for its looks. Of the paper's scenarios, the one that its figures show. */
function firstRun(design: Design): Content {
  const { settings, seeds } = design;
  const shown = design.entries.find(({ scenarioName }) => scenarioName === "faults-70") ?? item(design.entries, 0);
  const entries = design.entries.filter(({ scenarioName }) => scenarioName === shown.scenarioName);
  const seed = item(seeds, 0);
  const traces = entries.map(({ scenario, policy }) => traceRun(scenario, { ...settings, policy, seed }));
  const labels = entries.map(({ policy }) => labelOf(design, nameOf(policy)));
  // Every policy learns alike, so each kind of estimate is drawn once: under the policy that plans with it, if any.
  const learners = (["delays", "factors"] as const).flatMap((kind) => {
    const showing = traces.filter(({ policy }) => basisOf(policy).shown === kind);
    return showing.find(({ policy }) => basisOf(policy).isPlannedWith) ?? showing[0] ?? [];
  });
  return [
    element("h2", {}, `The first run of ${item(entries, 0).scenarioName}, with seed ${seed}`),
    scheduleFigures(traces, labels),
    learners.map((trace) => learningFigures(trace, labelOf(design, trace.policy))),
  ];
}
