import { scaleLinear, scaleSqrt } from "d3-scale";
import { type Hall, type HallPlace, hallOf } from "../../drawing/hall.ts";
import { boundsOf, metresApart, type Point } from "../../drawing/plan.ts";
import { nodeInWords, type PlantModel } from "../../model/plant-model.ts";
import { laneSubject, type PlaceMeasure } from "../../model/time-use.ts";
import { HOUR } from "../../simulation/flows.ts";
import { bottlenecksOf } from "../../sizing/bottlenecks.ts";
import type { TriedSize } from "../../sizing/results.ts";
import { item } from "../../support/item.ts";
import { extent, quantile } from "../../support/statistics.ts";
import { GREY, INK, MUTED } from "./colours.ts";
import { type Box, drawing, type Key, legend, line, lineKey, rectangle, WIDTH } from "./drawing.ts";
import { BOLD, CENTRED, FLUSH_RIGHT, figureOf, nameTag, shortened, text, widthOf } from "./lettering.ts";
import { type Attributes, type Content, element, type Markup, rounded } from "./markup.ts";

/** Darker is longer, so the order survives any colour blindness. */
const SHADES = ["#fdd49e", "#fc8d59", "#d7301f", "#67000d"];
const MARGIN = { side: 60, end: 26 };
/** A hall of few points needs little room. */
const HEIGHT = { least: 200, forEachPoint: 12, most: 760 };
const NAME_ROOM = 140;
/** No wait of fewer seconds an hour gets the darkest shade. */
const LEAST_REACH = 60;
/** Waits below this share of the longest are drawn as none. */
const LEAST_SHOWN = 0.005;
/** In a hall with more places, only those with the longest waits are named. */
const MOST_NAMES = { ofAll: 60, otherwise: 12 };
const SIDES = [
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: 1, y: 0 },
  { x: -1, y: 0 },
];

interface Scale {
  /** In seconds of waiting for each hour. */
  readonly reach: number;
  /** From 0 to 1. */
  heatOf(seconds: number): number;
  colourOf(seconds: number): string;
}

/** Something that may get its name beside it. */
interface Sign extends Point {
  readonly id: string;
  readonly radius: number;
  readonly spot: HallPlace;
  readonly isBold?: boolean;
}

interface Mark extends Sign {
  readonly kind: "Station" | "Charger";
  readonly seconds: number;
}

/** The hall from above, with its lanes, stations and first `chargers` chargers coloured by how long robots wait for them. */
export function waitingMap(model: PlantModel, size: TriedSize, chargers: number): Markup {
  const { entries, seconds } = size;
  const hall = hallOf(model);
  const waits = (measure: PlaceMeasure) =>
    new Map(
      entries.flatMap((entry) => (entry.kind === measure ? [[entry.subject, (HOUR * entry.seconds) / seconds]] : [])),
    );
  const [atLanes, atStations, atChargers] = [waits("lane-wait"), waits("station-wait"), waits("charger-wait")];
  const scale = scaleUpTo(
    extent([LEAST_REACH, ...atLanes.values(), ...atStations.values(), ...atChargers.values()])[1],
  );
  const keys = legend([
    lineKey("Lane", { stroke: GREY, "stroke-width": 3 }),
    keyOf("Station"),
    ...(chargers > 0 ? [keyOf("Charger")] : []),
  ]);
  const top = keys.bottom + 30;
  const { place, bottom } = projectionOf(hall, top + MARGIN.end);
  const points = hall.points.map(place);
  const lengths = hall.lanes.map(({ from, to }) => metresApart(item(points, from), item(points, to)));
  // Where edges are short on the page, thin lines keep the lanes apart.
  const stroke = Math.min(3.5, Math.max(0.6, (quantile(lengths, 0.5) || 0) / 9));

  const marksOf = (kind: Mark["kind"], places: readonly HallPlace[], by: ReadonlyMap<string, number>) =>
    places.map((spot): Mark => {
      const seconds = by.get(spot.id) ?? 0;
      return {
        ...place(spot),
        id: spot.id,
        spot,
        kind,
        seconds,
        radius: Math.max(1.6, 1.7 * stroke) + 6 * scale.heatOf(seconds),
      };
    });
  const marks = [
    ...marksOf("Station", [...hall.loadingStations, ...hall.stations], atStations),
    ...marksOf("Charger", hall.chargers.slice(0, chargers), atChargers),
  ].sort((first, second) => second.seconds - first.seconds);
  const frame = { left: 0, right: WIDTH, top, bottom: bottom + MARGIN.end };
  const ends = signsOfWorstLane(model, size, hall, place);
  const isSame = (first: Sign, second: Sign) => first.id === second.id && first.spot.point === second.spot.point;
  const signs = [
    ...ends.map((end) => ({ ...end, ...marks.find((mark) => isSame(mark, end)) })),
    ...worthNaming(marks, scale).filter((mark) => !ends.some((end) => isSame(mark, end))),
  ];
  return drawing(
    "The hall, coloured by waiting",
    frame.bottom + 2,
    keys.content,
    colourBar(scale),
    lanesOf(hall, points, atLanes, scale, stroke),
    marks.toReversed().map((mark) => markOf(mark, scale)),
    namesOf(hall, signs, frame),
  );
}

