import { sql } from "kysely";
import { MOST_DRIVES_KEPT } from "../model/timed-drive.ts";
import { CHOICES_KEPT, type Choice, type Insights, LESSONS_KEPT, type Lesson } from "../storage/insights.ts";
import type { Commit } from "../storage/store.ts";
import { forRows, inserting, keepingLatest, replacing } from "./rows.ts";
import { type AsWork, db, documentsOf, rowsOf, run, type Work } from "./work.ts";

const FORGET_CHOICES = keepingLatest("choices", "order_number", CHOICES_KEPT);
const FORGET_LESSONS = keepingLatest("lessons", "number", LESSONS_KEPT);
const FORGET_DRIVES = keepingLatest("timed_drives", "id", MOST_DRIVES_KEPT + 1);
const LESSONS = db
  .selectFrom("lessons")
  .select(["at", "robot", "station", "delay_before as delayBefore", "delay"])
  .select(["robot_factor as robotFactor", "route_factor as routeFactor"]);

const saveChoices = replacing("choices", ["order_number"], ["json"]);
const addDrives = inserting("timed_drives");
const addLessons = forRows((lessons: Omit<Lesson, "delayBefore">[]) =>
  db.insertInto("lessons").values(
    lessons.map(({ at, robot, station, delay, robotFactor, routeFactor }) => ({
      at,
      robot,
      station,
      delay_before: sql<number>`coalesce((select seconds from delays where robot = ${robot} and station = ${station}), 0)`,
      delay,
      robot_factor: robotFactor,
      route_factor: routeFactor,
    })),
  ),
);

export const insights: AsWork<Insights> = {
  *choiceFor(orderNumber) {
    const query = db.selectFrom("choices").select("json").where("order_number", "=", orderNumber);
    return (yield* documentsOf<Choice>(query))[0];
  },

  *latestLessons(count) {
    return (yield* rowsOf(LESSONS.orderBy("number", "desc").limit(count))).reverse();
  },
};

/** Must come before the new delays are saved, since a lesson records the old one. */
export function* addInsights({ choices = new Map(), lessons = [], drives = [] }: Commit): Work {
  yield* saveChoices([...choices].map(([order_number, choice]) => ({ order_number, json: JSON.stringify(choice) })));
  if (choices.size > 0) yield* run(FORGET_CHOICES);
  yield* addLessons(lessons);
  if (lessons.length > 0) yield* run(FORGET_LESSONS);
  yield* addDrives(drives.map((drive) => ({ json: JSON.stringify(drive) })));
  if (drives.length > 0) yield* run(FORGET_DRIVES);
}

export function* unlearn(): Work {
  for (const table of ["factors", "delays", "lessons", "slow_lanes", "timed_drives"] as const)
    yield* run(db.deleteFrom(table));
  yield* run(db.updateTable("trips").set({ disturbed: 1 }).where("disturbed", "=", 0));
}
