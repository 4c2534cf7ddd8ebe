import { modelOf, nodeInWords, type PlantModel } from "../model/plant-model.ts";
import type { Table } from "../study/tables.ts";
import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { counted, listOf } from "../support/wording.ts";
import { bottlenecksOf } from "./bottlenecks.ts";
import type { SizingDesign } from "./design.ts";
import type { Bottleneck, Interval, Limit, Search, SizeResult, TriedSize } from "./results.ts";

// What a sizing has found, in sentences and tables that the terminal and the report share.

const NONE = "-";
const MOST_PLACES_LISTED = 5;
/** Seconds for each order. */
const LEAST_WAIT_LISTED = 0.05;
/** Points of charge. */
const MARKED_DRAIN = 25;

function figure(value: number | null | undefined): string {
  const digits = (value ?? 0) < 100 ? 1 : 0;
  return value?.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }) ?? NONE;
}

function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

function range(interval: Interval | null): string {
  if (!interval) return NONE;
  return interval[1] === null ? `${figure(interval[0])} or more` : `${figure(interval[0])} to ${figure(interval[1])}`;
}

export function headlineOf({ name, target, policy, seed }: SizingDesign): string {
  return `${name}: 95% of orders within ${target.toLocaleString("en")} s, under ${policy}, seed ${seed}`;
}

/** The size that the details are about: the answer, or else the largest, where a limit shows most plainly. */
export function sizeInFocus({ robots, sizes }: Search): TriedSize {
  return sizes.find((size) => size.robots === robots) ?? item(sizes, sizes.length - 1);
}

function verdictInWords({ target, seeds }: SizingDesign, { meets, overloaded, p95Interval, runs }: SizeResult): string {
  if (overloaded) return "overloaded";
  if (meets) return "meets";
  return runs === seeds.length && p95Interval && p95Interval[0] <= target ? "not sure" : "misses";
}

/** The first sentence is the answer. */
export function findingsOf(design: SizingDesign, search: Search): string[] {
  const { robots, sizes, noRoom } = search;
  const focus = sizeInFocus(search);
  const doubtful = sizes.filter(
    (size) => size.robots < (robots ?? Infinity) && verdictInWords(design, size) === "not sure",
  );
  const unsure = doubtful.find(({ p95 }) => (p95 ?? Infinity) <= design.target) ?? doubtful.at(-1);
  const { start = 0, end = 0 } = (robots !== null && focus.charge) || {};
  return [
    robots === null ? whyNone(search, unsure !== undefined) : answerOf(design, focus),
    search.limit && limitInWords(modelOf(design.scenario.plant), search.limit),
    focus.stall && `A run came to a standstill, with its oldest order waiting for ${focus.stall}.`,
    noRoom,
    unsure &&
      `${counted(unsure.robots, "robot")} may be enough, but ${unsure.runs} runs cannot tell. Try --runs ${3 * unsure.runs}.`,
    start - end > MARKED_DRAIN &&
      `The batteries began at ${Math.round(start)}% and ended at ${Math.round(end)}% on average. If the next shift follows at once, size for a longer duration.`,
  ].filter((sentence) => typeof sentence === "string");
}

function answerOf({ scenario, varied }: SizingDesign, { robots, p95, p95Interval }: SizeResult): string {
  const others = scenario.plant.robots.length - varied.length;
  const which = others > 0 ? ` like ${item(varied, 0).id}, beside the plant's ${counted(others, "other")}` : "";
  const interval = p95Interval ? ` (${range(p95Interval)} s)` : "";
  return `The least fleet is ${counted(robots, "robot")}${which}. It delivers 95% of orders within ${figure(p95)} s${interval}.`;
}