/** The way from which a place's lanes come, so that its name can stand on the other side. On the page, y points down. */
function inwardsAt({ lanes, points }: Hall, spot: HallPlace): Point {
  const inwards = { x: 0, y: 0 };
  for (const { from, to } of lanes) {
    if (from !== spot.point && to !== spot.point) continue;
    const other = item(points, from === spot.point ? to : from);
    const metres = metresApart(other, spot) || 1;
    inwards.x += (other.x - spot.x) / metres;
    inwards.y += (spot.y - other.y) / metres;
  }
  return inwards;
}

/** By the square root, so that lesser waits still show beside the worst. */
function scaleUpTo(reach: number): Scale {
  const heat = scaleSqrt([0, reach], [0, 1]);
  const colour = scaleLinear(
    SHADES.map((_, index) => index / (SHADES.length - 1)),
    SHADES,
  );
  return {
    reach,
    heatOf: (seconds) => (seconds < LEAST_SHOWN * reach ? 0 : heat(seconds)),
    colourOf: (seconds) => colour(heat(seconds)),
  };
}

function projectionOf({ points, loadingStations, stations, chargers }: Hall, top: number) {
  const { minX, minY, maxX, maxY } = boundsOf([...points, ...loadingStations, ...stations, ...chargers]);
  const height = Math.min(HEIGHT.most, HEIGHT.least + HEIGHT.forEachPoint * points.length);
  const zoom = Math.min((WIDTH - 2 * MARGIN.side) / (maxX - minX || 1e-9), height / (maxY - minY || 1e-9));
  const place = ({ x, y }: Point) => ({ x: WIDTH / 2 + (x - (minX + maxX) / 2) * zoom, y: top + (maxY - y) * zoom });
  return { place, bottom: top + (maxY - minY) * zoom };
}

/** Those without waiting are one path, since a hall may have 60,000. The worst are drawn last. */
function lanesOf(
  { lanes, nodes }: Hall,
  points: readonly Point[],
  waits: ReadonlyMap<string, number>,
  scale: Scale,
  width: number,
): Content {
  const drawn = lanes
    .filter(({ from, to, oneWay }) => oneWay || from < to)
    .map(({ from, to }) => {
      const between = [nodes?.[from] ?? "", nodes?.[to] ?? ""] as const;
      return {
        start: item(points, from),
        end: item(points, to),
        between,
        seconds: waits.get(laneSubject(between)) ?? 0,
      };
    });
  const d = drawn
    .map(({ start, end }) => `M${rounded(start.x)} ${rounded(start.y)}L${rounded(end.x)} ${rounded(end.y)}`)
    .join("");
  const hot = drawn
    .filter(({ seconds }) => scale.heatOf(seconds) > 0)
    .sort((first, second) => first.seconds - second.seconds);
  return element(
    "g",
    { "stroke-linecap": "round" },
    element("path", { d, fill: "none", stroke: GREY, "stroke-width": width }),
    hot.map(({ start, end, between, seconds }) => {
      const look = { stroke: scale.colourOf(seconds), "stroke-width": width + (3 + width) * scale.heatOf(seconds) };
      return element(
        "line",
        { x1: start.x, y1: start.y, x2: end.x, y2: end.y, ...look },
        tipOf(between.join(" to "), seconds),
      );
    }),
  );
}

function tipOf(name: string, seconds: number): Markup {
  return element("title", {}, `${name}: ${figureOf(seconds)} s of waiting an hour`);
}

