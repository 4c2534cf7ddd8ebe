import { type ScaleLinear, scaleLinear } from "d3-scale";
import type { Charge } from "../../model/battery-status.ts";
import { isLate } from "../../model/order.ts";
import type { AbortedTrip, MeasuredTrip, Trip } from "../../model/trip.ts";
import { busySpellOf } from "../../simulation/summary.ts";
import type { Trace } from "../../study/trace.ts";
import { extent } from "../../support/statistics.ts";
import { BLUE, colourAt, FAINT, GREY, MUTED, PALETTE, YELLOW } from "./colours.ts";
import {
  type Box,
  bottomAxis,
  drawing,
  joinedSpans,
  type Key,
  legend,
  line,
  patchKey,
  rectangle,
  uprightTitle,
  WIDTH,
} from "./drawing.ts";
import { type Excerpt, periodOf } from "./excerpt.ts";
import { faultKeys, faultMarks } from "./fault-marks.ts";
import { BOLD, CENTRED, countOf, FLUSH_RIGHT, figureOf, nameTag, shortened, text, widthOf } from "./lettering.ts";
import type { Content, Markup } from "./markup.ts";

const NAME_ROOM = 170;
const LATE = { fill: "#000" };
/** The outline tells it from a pale trip in a grey print. */
const CHARGING = { fill: YELLOW, stroke: MUTED, "stroke-width": 0.5 };
const RETURNING = { "fill-opacity": 0.35 };

const RETURNING_KEY: Key = {
  label: "Paler end: the robot drives back",
  sample: (x, y) => [
    rectangle({ left: x, right: x + 22, top: y - 5, bottom: y + 5 }, { fill: BLUE, ...RETURNING }),
    rectangle({ left: x, right: x + 8, top: y - 5, bottom: y + 5 }, { fill: BLUE }),
  ],
};

const FETCHING_KEY: Key = {
  label: "Thin start: it goes for the load",
  sample: (x, y) => [
    rectangle({ ...thin({ top: y - 5, bottom: y + 5 }), left: x, right: x + 14 }, { fill: BLUE }),
    rectangle({ left: x + 14, right: x + 22, top: y - 5, bottom: y + 5 }, { fill: BLUE }),
  ],
};

const LATE_KEY: Key = {
  label: "Black line: past its due time",
  sample: (x, y) => [
    rectangle({ left: x, right: x + 22, top: y - 5, bottom: y + 5 }, { fill: GREY }),
    rectangle({ ...thin({ top: y - 3, bottom: y + 3 }), left: x + 8, right: x + 22 }, LATE),
  ],
};

type Row = Pick<Box, "top" | "bottom">;

interface Chart {
  readonly box: Box;
  readonly x: ScaleLinear<number, number>;
  readonly trace: Trace;
  readonly excerpt: Excerpt;
  /** Those within the time axis. */
  readonly aborted: readonly AbortedTrip[];
  readonly charges: readonly Charge[];
  colourOf(robot: string): string;
}

