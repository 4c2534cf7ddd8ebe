import { NO_RECORD, observeStretch } from "../../estimation/battery.ts";
import { type Battery, FULL } from "../../model/battery.ts";
import type { BatteryRecord, BatteryStatus, OpenSession } from "../../model/battery-status.ts";
import { batteryOf, chargerAt } from "../../model/chargers.ts";
import type { Drive } from "../../model/drive.ts";
import { isIdle, presentSpot } from "../../model/robot.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";

/** A larger step is a new battery, or one that knows only good from bad. */
const LARGEST_TRUE_STEP = 30;

export interface Reading {
  readonly charge: number;
  readonly isCharging: boolean;
}

/** Counts the metres between two reports of a drive. `haltedAt` is where it was given up. */
export function countMetres(draft: Draft, id: string, before: Drive, after: Drive, haltedAt: Spot | undefined): void {
  const { battery } = draft.robot(id);
  if (!battery) return;
  const { nodes, edges, offset } = after.route;
  const [first, last] = [Math.max(0, before.reached), Math.max(0, after.reached)];
  // A route's metres count speed limits in, so each edge is scaled back to its true length.
  const driven = (index: number, upTo: number) => {
    const whole = item(edges, index);
    const share = whole > 0 ? Math.max(0, upTo - (index === 0 ? offset : 0)) / whole : 0;
    return share * (draft.model.plainWays.edge(item(nodes, index), item(nodes, index + 1)) ?? whole);
  };
  let metres = battery.metresSince ?? 0;
  for (let index = first; index < last; index++) metres += driven(index, item(edges, index));
  if (haltedAt?.metres !== undefined && haltedAt.node === nodes[last] && last < edges.length)
    metres += driven(last, haltedAt.metres);
  draft.updateRobot(id, { battery: { ...battery, metresSince: metres } }, "passing");
  // From where it is now, its charge may cover an order that it did not before.
  draft.hasNews ||= last > first && isIdle(draft.robot(id)) && draft.state.queue.size > 0;
}

/** Takes in what a robot says of its battery, and learns from the change since it last did. */
export function readBattery(draft: Draft, id: string, reading: Reading): void {
  const { model, now } = draft;
  const [robot, stated] = [draft.robot(id), batteryOf(model, id)];
  if (!stated) return;
  const { battery: before, drive, mission, watch } = robot;
  const charge = Math.min(FULL, Math.max(0, reading.charge));
  const session = sessionAfter(draft, robot, { ...reading, charge });
  const battery: BatteryStatus = {
    charge,
    at: now,
    session,
    metresSince: drive ? 0 : undefined,
    ceiling: charge > (before?.ceiling ?? FULL) ? undefined : before?.ceiling,
    record: before && watch.isBatteryRead ? recordAfter(stated, before, charge, now) : (before?.record ?? NO_RECORD),
  };
  const hasTurned = !before || (session === undefined) !== (before.session === undefined);
  const isNewPoint = Math.floor(charge) !== Math.floor(before?.charge ?? 0);
  draft.hasNewCharge ||= isNewPoint && mission?.load !== "loaded";
  const weight =
    hasTurned || (isNewPoint && isIdle(robot) && draft.state.queue.size > 0)
      ? "news"
      : isNewPoint
        ? "shown"
        : "passing";
  draft.updateRobot(id, { battery, watch: watch.isBatteryRead ? watch : { ...watch, isBatteryRead: true } }, weight);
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

function recordAfter(stated: Battery, before: BatteryStatus, charge: number, now: number): BatteryRecord {
  const { record, session, metresSince, ceiling = FULL } = before;
  const [seconds, gain] = [now - before.at, charge - before.charge];
  if (Math.abs(gain) > LARGEST_TRUE_STEP || (charge === 0 && !session)) return record;
  if (session)
    return charge < ceiling
      ? observeStretch(stated, record, { activity: "charging", seconds, metres: 0, points: gain })
      : record;
  const activity = metresSince === undefined ? "standing" : "driving";
  return observeStretch(stated, record, { activity, seconds, metres: metresSince ?? 0, points: -gain });
}
