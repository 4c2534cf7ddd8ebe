import { timesToDelivery } from "../../simulation/summary.ts";
import type { Trace } from "../../study/trace.ts";
import { quantile } from "../../support/statistics.ts";
import { distributions } from "./distributions.ts";
import { learningFigures } from "./learning-figures.ts";
import { countOf, figureOf } from "./lettering.ts";
import { type Content, element } from "./markup.ts";
import { figure, page } from "./page.ts";
import { scheduleFigures } from "./schedule-figures.ts";

export function simulationReport(
  runs: readonly { readonly name: string; readonly trace: Trace }[],
  seed: number,
): string {
  const sections = runs.map(({ name, trace }) => [
    element("h2", {}, name),
    trace.trips.length > 0 ? figuresOf(name, trace) : element("p", {}, "This scenario has no orders."),
  ]);
  return page(`Simulation with seed ${seed}`, sections);
}

function figuresOf(name: string, trace: Trace): Content {
  const { policy, trips } = trace;
  const values = timesToDelivery(trips);
  const panel = { title: name, samples: [{ label: policy, values }] };
  return [
    // One run has one cost, so in place of Figure 9 stand the times that it is made of.
    figure(
      distributions([panel], { quantity: "Time to delivery (s)", counted: "orders" }),
      "The time from placing an order to its delivery",
      `Orders: ${countOf(trips.length)}.`,
      `The 95th percentile is ${figureOf(quantile(values, 0.95))} s, and the worst ${figureOf(quantile(values, 1))} s.`,
    ),
    scheduleFigures([trace], [policy]),
    learningFigures(trace, policy),
  ];
}
