import { excessOf } from "../../estimation/delay-grid.ts";
import type { Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { PALETTE } from "./colours.ts";
import { bottomAxis, drawing, leftAxis, legend, lineKey, WIDTH } from "./drawing.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { shortened } from "./lettering.ts";
import type { Markup } from "./markup.ts";
import { mostChanged, type Part } from "./most-delayed.ts";
import { lineStyle, type Step, scalesOf, stepLine } from "./step-lines.ts";

export const MOST_LINES = PALETTE.length;
/** In percent, so that noise stays flat and pale. */
export const LEAST_REACH = 50;

/** A line for the factor of each robot, or of each route. */
export function factorHistory(trace: Trace, part: Part): Markup {
  const ids = mostChanged(trace, part, MOST_LINES);
  const lines = ids.map((id) => ({
    name: `${part === "robot" ? "" : "To "}${shortened(id, 200)}`,
    style: lineStyle(id, ids),
    steps: trace.factorUpdates[part]
      .filter((update) => update.id === id)
      .map(({ at, factor }): Step => [at, excessOf(factor)]),
  }));
  const keys = legend(
    lines.map(({ name, style, steps }) =>
      steps.length > 0 ? lineKey(name, style) : { label: `${name}: unknown, never measured`, sample: () => "" },
    ),
    ...faultKeys(trace.faults),
  );
  const box = { left: 84, right: WIDTH - 40, top: keys.bottom + 14, bottom: keys.bottom + 174 };
  const values = lines.flatMap(({ steps }) => steps.map(([, value]) => value));
  const scales = scalesOf(trace, box, extent([0, LEAST_REACH, ...values]));
  return drawing(
    `The learned factor of each ${part === "robot" ? "robot" : "route"} over time`,
    box.bottom + 42,
    keys.content,
    bottomAxis(box, scales.x, "Time (s)"),
    leftAxis(box, scales.y, "Extra driving time (%)"),
    faultMarks(box, scales.x, trace.faults),
    lines.map(({ steps, style }) => stepLine(scales, steps, style)),
  );
}
