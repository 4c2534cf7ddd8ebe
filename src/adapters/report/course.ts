import { scaleLinear } from "d3-scale";
import type { Trip } from "../../model/trip.ts";
import { timesToDelivery } from "../../simulation/summary.ts";
import type { Trace } from "../../study/trace.ts";
import { item } from "../../support/item.ts";
import { extent, mean } from "../../support/statistics.ts";
import { BLUE, GREY, VERMILION } from "./colours.ts";
import { bottomAxis, drawing, leftAxis, legend, lineKey, patchKey, rectangle, WIDTH } from "./drawing.ts";
import type { Excerpt } from "./excerpt.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { BOLD, countOf, text } from "./lettering.ts";
import { element, type Markup, rounded } from "./markup.ts";

const MOST_POINTS = 200;
const MEAN = { stroke: BLUE, "stroke-width": 1.8 };
const WORST = { stroke: VERMILION, "stroke-width": 1, "stroke-dasharray": "3 1.5" };
const EXCERPT = { fill: GREY, "fill-opacity": 0.5 };

/** The time to delivery over the whole of a run that is too long for a Gantt chart. */
export function course(title: string, { trips, faults }: Trace, excerpt: Excerpt): Markup {
  const size = Math.max(2, Math.ceil(trips.length / MOST_POINTS));
  const points = Array.from({ length: Math.ceil(trips.length / size) }, (_, index) =>
    pointOf(trips.slice(index * size, (index + 1) * size)),
  );
  const keys = legend(
    [
      lineKey(`Mean of ${countOf(size)} orders in a row`, MEAN),
      lineKey("Worst of them", WORST),
      patchKey("The orders in the Gantt charts", EXCERPT),
    ],
    ...faultKeys(faults),
  );
  const box = { left: 84, right: WIDTH - 40, top: keys.bottom + 34, bottom: keys.bottom + 194 };
  const placed = (index: number) => item(trips, index).at;
  const x = scaleLinear([placed(0), Math.max(placed(trips.length - 1), placed(0) + 1)], [box.left, box.right]);
  const y = scaleLinear([0, Math.max(1, extent(points.map(({ worst }) => worst))[1])], [box.bottom, box.top]).nice(4);
  const curve = (measure: "mean" | "worst") =>
    points.map((point) => `${rounded(x(point.at))},${rounded(y(point[measure]))}`).join(" ");
  return drawing(
    `Time to delivery over the whole run: ${title}`,
    box.bottom + 42,
    keys.content,
    text(4, keys.bottom + 4, title, BOLD),
    bottomAxis(box, x, "Time at which the order is placed (s)"),
    leftAxis(box, y, "Time to delivery (s)"),
    rectangle({ ...box, left: x(placed(excerpt.start)), right: x(placed(excerpt.end - 1)) + 1 }, EXCERPT),
    element("polyline", { points: curve("worst"), fill: "none", ...WORST }),
    element("polyline", { points: curve("mean"), fill: "none", ...MEAN }),
    faultMarks(box, x, faults),
  );
}

function pointOf(trips: readonly Trip[]) {
  const times = timesToDelivery(trips);
  return { at: mean(trips.map(({ at }) => at)), mean: mean(times), worst: extent(times)[1] };
}
