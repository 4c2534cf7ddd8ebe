import { scaleLinear, scaleLog } from "d3-scale";
import { item } from "../../support/item.ts";
import { extent, mean } from "../../support/statistics.ts";
import { colourAt, GREY, INK } from "./colours.ts";
import {
  type Box,
  bottomAxis,
  drawing,
  legend,
  line,
  lineKey,
  patchKey,
  rectangle,
  type Scale,
  uprightTitle,
  WIDTH,
} from "./drawing.ts";
import { BOLD, FLUSH_RIGHT, figureOf, nameTag, text, widthOf } from "./lettering.ts";
import { type Content, element, type Markup, rounded } from "./markup.ts";

export interface Sample {
  readonly label: string;
  readonly values: readonly number[];
  /** Of the mean. */
  readonly interval?: readonly [low: number, high: number] | null;
  readonly publishedMean?: number | undefined;
}

export interface Panel {
  readonly title: string;
  readonly samples: readonly Sample[];
}

interface Titles {
  /** With its unit. */
  readonly quantity: string;
  /** What the bars count. */
  readonly counted: string;
}

const MEAN_LINE = { stroke: INK, "stroke-width": 1.3, "stroke-dasharray": "4 2.5" };
const INTERVAL_BAND = { fill: INK, "fill-opacity": 0.22 };
/** Beyond this ratio of the greatest value to the least, a linear axis would press the low ones into a bar or two. */
const WIDEST_LINEAR_RATIO = 20;

/** Figure 9. Each histogram has a row of its own, so that equal ones hide none. Panels fill column after column. */
export function distributions(panels: readonly Panel[], titles: Titles): Markup {
  const samples = panels.flatMap((panel) => panel.samples);
  const hasPublished = samples.some(({ publishedMean }) => publishedMean !== undefined);
  const keys = legend([
    lineKey("Mean", MEAN_LINE),
    ...(samples.some(({ interval }) => interval) ? [patchKey("Its 95% interval", INTERVAL_BAND)] : []),
    ...(hasPublished ? [PUBLISHED_KEY] : []),
  ]);
  const columns = panels.length > 1 ? 2 : 1;
  const panelsPerColumn = Math.ceil(panels.length / columns);
  const rows = item(panels, 0).samples.length;
  const plotHeight = Math.max(150, rows * (columns > 1 ? 44 : 62));
  const labelWidth = extent(samples.map(({ label }) => widthOf(label)))[1];
  const content = panels.map((panel, index) => {
    const edge = Math.floor(index / panelsPerColumn) * (WIDTH / columns);
    const top = keys.bottom + 26 + (index % panelsPerColumn) * (plotHeight + 78);
    const box = { left: edge + labelWidth + 12, right: edge + WIDTH / columns - 64, top, bottom: top + plotHeight };
    return [nameTag(edge + 4, top - 16, panel.title, WIDTH / columns - 20, BOLD), histograms(box, panel, titles)];
  });
  const height = keys.bottom + panelsPerColumn * (plotHeight + 78) - 8;
  return drawing(`Histograms of ${titles.quantity}`, height, keys.content, content);
}

