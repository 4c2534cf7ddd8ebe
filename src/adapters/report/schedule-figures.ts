import type { Trace } from "../../study/trace.ts";
import { item } from "../../support/item.ts";
import { extent } from "../../support/statistics.ts";
import { chargeFigure } from "./charge-history.ts";
import { course } from "./course.ts";
import { excerptOf, periodOf } from "./excerpt.ts";
import { gantt } from "./gantt.ts";
import { lateOrders } from "./late-orders.ts";
import { countOf, figureOf } from "./lettering.ts";
import type { Content } from "./markup.ts";
import { figure } from "./page.ts";

/** Figure 10 for each of several policies in the same run. `labels` name them. */
export function scheduleFigures(traces: readonly Trace[], labels: readonly string[]): Content {
  const excerpt = excerptOf(item(traces, 0));
  const periods = traces.map((trace) => periodOf(trace, excerpt));
  return traces.map((trace, index) => {
    // Charts compare best on one axis, but a policy that falls far behind must not squeeze the others.
    const [from, ownEnd] = item(periods, index);
    const [, until] = extent(periods.map(([, end]) => end).filter((end) => end - from <= 1.5 * (ownEnd - from)));
    const label = item(labels, index);
    const title = `${label}: √J2 = ${figureOf(trace.rootJ2)} s`;
    const isCut = excerpt.end - excerpt.start < trace.trips.length;
    const end = trace.scenario.plant.returnHome === false ? "it has delivered" : "it is back";
    return [
      isCut &&
        figure(
          course(title, trace, excerpt),
          `The whole run under ${label}`,
          "It is too long for a Gantt chart, so the next figure shows a part.",
        ),
      figure(
        gantt(title, trace, excerpt, until),
        `Orders and robots under ${label} (the paper's Figure 10)`,
        isCut && `Orders ${countOf(excerpt.start + 1)} to ${countOf(excerpt.end)} of ${countOf(trace.trips.length)}.`,
        "Above, each order from its placing to its delivery.",
        `Below, each robot from being sent for a load until ${end}, with the order's number where that fits.`,
      ),
      lateOrders(trace, label),
      chargeFigure(trace, label),
    ];
  });
}
