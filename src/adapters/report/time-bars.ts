import { scaleLinear } from "d3-scale";
import { ACTIVITIES, type Activity } from "../../model/time-use.ts";
import type { SizeResult } from "../../sizing/results.ts";
import { counted } from "../../support/wording.ts";
import { BLUE, GREY, INK, MUTED, ORANGE, PALETTE, VERMILION } from "./colours.ts";
import { bottomAxis, drawing, legend, patchKey, rectangle, WIDTH } from "./drawing.ts";
import { CENTRED, FLUSH_RIGHT, text, widthOf } from "./lettering.ts";
import type { Markup } from "./markup.ts";

const [, , GREEN, , SKY] = PALETTE;

const LOOKS: Readonly<Record<Activity, { readonly label: string; readonly fill: string; readonly ink: string }>> = {
  loaded: { label: "Driving loaded", fill: BLUE, ink: "#fff" },
  empty: { label: "Driving empty", fill: SKY, ink: INK },
  handling: { label: "Handling", fill: GREEN, ink: INK },
  waiting: { label: "Waiting for a lane or station", fill: VERMILION, ink: INK },
  charging: { label: "Charging", fill: ORANGE, ink: INK },
  idle: { label: "Idle", fill: GREY, ink: INK },
  stopped: { label: "Stopped", fill: INK, ink: "#fff" },
};
const ROW = { height: 26, gap: 5 };

/** One stacked bar for each size. */
export function timeBars(sizes: readonly SizeResult[]): Markup {
  const shown = ACTIVITIES.filter((activity) => sizes.some(({ time }) => time[activity] > 0));
  const keys = legend(shown.map((activity) => patchKey(LOOKS[activity].label, { fill: LOOKS[activity].fill })));
  const top = keys.bottom + 2;
  const box = { left: 84, right: WIDTH - 84, top, bottom: top + sizes.length * ROW.height + ROW.gap };
  const x = scaleLinear([0, 100], [box.left, box.right]);
  const rows = sizes.map(({ robots, time, overloaded }, row) => {
    const band = { top: top + row * ROW.height + ROW.gap, bottom: top + (row + 1) * ROW.height };
    const middle = (band.top + band.bottom) / 2;
    let done = 0;
    const parts = shown.map((activity) => {
      const [{ label, fill, ink }, percent] = [LOOKS[activity], 100 * time[activity]];
      const [left, right, figure] = [x(done), x(done + percent), `${Math.round(percent)}`];
      done += percent;
      return [
        rectangle({ ...band, left, right }, { fill }, `${label}: ${percent.toFixed(1)}%`),
        right - left > widthOf(figure) + 4 &&
          text((left + right) / 2, middle, figure, { ...CENTRED, fill: ink, "pointer-events": "none" }),
      ];
    });
    return [
      text(box.left - 8, middle, counted(robots, "robot"), FLUSH_RIGHT),
      parts,
      overloaded && text(box.right + 8, middle, "overloaded", { fill: MUTED }),
    ];
  });
  const axis = bottomAxis(box, x, "Share of the robots' time (%)");
  return drawing("Where the robots' time goes, for each fleet size", box.bottom + 42, keys.content, axis, rows);
}