function histograms(box: Box, { samples }: Panel, { quantity, counted }: Titles): Content {
  const { x, isLogarithmic } = scaleFor(samples, box);
  const mostValues = extent(samples.map(({ values }) => values.length))[1];
  const bins = Math.min(box.right - box.left > 500 ? 80 : 50, Math.max(30, Math.round(5 * Math.sqrt(mostValues))));
  const binWidth = (box.right - box.left) / bins;
  const shares = samples.map(({ values }) => {
    const counts = new Array<number>(bins).fill(0);
    for (const value of values) {
      const bin = Math.min(bins - 1, Math.max(0, Math.floor((x(value) - box.left) / binWidth)));
      counts[bin] = item(counts, bin) + 1;
    }
    return counts.map((count) => (100 * count) / values.length);
  });
  const rowHeight = (box.bottom - box.top) / samples.length;

  const rows = samples.map((sample, row) => {
    const floor = box.top + (row + 1) * rowHeight;
    const highest = Math.ceil(extent(item(shares, row))[1]);
    const y = scaleLinear([0, highest], [floor, floor - rowHeight + 15]);
    const bars = item(shares, row).map((share, bin) => {
      const left = box.left + bin * binWidth;
      const bar = { left, right: left + binWidth - 0.6, top: Math.min(y(share), floor - 1.2), bottom: floor };
      return share > 0 && rectangle(bar, { fill: colourAt(row) });
    });
    return [
      text(box.left - 8, floor - rowHeight / 3, sample.label, FLUSH_RIGHT),
      row < samples.length - 1 && line(box.left, floor, box.right, floor, { stroke: GREY }),
      bars,
      line(box.right, floor, box.right, y(highest)),
      [0, highest].map((tick) => [
        line(box.right, y(tick), box.right + 3, y(tick)),
        text(box.right + 6, y(tick), `${tick}`, { "font-size": 10 }),
      ]),
      meanMarks(sample, x, { ...box, top: floor - rowHeight + 3, bottom: floor }),
    ];
  });
  return [
    bottomAxis(box, x, isLogarithmic ? `${quantity}, logarithmic` : quantity),
    rows,
    uprightTitle(box.right + 34, box, `Share of ${counted} (%)`),
  ];
}

function scaleFor(samples: readonly Sample[], { left, right }: Box) {
  const [least, greatest] = extent(samples.flatMap(({ values, publishedMean }) => values.concat(publishedMean ?? [])));
  if (least > 0 && greatest / least > WIDEST_LINEAR_RATIO) {
    return { x: logarithmic(least / 1.1, greatest * 1.1, [left, right]), isLogarithmic: true };
  }
  const margin = Math.max((greatest - least) / 25, greatest / 200, 0.5);
  return { x: scaleLinear([Math.max(0, least - margin), greatest + margin], [left, right]), isLogarithmic: false };
}

/** Its ticks stand at 1, 2 and 5 times the powers of ten; where those would crowd, at the powers alone. */
function logarithmic(least: number, greatest: number, range: readonly [number, number]): Scale {
  const x = scaleLog([least, greatest], range);
  const ticksAt = (digits: RegExp, count: number) =>
    x.ticks(count).filter((tick) => digits.test(tick.toExponential(0)));
  return Object.assign((value: number) => x(value), {
    ticks(count: number) {
      const fine = ticksAt(/^[125]/, 100);
      return fine.length <= count ? fine : ticksAt(/^1/, count);
    },
    tickFormat: () => (tick: number) => tick.toLocaleString("en", { maximumSignificantDigits: 1 }),
  });
}

function meanMarks({ values, interval, publishedMean }: Sample, x: (value: number) => number, row: Box): Content {
  const centre = mean(values);
  const [at, label] = [x(centre), figureOf(centre)];
  const fitsRight = at + widthOf(label) + 8 < row.right;
  // On a logarithmic axis, an end at or below 0 has no place.
  const [left = at, right = at] = interval?.map((end) => Math.min(row.right, Math.max(row.left, x(end) || 0))) ?? [];
  return [
    right > left && rectangle({ ...row, left, right }, INTERVAL_BAND),
    line(at, row.bottom, at, row.top, MEAN_LINE),
    text(at + (fitsRight ? 4 : -4), row.top + 5, label, { "font-size": 11, ...(!fitsRight && FLUSH_RIGHT) }),
    publishedMean !== undefined && triangle(x(publishedMean), row.bottom - 4),
  ];
}

const PUBLISHED_KEY = { label: "The paper's mean", sample: (x: number, y: number) => triangle(x + 14, y) };

function triangle(x: number, y: number): Markup {
  return element("path", { d: `M${rounded(x)} ${rounded(y + 4)}l-4.5-8h9z`, fill: "#fff", stroke: INK });
}
