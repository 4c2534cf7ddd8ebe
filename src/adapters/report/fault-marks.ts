import type { ScaleLinear } from "d3-scale";
import type { Fault } from "../../simulation/fault.ts";
import type { FaultSpell } from "../../study/trace.ts";
import { INK } from "./colours.ts";
import { type Box, type Key, line, lineKey } from "./drawing.ts";
import { BOLD, CENTRED, shortened, text, widthOf } from "./lettering.ts";
import type { Content } from "./markup.ts";

const BEGINS = { stroke: INK, "stroke-width": 1.2, "stroke-dasharray": "6 3" };
const ENDS = { stroke: INK, "stroke-width": 1.2, "stroke-dasharray": "1.5 2.5" };
const MOST_KEYS = 12;
const NAME_ROOM = 200;

/** The groups of a legend that explain `faultMarks`. */
export function faultKeys(spells: readonly FaultSpell[]): Key[][] {
  if (spells.length === 0) return [];
  const distinct = [...new Map(spells.map((spell) => [spell.position, spell])).values()];
  const named = distinct.slice(0, MOST_KEYS).map(({ fault, position }) => ({
    label: describe(fault),
    sample: (x: number, y: number) => text(x + 11, y, tagOf(position), { ...BOLD, ...CENTRED }),
  }));
  const rest = { label: `and ${distinct.length - MOST_KEYS} more, numbered as in the scenario`, sample: () => "" };
  const lines = [
    lineKey("Fault begins", BEGINS),
    ...(spells.some(({ until }) => until < Infinity) ? [lineKey("Fault ends", ENDS)] : []),
  ];
  return [[...lines, ...named, ...(distinct.length > MOST_KEYS ? [rest] : [])]];
}

function tagOf(position: number): string {
  return `F${position + 1}`;
}

function describe(fault: Fault): string {
  if (fault.kind === "obstacle") return `way to ${shortened(fault.station, NAME_ROOM)} × ${fault.factor}`;
  if (fault.kind === "slow-station") return `handling at ${shortened(fault.station, NAME_ROOM)} × ${fault.factor}`;
  if ("between" in fault) {
    const lane = `lane ${shortened(fault.between.join(" – "), NAME_ROOM)}`;
    return fault.kind === "closure" ? `${lane} closed` : `time on ${lane} × ${fault.factor}`;
  }
  const robot = shortened(fault.robot, NAME_ROOM);
  if (fault.kind === "wear") return `speed of ${robot} falls to × ${fault.factor} by ${fault.until} s`;
  if (fault.kind === "weak-battery") return `range of ${robot} × ${fault.factor}`;
  return fault.kind === "stop" ? `${robot} stands still` : `speed of ${robot} × ${fault.factor}`;
}

/** A line wherever a fault begins or ends. With `tagged` they are named, in the 16 above the box. */
export function faultMarks(box: Box, x: ScaleLinear<number, number>, spells: readonly FaultSpell[], tagged = true) {
  const marks = spells
    .flatMap(({ from, until, position }) => [
      { at: x(from), style: BEGINS, tag: tagOf(position) },
      { at: x(until), style: ENDS, tag: tagOf(position) },
    ])
    .filter(({ at }) => at >= box.left && at <= box.right)
    .sort((first, second) => first.at - second.at);
  // Two dashed lines on each other would read as a full one.
  const lines = marks
    .filter(({ at }, index) => at !== marks[index - 1]?.at)
    .map(({ at, style }) => line(at, box.top - (tagged ? 3 : 0), at, box.bottom, style));
  return [lines, tagged && tags(box, marks)];
}

/** Tags that would collide are joined into one. */
function tags(box: Box, marks: readonly { readonly at: number; readonly tag: string }[]): Content {
  const groups: { readonly left: number; readonly tags: Set<string> }[] = [];
  const wording = (names: Set<string>) => (names.size > 3 ? `${names.size} faults` : [...names].join(", "));
  const room = (names: Set<string>) => widthOf(names.size > 3 ? "F00, F00, F00" : wording(names), 11) + 6;
  for (const { at, tag } of marks) {
    const last = groups.at(-1);
    const left = at - widthOf(tag, 11) / 2;
    if (last && left < last.left + room(last.tags)) last.tags.add(tag);
    else groups.push({ left, tags: new Set([tag]) });
  }
  return groups.map(({ left, tags }) => text(left, box.top - 10, wording(tags), { ...BOLD, "font-size": 11 }));
}