function markOf(mark: Mark, scale: Scale): Markup {
  const fill = scale.heatOf(mark.seconds) > 0 ? scale.colourOf(mark.seconds) : "#fff";
  return shapeOf(
    mark,
    { fill, stroke: mark.radius < 3 ? MUTED : INK, "stroke-width": Math.min(1, mark.radius / 3) },
    tipOf(`${mark.kind} ${mark.id}`, mark.seconds),
  );
}

function shapeOf(
  { kind, x, y, radius }: Pick<Mark, "kind" | "x" | "y" | "radius">,
  look: Attributes,
  tip?: Markup,
): Markup {
  if (kind === "Station") return element("circle", { cx: x, cy: y, r: radius, ...look }, tip);
  return element("rect", { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius, ...look }, tip);
}

function keyOf(kind: Mark["kind"]): Key {
  return { label: kind, sample: (x, y) => shapeOf({ kind, x: x + 14, y, radius: 5 }, { fill: "#fff", stroke: INK }) };
}

/** The nodes at its ends, by which the tables name it, or the zone's own name. */
function signsOfWorstLane(model: PlantModel, size: TriedSize, hall: Hall, place: (point: Point) => Point): Sign[] {
  const lane = bottlenecksOf(model, size).find((bottleneck) => bottleneck.kind === "lane");
  if (!lane) return [];
  const nodes = lane.zone === undefined ? [lane.nodes[0], lane.nodes.at(-1)] : [lane.nodes[0]];
  return nodes.map((node = "") => {
    const point = hall.nodes?.indexOf(node) ?? 0;
    const spot = { ...item(hall.points, point), point, id: lane.zone ?? nodeInWords(model, node) };
    return { ...place(spot), id: spot.id, radius: 5, spot, isBold: true };
  });
}

function worthNaming(marks: readonly Mark[], { heatOf }: Scale): readonly Mark[] {
  if (marks.length <= MOST_NAMES.ofAll) return marks;
  return marks.filter(({ seconds }) => heatOf(seconds) > 0).slice(0, MOST_NAMES.otherwise);
}

/** The first choose first. A name that would cover another, or a place that is named, is left to the tooltip. */
function namesOf(hall: Hall, named: readonly Sign[], frame: Box): Content {
  const around = (x: number, y: number, across: number, up: number) => ({
    left: x - across,
    right: x + across,
    top: y - up,
    bottom: y + up,
  });
  const taken = named.map(({ x, y, radius }) => around(x, y, radius, radius));
  const isFree = (box: Box) =>
    box.left >= frame.left &&
    box.right <= frame.right &&
    taken.every(
      (other) =>
        other.right <= box.left || other.left >= box.right || other.bottom <= box.top || other.top >= box.bottom,
    );
  return named.map(({ id, x, y, radius, spot, isBold }) => {
    const inwards = inwardsAt(hall, spot);
    const half = (1.08 * widthOf(shortened(id, NAME_ROOM))) / 2 + 2;
    const [aside, above] = [radius + half + 2, radius + 9];
    const room = SIDES.toSorted((first, second) => (first.x - second.x) * inwards.x + (first.y - second.y) * inwards.y)
      .map((side) => around(x + side.x * aside, y + side.y * above, half, 7.5))
      .find(isFree);
    if (!room) return undefined;
    taken.push(room);
    return [
      rectangle(room, { fill: "#fff", "fill-opacity": 0.8, rx: 2 }),
      nameTag(room.left + half, (room.top + room.bottom) / 2, id, NAME_ROOM, {
        ...CENTRED,
        ...(isBold && BOLD),
      }),
    ];
  });
}

function colourBar({ reach, colourOf }: Scale): Content {
  const [box, steps] = [{ left: WIDTH - 300, right: WIDTH - 30, top: 4, bottom: 16 }, 30];
  const x = scaleSqrt([0, reach], [box.left, box.right]);
  const width = (box.right - box.left) / steps;
  const shades = Array.from({ length: steps }, (_, step) => box.left + step * width).map((left) =>
    rectangle({ ...box, left, right: left + width + 0.3 }, { fill: colourOf(x.invert(left + width / 2)) }),
  );
  const ticks = [0, reach / 9, (4 * reach) / 9, reach].map((seconds, index) => {
    const shown = index === 3 ? Math.round(seconds) : Number(seconds.toPrecision(1));
    return [
      line(x(shown), box.bottom, x(shown), box.bottom + 4),
      text(x(shown), box.bottom + 13, shown.toLocaleString("en"), CENTRED),
    ];
  });
  return [text(box.left - 10, 10, "Seconds of waiting in an hour, all robots together", FLUSH_RIGHT), shades, ticks];
}