/** Figure 10: the orders and the robots of one run, on one time axis that runs at least to `until`. */
export function gantt(title: string, trace: Trace, excerpt: Excerpt, until: number): Markup {
  const fleet = trace.scenario.plant.robots.map(({ id }) => id);
  const inColour = fleet.length <= PALETTE.length;
  const colourOf = (robot: string) => (inColour ? colourAt(fleet.indexOf(robot)) : BLUE);
  const [from] = periodOf(trace, excerpt);
  const shown = trace.trips.slice(excerpt.start, excerpt.end);
  const aborted = trace.abortedTrips.filter(({ sent, returned }) => sent < until && returned > from);
  const begin = excerpt.start === 0 && from < until / 10 ? 0 : from;
  const charges = trace.charges.filter(({ start, end }) => start < until && end > begin);
  const robots = robotsToShow(fleet, [...shown, ...aborted]);
  const keys = legend(
    [
      patchKey("Order waits", { fill: GREY }),
      ...(inColour
        ? fleet.map((robot) => patchKey(`On ${shortened(robot, NAME_ROOM)}`, { fill: colourOf(robot) }))
        : [patchKey("On a robot", { fill: BLUE })]),
      ...(shown.map(fetchingTime).some((seconds) => seconds > 0) ? [FETCHING_KEY] : []),
      ...(trace.scenario.plant.returnHome === false ? [] : [RETURNING_KEY]),
      ...(shown.some((trip) => isLate(trip, trip.delivered)) ? [LATE_KEY] : []),
      ...(aborted.length > 0 ? [patchKey("Trip without a delivery", { fill: MUTED })] : []),
      ...(charges.length > 0 ? [patchKey("Charging", CHARGING)] : []),
      ...(shown.length < trace.trips.length ? [patchKey("Robot busy with other orders", { fill: FAINT })] : []),
    ],
    ...faultKeys(trace.faults.filter((spell) => spell.from <= until && spell.until >= from)),
  );

  const labels = [...robots.map((robot) => shortened(robot, NAME_ROOM)), countOf(excerpt.end)];
  const sides = { left: 34 + extent(labels.map((label) => widthOf(label)))[1], right: WIDTH - 40 };
  const x = scaleLinear([begin, until], [sides.left, sides.right]);
  const top = keys.bottom + 34;
  const orders = { ...sides, top, bottom: top + Math.max(60, shown.length * (shown.length > 60 ? 3 : 6)) };
  const rowsHeight = Math.max(44, robots.length * (robots.length > 10 ? 16 : 24));
  const work = { ...sides, top: orders.bottom + 14, bottom: orders.bottom + 14 + rowsHeight };
  const chart = { x, trace, excerpt, aborted, charges, colourOf };
  return drawing(
    `Gantt charts of the orders and the robots: ${title}`,
    work.bottom + 42,
    keys.content,
    text(4, keys.bottom + 4, title, BOLD),
    bottomAxis(orders, x),
    bottomAxis(work, x, "Time (s)"),
    orderRows({ ...chart, box: orders }),
    faultMarks({ ...orders, bottom: work.bottom }, x, trace.faults),
    robotRows({ ...chart, box: work }, robots),
  );
}

/** Of a very large fleet, only the robots that have a part in the excerpt. */
function robotsToShow(fleet: readonly string[], trips: readonly Pick<Trip, "robot">[]): readonly string[] {
  const working = new Set(trips.map(({ robot }) => robot));
  return fleet.length <= 40 ? fleet : fleet.filter((robot) => working.has(robot));
}

function orderRows({ box, x, trace, excerpt: { start, end }, colourOf }: Chart): Content {
  const y = scaleLinear([start + 0.5, end + 0.5], [box.top, box.bottom - 2]);
  const half = Math.min(8, 0.42 * (y(1) - y(0)));
  const bars = trace.trips.slice(start, end).map((trip, index) => {
    const row = { top: y(start + index + 1) - half, bottom: y(start + index + 1) + half };
    return [
      rectangle({ ...row, left: x(trip.at), right: x(trip.loadStart) }, { fill: GREY }),
      rectangle(span(row, x(trip.loadStart), x(trip.delivered)), { fill: colourOf(trip.robot) }, describe(trip)),
      isLate(trip, trip.delivered) &&
        rectangle(span(thin(row), x(Math.max(trip.at, trip.due ?? 0)), x(trip.delivered)), LATE, describe(trip)),
    ];
  });
  const ticks = y
    .ticks((box.bottom - box.top) / 30)
    .filter(Number.isInteger)
    .map((tick) => [
      line(box.left - 4, y(tick), box.left, y(tick)),
      text(box.left - 7, y(tick), countOf(tick), FLUSH_RIGHT),
    ]);
  return [bars, ticks, line(box.left, box.top, box.left, box.bottom), uprightTitle(10, box, "Order")];
}

