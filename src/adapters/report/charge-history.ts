import { type ScaleLinear, scaleLinear } from "d3-scale";
import { FULL } from "../../model/battery.ts";
import { type BatteryUse, reserveOf, useOfBatteries } from "../../simulation/summary.ts";
import type { Trace } from "../../study/trace.ts";
import { BLUE, FAINT, MUTED, VERMILION, YELLOW } from "./colours.ts";
import {
  type Box,
  bottomAxis,
  drawing,
  joinedSpans,
  legend,
  line,
  lineKey,
  patchKey,
  rectangle,
  uprightTitle,
  WIDTH,
} from "./drawing.ts";
import { periodOf } from "./excerpt.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { BOLD, countOf, FLUSH_RIGHT, nameTag, text } from "./lettering.ts";
import { type Content, element, type Markup } from "./markup.ts";
import { figure } from "./page.ts";
import { stepLine } from "./step-lines.ts";

const MOST_PANELS = 20;
const PANEL = { heading: 26, height: 64 };
const CHARGE = { stroke: BLUE, "stroke-width": 1.6 };
const RESERVE = { stroke: VERMILION, "stroke-width": 1.2, "stroke-dasharray": "4 2" };
const CHARGING = { fill: YELLOW, "fill-opacity": 0.55 };

/** Nothing for a plant without batteries. */
export function chargeFigure(trace: Trace, label: string): Content {
  const uses = useOfBatteries(trace.scenario.plant, trace);
  if (uses.length === 0) return undefined;
  const emptiest = new Set(uses.toSorted((first, second) => first.lowest - second.lowest).slice(0, MOST_PANELS));
  const shown = uses.filter((use) => emptiest.has(use));
  const warnings = shown.flatMap(({ warning }) => (warning === undefined ? [] : element("li", {}, `${warning}.`)));
  return [
    figure(
      chargeHistory(trace, shown),
      `The charge of each robot under ${label}`,
      "As the robot reported it, over the whole run.",
      warnings.length === 0 && "No robot went below the reserve.",
      shown.length < uses.length &&
        `Of ${countOf(uses.length)} robots with a battery, the ${shown.length} that ran lowest are shown.`,
    ),
    warnings.length > 0 && element("ul", { "aria-label": "Batteries that ran low" }, warnings),
  ];
}

function chargeHistory(trace: Trace, uses: readonly BatteryUse[]): Markup {
  const keys = legend(
    [
      lineKey("Charge", CHARGE),
      lineKey(`Reserve, ${reserveOf(trace.scenario.plant)}%`, RESERVE),
      patchKey("Charging", CHARGING),
    ],
    ...faultKeys(trace.faults),
  );
  const top = keys.bottom + (trace.faults.length > 0 ? 10 : -8);
  const whole = { left: 60, right: WIDTH - 40, top, bottom: top + uses.length * (PANEL.heading + PANEL.height) };
  const [, until] = periodOf(trace, { start: 0, end: trace.trips.length });
  const x = scaleLinear([0, until], [whole.left, whole.right]).clamp(true);
  const panels = uses.map((use, position) => {
    const bottom = top + (position + 1) * (PANEL.heading + PANEL.height);
    const box = { ...whole, top: bottom - PANEL.height, bottom };
    return [
      bottomAxis(box, x, position === uses.length - 1 ? "Time (s)" : undefined),
      panel(box, x, trace, use),
      // Unclamped, so that a fault that outlasts the run is not marked at its end.
      faultMarks(position === 0 ? { ...box, top } : box, x.copy().clamp(false), trace.faults, position === 0),
    ];
  });
  return drawing(
    "The charge of each robot over time",
    whole.bottom + 42,
    keys.content,
    uprightTitle(10, whole, "Charge (%)"),
    panels,
  );
}

function panel(box: Box, x: ScaleLinear<number, number>, trace: Trace, use: BatteryUse): Content {
  const { robot, charging, lowest, warning } = use;
  const y = scaleLinear([0, FULL], [box.bottom, box.top]);
  const reserve = y(reserveOf(trace.scenario.plant));
  const times = trace.charges.filter((charge) => charge.robot === robot).map(({ start, end }) => [start, end] as const);
  const summary = `charging ${Math.round(100 * charging)}% of the time, lowest ${lowest.toFixed(1)}%`;
  return [
    nameTag(box.left, box.top - 10, robot, 500, BOLD),
    text(box.right, box.top - 10, summary, {
      ...FLUSH_RIGHT,
      ...(warning ? { ...BOLD, fill: VERMILION } : { fill: MUTED }),
    }),
    joinedSpans(box, x, times).map((sides) => rectangle({ ...box, ...sides }, CHARGING)),
    [0, FULL / 2, FULL].map((tick) => [
      tick > 0 && line(box.left, y(tick), box.right, y(tick), { stroke: FAINT }),
      line(box.left - 4, y(tick), box.left, y(tick)),
      text(box.left - 7, y(tick), `${tick}`, FLUSH_RIGHT),
    ]),
    line(box.left, box.top, box.left, box.bottom),
    line(box.left, reserve, box.right, reserve, RESERVE),
    stepLine({ x, y }, trace.chargeReadings.get(robot) ?? [], CHARGE),
  ];
}
