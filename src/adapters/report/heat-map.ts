import { scaleLinear } from "d3-scale";
import { pairKey } from "../../model/trip.ts";
import type { Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { BLUE, GREY, INK, ORANGE } from "./colours.ts";
import { type Box, drawing, type Key, legend, line, rectangle, uprightTitle, WIDTH } from "./drawing.ts";
import { CENTRED, FLUSH_RIGHT, figureOf, nameTag, shortened, text, widthOf } from "./lettering.ts";
import { type Content, element, type Markup, rounded } from "./markup.ts";
import { mostDelayed } from "./most-delayed.ts";

export const MOST_CELLS = { robots: 40, stations: 50 };
const NAME_ROOM = 150;
const COLOUR_BAR_ROOM = 110;

/** Darker means further from 0 on both sides, so the order survives any colour blindness. */
const SHADES = [BLUE, "#f3f3f3", ORANGE, "#8c2d04"];

const NEVER_DRIVEN: Key = { label: "Never driven, so never measured", sample: (x, y) => dot(x + 14, y) };

/** Figure 12: the matrix F at the end of a run. */
export function heatMap({ scenario: { plant }, delayUpdates }: Trace): Markup {
  const robots = mostDelayed(plant.robots, "robot", delayUpdates, MOST_CELLS.robots);
  const stations = mostDelayed(plant.stations, "station", delayUpdates, MOST_CELLS.stations);
  const latest = new Map(delayUpdates.map(({ robot, station, seconds }) => [pairKey({ robot, station }), seconds]));
  const matrix = robots.map((robot) => stations.map((station) => latest.get(pairKey({ robot, station }))));
  const [least, greatest] = extent([0, 1, ...matrix.flat().map((seconds) => seconds ?? 0)]);
  const reach = Math.max(greatest, -least);
  const colour = scaleLinear([-reach, 0, reach / 2, reach], SHADES);
  const keys = legend(matrix.flat().includes(undefined) ? [NEVER_DRIVEN] : []);

  const widest = (names: readonly string[]) => extent(names.map((name) => widthOf(shortened(name, NAME_ROOM))))[1];
  const left = 34 + widest(robots);
  const cell = {
    width: Math.min(120, (WIDTH - COLOUR_BAR_ROOM - left) / stations.length),
    height: Math.max(18, Math.min(110, 170 / robots.length)),
  };
  const top = keys.bottom + 2;
  const box = { left, right: left + cell.width * stations.length, top, bottom: top + cell.height * robots.length };
  const hasNumbers = widthOf(figureOf(-reach)) + 4 < cell.width;
  const rows = robots.map((robot, row) => {
    const y = top + (row + 0.5) * cell.height;
    const cells = stations.map((station, column) => {
      const [x, seconds] = [left + (column + 0.5) * cell.width, matrix[row]?.[column]];
      if (seconds === undefined) return dot(x, y);
      const area = {
        left: x - cell.width / 2,
        right: x + cell.width / 2,
        top: y - cell.height / 2,
        bottom: y + cell.height / 2,
      };
      return [
        rectangle(area, { fill: colour(seconds), stroke: "#fff" }, `${robot} to ${station}: ${figureOf(seconds)} s`),
        hasNumbers &&
          text(x, y, figureOf(seconds), { ...CENTRED, fill: Math.abs(seconds) > 0.72 * reach ? "#fff" : INK }),
      ];
    });
    return [nameTag(left - 7, y, robot, NAME_ROOM, FLUSH_RIGHT), cells];
  });

  const upright = widest(stations) + 6 > cell.width;
  const names = stations.map((station, column) => {
    const [x, y] = [rounded(left + (column + 0.5) * cell.width), rounded(box.bottom + (upright ? 6 : 13))];
    return nameTag(
      x,
      y,
      station,
      NAME_ROOM,
      upright ? { ...FLUSH_RIGHT, transform: `rotate(-90 ${x} ${y})` } : CENTRED,
    );
  });
  const titleAt = box.bottom + (upright ? widest(stations) + 18 : 32);
  return drawing(
    "The heat map of the delays F",
    titleAt + 10,
    keys.content,
    rows,
    rectangle(box, { fill: "none", stroke: INK }),
    names,
    uprightTitle(10, box, "Robot"),
    text((box.left + box.right) / 2, titleAt, "Station", CENTRED),
    colourBar({ ...box, left: box.right + 18, right: box.right + 32 }, [least, greatest], colour),
  );
}

function colourBar(box: Box, domain: readonly [number, number], colour: (seconds: number) => string): Content {
  const y = scaleLinear(domain, [box.bottom, box.top]);
  const height = (box.bottom - box.top) / 64;
  const bands = Array.from({ length: 64 }, (_, band) => {
    const top = box.top + band * height;
    const area = { ...box, top, bottom: Math.min(box.bottom, top + height + 1) };
    return rectangle(area, { fill: colour(y.invert(top + height / 2)) });
  });
  const [ticks, format] = [y.ticks(5), y.tickFormat(5)];
  const labelWidth = extent(ticks.map((tick) => widthOf(format(tick))))[1];
  return [
    bands,
    rectangle(box, { fill: "none", stroke: INK }),
    ticks.map((tick) => [line(box.right, y(tick), box.right + 4, y(tick)), text(box.right + 7, y(tick), format(tick))]),
    uprightTitle(box.right + 22 + labelWidth, box, "Delay τf (s)"),
  ];
}

function dot(cx: number, cy: number): Markup {
  return element("circle", { cx, cy, r: 2, fill: GREY });
}
