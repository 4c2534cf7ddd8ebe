import { sql } from "kysely";
import type { Alarm } from "../alarms/alarm.ts";
import { ALARMS_KEPT, type StoredAlarms } from "../storage/alarms.ts";
import type { Commit } from "../storage/store.ts";
import { savingDocuments } from "./documents.ts";
import { deleting, keepingLatest, replacing } from "./rows.ts";
import { db, documentsOf, firstOf, run, type Work } from "./work.ts";

const ALARMS = db.selectFrom("alarms").select("json").orderBy("number");
const HOLDING = ALARMS.where("ended", "is", null);
const NEWEST = db.selectFrom("alarms").select("number").orderBy("number", "desc").limit(1);
const FAILED_ORDERS = db.selectFrom("failed_orders").select("json").orderBy("id");
const NOTICES = db.selectFrom("owed_notices").select("json").orderBy("number");
const FORGET_ALARMS = keepingLatest("alarms", "number", ALARMS_KEPT).where("ended", "is not", null);

const replaceAlarms = replacing("alarms", ["number"], ["ended", "json"]);
const saveFailedOrders = savingDocuments("failed_orders");
const replaceNotices = replacing("owed_notices", ["number"], ["json"]);
const forgetNotices = deleting("owed_notices", "number");

export function* saveAlarms({ alarms: writes }: Commit): Work {
  if (!writes) return;
  const { alarms = [], failedOrders = [], settledOrders = [], notices = [], settledNotices = [] } = writes;
  yield* replaceAlarms(
    alarms.map((each) => ({ number: each.number, since: each.since, ended: each.endedAt, json: JSON.stringify(each) })),
  );
  if (alarms.length > 0) yield* run(FORGET_ALARMS);
  yield* saveFailedOrders([
    ...failedOrders.map((order) => [order.id, order] as const),
    ...settledOrders.map((id) => [id, undefined] as const),
  ]);
  yield* replaceNotices(notices.map((notice) => ({ number: notice.number, json: JSON.stringify(notice) })));
  yield* forgetNotices(settledNotices);
}

export function* loadAlarms(): Work<StoredAlarms> {
  return {
    holding: yield* documentsOf<Alarm>(HOLDING),
    raised: (yield* firstOf(NEWEST))?.number ?? 0,
    failedOrders: yield* documentsOf<StoredAlarms["failedOrders"][number]>(FAILED_ORDERS),
    notices: yield* documentsOf<StoredAlarms["notices"][number]>(NOTICES),
  };
}

export function alarmsDuring(from: number, until: number): Work<Alarm[]> {
  return documentsOf(ALARMS.where("since", "<=", until).where(sql<boolean>`(ended is null or ended >= ${from})`));
}