function robotRows(chart: Chart, robots: readonly string[]): Content {
  const { box, x, trace, excerpt, aborted, colourOf } = chart;
  const height = (box.bottom - box.top) / robots.length;
  const rows = robots.map((robot, position) => {
    const middle = box.top + (position + 0.5) * height - 1;
    const row = { top: middle - Math.min(9, 0.42 * height), bottom: middle + Math.min(9, 0.42 * height) };
    const fill = colourOf(robot);
    const bars = trace.trips.slice(excerpt.start, excerpt.end).map((trip, index) => {
      if (trip.robot !== robot) return undefined;
      const [left, delivered, right] = [x(trip.loadStart), x(trip.delivered), x(trip.returned) - 0.7];
      const number = `${excerpt.start + index + 1}`;
      const lettering = { ...CENTRED, "font-size": 10, fill: fill === BLUE ? "#fff" : "#000" };
      return [
        fetchingTime(trip) > 0 && rectangle({ ...thin(row), left: x(busySpellOf(trip).sent), right: left }, { fill }),
        trip.returned > trip.delivered && rectangle({ ...row, left: delivered, right }, { fill, ...RETURNING }),
        rectangle(span(row, left, Math.min(delivered, right)), { fill }, describe(trip)),
        widthOf(number, 10) <= delivered - left && text((left + delivered) / 2, middle, number, lettering),
      ];
    });
    const others = otherWork(chart, robot).map((sides) => rectangle({ ...row, ...sides }, { fill: FAINT }));
    const inVain = aborted
      .filter((trip) => trip.robot === robot)
      .map(({ order, sent, returned }) => {
        const area = span(row, Math.max(box.left, x(sent)), Math.min(box.right, x(returned) - 0.7));
        return rectangle(area, { fill: MUTED }, `${robot} was sent for ${order}, and did not deliver it`);
      });
    return [
      nameTag(box.left - 7, middle, robot, NAME_ROOM, FLUSH_RIGHT),
      others,
      inVain,
      chargeBars(chart, robot, row),
      bars,
    ];
  });
  return [rows, line(box.left, box.top, box.left, box.bottom), uprightTitle(10, box, "Robot")];
}

/** When a robot worked on orders outside the excerpt. */
function otherWork({ box, x, trace, excerpt }: Chart, robot: string): Pick<Box, "left" | "right">[] {
  const trips = trace.trips.filter(
    (trip, index) => trip.robot === robot && (index < excerpt.start || index >= excerpt.end),
  );
  const spells = trips.map(busySpellOf).sort((first, second) => first.sent - second.sent);
  return joinedSpans(
    box,
    x,
    spells.map(({ sent, returned }) => [sent, returned]),
  );
}

function chargeBars({ box, x, charges }: Chart, robot: string, row: Row): Content {
  return charges
    .filter((charge) => charge.robot === robot)
    .map(({ charger, start, end, from, to }) => {
      const area = span(row, Math.max(box.left, x(start)), Math.min(box.right, x(end) - 0.7));
      const gain = `from ${Math.round(from)}% to ${Math.round(to)}%`;
      return [
        rectangle(area, CHARGING, `${robot} charged at ${charger} for ${figureOf(end - start)} s, ${gain}`),
        widthOf(charger, 10) + 4 <= area.right - area.left &&
          text((area.left + area.right) / 2, (row.top + row.bottom) / 2, charger, { ...CENTRED, "font-size": 10 }),
      ];
    });
}

function fetchingTime(trip: Trip): number {
  return trip.loadStart - busySpellOf(trip).sent;
}

function thin({ top, bottom }: Row): Row {
  return { top: top + (bottom - top) / 3, bottom: bottom - (bottom - top) / 3 };
}

/** Wide enough to be seen, however short the time. */
function span(row: Row, left: number, right: number): Box {
  return { ...row, left, right: Math.max(right, left + 0.8) };
}

function describe(trip: MeasuredTrip): string {
  const { order, robot, from, station, at, delivered, due = 0 } = trip;
  const late = isLate(trip, delivered) ? `, ${figureOf(delivered - due)} s late` : "";
  return `${order} from ${from} to ${station} on ${robot}: delivered ${figureOf(delivered - at)} s after it was placed${late}`;
}