function whyNone({ sizes, stoppedBy }: Search, isUnsure: boolean): string {
  const largest = item(sizes, sizes.length - 1);
  const none = `No fleet of up to ${counted(largest.robots, "robot")} ${isUnsure ? "is sure to meet" : "meets"} the target`;
  if (stoppedBy !== "no-gain") return `${none}. A larger one may${stoppedBy === "max" ? ", so raise --max" : ""}.`;
  const keepingUp = sizes.filter(({ overloaded }) => !overloaded);
  const best = least(keepingUp, ({ p95 }) => p95 ?? Infinity);
  const most = Math.max(...sizes.map(({ deliveredPerHour }) => deliveredPerHour));
  const reach = best
    ? `The best 95th percentile is ${figure(best.p95)} s, with ${counted(best.robots, "robot")}.`
    : `Every size is overloaded, and the best delivers ${figure(most)} orders an hour.`;
  return `${none}, and more robots no longer help. ${reach}`;
}

function nameOf(model: PlantModel, place: Bottleneck): string {
  if (place.kind === "station") return `station ${place.station}`;
  if (place.kind === "charger") return `charger${place.chargers.length > 1 ? "s" : ""} ${listOf(place.chargers)}`;
  if (place.zone !== undefined) return `zone ${place.zone}`;
  const ends = place.nodes.map((node) => nodeInWords(model, node));
  return `the lane between ${ends[0]} and ${ends.at(-1)}`;
}

function limitInWords(model: PlantModel, limit: Limit): string {
  if (limit.kind === "robots") {
    const advice = `Size those with --robot ${limit.robots[0]}`;
    return `The limit is ${listOf(limit.robots)}, since no other robot can carry most of the late orders. ${advice}.`;
  }
  if (limit.kind === "travel") {
    const trip = `from ${limit.from} to ${limit.station} takes ${figure(limit.seconds)} s`;
    return `The limit is the length of the trips. With a robot at hand and no waiting, one ${trip}, and at least one order in twenty takes as long. The drive to the pick comes on top.`;
  }
  const facts = [
    limit.kind !== "lane" && `in use ${percent(limit.use)} of the time`,
    limit.waiting >= LEAST_WAIT_LISTED && `robots wait ${figure(limit.waiting)} s there for each order delivered`,
  ];
  return `The limit is ${nameOf(model, limit)}: ${facts.filter(Boolean).join(", and ")}.`;
}

export function sizesTable(design: SizingDesign, { sizes }: Search): Table {
  const hasIntervals = sizes.some(({ p95Interval }) => p95Interval);
  return {
    title: "Time to delivery (s)",
    header: ["Robots", "Mean", "95th percentile", "Its 95% interval", "Busy", "Orders an hour", "Runs", "Target"],
    rows: sizes.map((size) => [
      String(size.robots),
      figure(size.mean),
      figure(size.p95),
      range(size.p95Interval),
      percent(size.utilisation),
      figure(size.deliveredPerHour),
      String(size.runs),
      verdictInWords(design, size),
    ]),
    notes: hasIntervals ? ["A size meets the target if the whole interval is within it."] : [],
  };
}

export function waitsTable({ scenario }: SizingDesign, search: Search): Table {
  const size = sizeInFocus(search);
  const model = modelOf(scenario.plant);
  const places = bottlenecksOf(model, size).filter(({ waiting }) => waiting >= LEAST_WAIT_LISTED);
  return {
    title: `The longest waits with ${counted(size.robots, "robot")}`,
    header: ["Place", "Seconds for each order", "In use"],
    rows: places
      .slice(0, MOST_PLACES_LISTED)
      .map((place) => [nameOf(model, place), figure(place.waiting), place.kind === "lane" ? NONE : percent(place.use)]),
    notes: [],
  };
}

export function chargersTable({ scenario }: SizingDesign, searches: readonly Search[]): Table {
  const model = modelOf(scenario.plant);
  const rowOf = (search: Search) => {
    const { chargers, robots, limit, stoppedBy } = search;
    const cause = limit && (limit.kind === "robots" || limit.kind === "travel" ? limit.kind : nameOf(model, limit));
    const why = cause ?? { target: "", "no-gain": "", parking: "parking places", max: "--max" }[stoppedBy];
    return [String(chargers), String(robots ?? NONE), robots === null ? NONE : figure(sizeInFocus(search).p95), why];
  };
  return {
    title: "The least fleet for each number of chargers",
    header: ["Chargers", "Robots", "95th percentile (s)", "Limit"],
    rows: searches.length > 1 ? searches.toReversed().map(rowOf) : [],
    notes: [],
  };
}
