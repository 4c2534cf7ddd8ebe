import { NO_RECORD, observeStretch, type Stretch } from "../../estimation/battery.ts";
import { type Battery, FULL } from "../../model/battery.ts";
import type { BatteryStatus, OpenSession } from "../../model/battery-status.ts";
import { batteryOf, chargerAt } from "../../model/chargers.ts";
import type { Drive } from "../../model/drive.ts";
import { isIdle, presentSpot } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import type { DriveEnd } from "../messages.ts";
import type { Robot } from "../state.ts";

/** A larger step is a new battery, or one that knows only good from bad. */
const LARGEST_TRUE_STEP = 30;

export interface Reading {
  readonly charge: number;
  readonly isCharging: boolean;
}

/** Takes in what a robot says of its battery. While it drives, that teaches something only at the next node. */
export function readBattery(draft: Draft, id: string, reading: Reading): void {
  const { model, now } = draft;
  const [robot, stated] = [draft.robot(id), batteryOf(model, id)];
  if (!stated) return;
  const { battery: before, drive, mission, watch } = robot;
  const charge = Math.min(FULL, Math.max(0, reading.charge));
  const session = sessionAfter(draft, robot, { ...reading, charge });
  const ceiling = before?.ceiling && charge <= before.ceiling.level ? before.ceiling : undefined;
  const mark = watch.isBatteryRead ? before?.mark : undefined;
  let battery: BatteryStatus = { charge, at: now, session, ceiling, mark, record: before?.record ?? NO_RECORD };
  if (before?.session) battery = learned(stated, battery, "charging", 0);
  else if (!drive || session) battery = learned(stated, battery, drive ? undefined : "standing", 0);

  const hasTurned = !before || (session === undefined) !== (before.session === undefined);
  const isNewPoint = Math.floor(charge) !== Math.floor(before?.charge ?? 0);
  draft.hasNewCharge ||= isNewPoint && mission?.load !== "loaded";
  const isNews = hasTurned || (isNewPoint && couldTakeMore(draft, robot));
  const update = { battery, watch: watch.isBatteryRead ? watch : { ...watch, isBatteryRead: true } };
  draft.updateRobot(id, update, isNews ? "news" : isNewPoint ? "shown" : "passing");
}

/** Learns from the metres between two reports of a drive. The charge at the second must have been read. */
export function countMetres(draft: Draft, id: string, before: Drive, after: Drive, end: DriveEnd | undefined): void {
  const robot = draft.robot(id);
  const stated = robot.battery && batteryOf(draft.model, id);
  const [first, last] = [Math.max(0, before.reached), Math.max(0, after.reached)];
  if (!stated || !robot.battery || robot.battery.session || (last === first && !end)) return;
  const { nodes, edges, offset } = after.route;
  // A route's metres count speed limits in, so each edge is scaled back to its true length.
  const driven = (index: number, upTo: number) => {
    const whole = item(edges, index);
    const share = whole > 0 ? Math.max(0, upTo - (index === 0 ? offset : 0)) / whole : 0;
    return share * (draft.model.plainWays.edge(item(nodes, index), item(nodes, index + 1)) ?? whole);
  };
  let metres = 0;
  for (let index = first; index < last; index++) metres += driven(index, item(edges, index));
  if (end?.spot?.metres !== undefined && end.spot.node === nodes[last] && last < edges.length)
    metres += driven(last, end.spot.metres);
  draft.updateRobot(id, { battery: learned(stated, robot.battery, "driving", metres) }, "passing");
  draft.hasNews ||= couldTakeMore(draft, robot);
}

/** With another charge, or from another place, its battery may cover an order that it did not before. */
function couldTakeMore({ state }: Draft, robot: Robot): boolean {
  return isIdle(robot) && state.queue.size > 0;
}

/** Learns from the change since the mark, and moves that up. Without an activity, the change says nothing. */
function learned(stated: Battery, battery: BatteryStatus, activity: Stretch["activity"] | undefined, metres: number) {
  const { charge, at, mark, ceiling, record } = battery;
  const moved = { ...battery, mark: { charge, at } };
  if (!mark || !activity || Math.abs(charge - mark.charge) > LARGEST_TRUE_STEP + (metres * FULL) / stated.range)
    return moved;
  const isCharging = activity === "charging";
  if (isCharging ? charge >= (ceiling?.level ?? FULL) : charge === 0) return moved;
  const points = isCharging ? charge - mark.charge : mark.charge - charge;
  return { ...moved, record: observeStretch(stated, record, { activity, seconds: at - mark.at, metres, points }) };
}

function sessionAfter({ model, changes, now }: Draft, robot: Robot, reading: Reading): OpenSession | undefined {
  const [{ id, battery, charging }, { charge, isCharging }] = [robot, reading];
  const open = battery?.session;
  if (isCharging && open) return charge > battery.charge ? { ...open, roseAt: now } : open;
  if (isCharging) {
    const told = charging?.phase === "starting" ? charging.charger : undefined;
    return { charger: told ?? chargerAt(model, presentSpot(model, robot, now)), start: now, from: charge, roseAt: now };
  }
  if (open?.charger !== undefined) {
    const { charger, start, from } = open;
    changes.push({ type: "charge", charge: { robot: id, charger, start, end: now, from, to: charge } });
  }
  return undefined;
}
