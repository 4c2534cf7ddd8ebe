import { z } from "zod";
import { csvLines } from "../../adapters/files/tables/csv-writer.ts";
import { PROBLEMS } from "../../serving/problem.ts";
import { BEFORE_THE_START } from "../../storage/calendar.ts";
import { InputError } from "../../support/input-error.ts";
import { quote } from "../../support/wording.ts";
import { OrderMeter } from "../shift/order-meter.ts";
import { LONGEST_LOOK_BACK, RecentWaits, waitingView } from "../shift/recent-waits.ts";
import { MOST_ALARMS_LISTED, type ShiftView, shiftView, summaryOf } from "../shift/summary.ts";
import { localDates, tableOf } from "../shift/summary-table.ts";
import { inQuery, type Routes, wholeNumber } from "./routes.ts";

const SHIFT_MS = 8 * 3_600_000;
const SECONDS = /^\d{1,10}(\.\d+)?$/;
const isoDate = z.iso.datetime({ offset: true, local: true });
/** Without it, Excel takes the file for one in the computer's own encoding. */
const BYTE_ORDER_MARK = "\uFEFF";

const moment = z
  .string()
  // A plus that was not escaped arrives as a space.
  .overwrite((text) => text.replace(/ (?=\d\d:\d\d$)/, "+"))
  .refine(
    (text) => SECONDS.test(text) || (isoDate.safeParse(text).success && Date.parse(text) >= 0),
    "must be a date and time such as 2026-03-01T14:00:00+01:00, or seconds on the plant's clock",
  )
  .optional();

const periodQuery = z.strictObject({
  from: inQuery(moment).describe(
    "An ISO date and time, or seconds on the plant's clock; 8 hours before `until` by default",
  ),
  until: inQuery(moment).describe("The same; now by default. A date without an offset is in the server's local time"),
});

export const shiftRoutes: Routes = async (app, { live }) => {
  const { calendar } = live;
  const meter = new OrderMeter(live);
  const waits = new RecentWaits(live.activities);
  app.addHook("onClose", () => meter.stop());

  const atTime = (time: number) => ({ time, unixMs: calendar.dateOf(time).getTime() });
  const atDate = (unixMs: number) => ({ time: calendar.timeAt(unixMs), unixMs });
  const momentOf = (text: string) => (SECONDS.test(text) ? atTime(Number(text)) : atDate(Date.parse(text)));
  const summarise = async (query: z.output<typeof periodQuery>): Promise<ShiftView> => {
    const now = atTime(live.clock.now);
    const end = query.until === undefined ? now : momentOf(query.until);
    const until = end.time < now.time ? end : now;
    const from = query.from === undefined ? atDate(Math.max(0, until.unixMs - SHIFT_MS)) : momentOf(query.from);
    if (from.time > now.time) throw new InputError("lies in the future", ["from"]);
    if (from.time > until.time || from.unixMs > until.unixMs) throw new InputError("is earlier than `from`", ["until"]);
    const span = { after: from.time > 0 ? from.time : BEFORE_THE_START, until: until.time };
    const dates = { from: new Date(from.unixMs).toISOString(), until: new Date(until.unixMs).toISOString() };
    return { ...dates, ...(await summaryOf(live, meter, span)) };
  };

  app.get(
    "/shift",
    {
      schema: {
        summary: "A summary of any period: orders, where the robots' time went, and alarms",
        querystring: periodQuery,
        response: { 200: shiftView, ...PROBLEMS },
      },
    },
    async ({ query }) => {
      const summary = await summarise(query);
      return { ...summary, alarms: summary.alarms.slice(0, MOST_ALARMS_LISTED) };
    },
  );

  app.get(
    "/shift.csv",
    {
      schema: {
        summary: "The same summary, as CSV",
        querystring: periodQuery.extend({
          timeZone: inQuery(z.string().optional()).describe(
            "Of the table's dates, as in Europe/Warsaw; the server's by default",
          ),
        }),
      },
    },
    async ({ query }, reply) => {
      const dates = datesIn(query.timeZone);
      const summary = await summarise(query);
      const start = dates.format(new Date(summary.from)).slice(0, 16).replace(/\D/g, "-");
      reply.type("text/csv; charset=utf-8").header("content-disposition", `attachment; filename="shift-${start}.csv"`);
      return BYTE_ORDER_MARK + csvLines(tableOf(summary, dates));
    },
  );

  app.get(
    "/waiting",
    {
      schema: {
        summary: "How long robots have lately waited for each lane and station",
        querystring: z.strictObject({
          seconds: inQuery(wholeNumber.pipe(z.int().min(1).max(LONGEST_LOOK_BACK)).default(LONGEST_LOOK_BACK)).describe(
            `How far to look back; at most and by default ${LONGEST_LOOK_BACK}`,
          ),
        }),
        response: { 200: waitingView, ...PROBLEMS },
      },
    },
    ({ query }) => waits.during(query.seconds, live.clock.now),
  );
};

function datesIn(timeZone: string | undefined): Intl.DateTimeFormat {
  try {
    return localDates(timeZone);
  } catch {
    throw new InputError(`${quote(timeZone ?? "")} is no time zone; give a name such as Europe/Warsaw`, ["timeZone"]);
  }
}
