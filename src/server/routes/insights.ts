import { z } from "zod";
import { outlookOf } from "../../dispatch/outlook.ts";
import { orderInHand, queuedCount } from "../../dispatch/state.ts";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import { LESSONS_KEPT } from "../../storage/insights.ts";
import { quote } from "../../support/wording.ts";
import { ALTERNATIVES_KEPT } from "../explaining.ts";
import { watchMeasuredPairs } from "../measured-pairs.ts";
import { MOST_TRIPS_SUMMED, statisticsOf, statisticsView } from "../statistics.ts";
import { chargeView, openChargeView, viewsOfOpenCharges } from "../views/charging.ts";
import { progressView, viewsOfProgress } from "../views/progress.ts";
import { abortedTripView, plannedTripView, runningTripView, viewsOfRunningTrips } from "../views/schedule.ts";
import { orderView } from "../views/views.ts";
import { idInPath, inQuery, pageQuery, type Routes, wholeNumber } from "./routes.ts";

const scheduleView = z.object({
  now: z.number(),
  open: z.number().describe("How many orders are open"),
  orders: z
    .array(orderView)
    .describe(
      "Those that have a robot, then `limit` more: the queue in turn, and last those that wait for a time or an order",
    ),
  running: z.array(runningTripView),
  progress: z
    .array(progressView)
    .describe("Where each robot is that is not parked; under traffic control, each that is on the lanes"),
  charging: z.array(openChargeView).describe("The robots that are charging now"),
  cleared: z.array(z.string()).describe("The robots that an operator has cleared off the lanes"),
  planned: z.array(plannedTripView).describe("Trips that have not begun. The policy may yet decide otherwise."),
});

const choiceView = z.object({
  at: z.number().describe("When the order was given out"),
  policy: z.string(),
  candidates: z.number().describe("How many robots could have taken it"),
  alternatives: z
    .array(
      z.object({
        robot: z.string(),
        chosen: z.boolean(),
        freeAt: z.number().describe("When it could have set off"),
        delivered: z.number().describe("The delivery predicted with it, on the learned times"),
        factor: z.number().describe("How many times the nominal time its legs were expected to take"),
      }),
    )
    .describe(`The chosen robot and the best others, ${ALTERNATIVES_KEPT} at most; the earliest delivery first`),
});

const lessonView = z.object({
  at: z.number().describe("When the trip ended"),
  robot: z.string(),
  station: z.string(),
  delayBefore: z.number().describe("This cell of the delay matrix F before the trip"),
  delay: z.number().describe("The same after it"),
  robotFactor: z.number(),
  routeFactor: z.number(),
});

const estimatesHistoryView = z.object({
  changes: z.array(lessonView),
  measured: z
    .array(
      z.object({
        robot: z.string(),
        station: z.string(),
        since: z.number().describe("When its first measured trip ended; 0 if that is no longer kept"),
      }),
    )
    .describe("Each robot that has been timed on a route. The delay of any other pair is unknown, not 0."),
});

export type EstimatesHistoryView = z.output<typeof estimatesHistoryView>;
export type ScheduleView = z.output<typeof scheduleView>;
export type ChoiceView = z.output<typeof choiceView>;
export type LessonView = z.output<typeof lessonView>;

const upTo = (most: number, standard: number) =>
  inQuery(wholeNumber.pipe(z.int().min(1).max(most)).default(standard)).describe(`${standard} by default`);

const periodQuery = z.strictObject({ seconds: upTo(1e12, 3600) });
const MOST_ABORTED_TRIPS = 1000;
const MOST_CHARGES = 1000;

export const insightRoutes: Routes = async (app, { live }) => {
  const { history, insights } = live.store;
  const measuredPairs = await watchMeasuredPairs(live);

  app.get(
    "/schedule",
    {
      schema: {
        summary: "The open orders, and the trips under way and planned",
        querystring: pageQuery.pick({ limit: true }),
        response: { 200: scheduleView, ...PROBLEMS },
      },
    },
    async ({ query: { limit } }) => {
      const { state, views, dispatcher, model } = live;
      const given = state.robots.flatMap((robot) => [orderInHand(robot) ?? [], robot.booked ?? []].flat());
      const queued = state.queue.first(limit);
      const deferred = state.deferred
        .all()
        .sort((one, other) => one.number - other.number)
        .slice(0, limit - queued.length);
      const open = [...given.sort((first, second) => first.number - second.number), ...queued, ...deferred];
      const stored = await history.ordersAsPlaced(open.map(({ id }) => id));
      const records = open.map(({ id }) => stored.get(id)?.order);
      return {
        now: state.now,
        open: given.length + queuedCount(state),
        orders: records.flatMap((record) => (record ? views.order(record) : [])),
        running: viewsOfRunningTrips(model, state),
        progress: viewsOfProgress(dispatcher, state),
        charging: viewsOfOpenCharges(model, state),
        cleared: state.robots.filter(({ cleared }) => cleared).map(({ id }) => id),
        planned: outlookOf(dispatcher, state, limit).planned.map(({ order, robot, start, ...times }) => ({
          order: order.id,
          from: order.from,
          station: order.station,
          robot: model.robots.idAt(robot),
          sent: start,
          ...times,
        })),
      };
    },
  );

  app.get(
    "/schedule/aborted",
    {
      schema: {
        summary: "Trips that delivered nothing, since they were cancelled, withdrawn or failed; newest first",
        description: `Those that ended in the last \`seconds\` on the plant's clock, ${MOST_ABORTED_TRIPS} at most.`,
        querystring: periodQuery,
        response: { 200: z.object({ trips: z.array(abortedTripView) }), ...PROBLEMS },
      },
    },
    async ({ query }) => ({
      trips: await history.abortedTripsReturnedAfter(live.state.now - query.seconds, MOST_ABORTED_TRIPS),
    }),
  );

  app.get(
    "/schedule/charges",
    {
      schema: {
        summary: "The latest times that robots have spent charging; newest first",
        description: `Those that ended in the last \`seconds\` on the plant's clock, ${MOST_CHARGES} at most.`,
        querystring: periodQuery,
        response: { 200: z.object({ charges: z.array(chargeView) }), ...PROBLEMS },
      },
    },
    async ({ query }) => ({ charges: await history.chargesEndedAfter(live.state.now - query.seconds, MOST_CHARGES) }),
  );

  app.get(
    "/orders/:id/choice",
    {
      schema: {
        summary: "Why this robot: the delivery that was predicted with each alternative",
        description: "`choice` is null before the order has had a robot, and once 100,000 later orders have.",
        params: idInPath,
        response: { 200: z.object({ choice: choiceView.nullable() }), ...PROBLEMS },
      },
    },
    async ({ params: { id } }) => {
      const order = await history.order(id);
      if (!order) throw new Problem(404, `There is no order ${quote(id)}.`);
      const choice = await insights.choiceFor(order.number);
      if (!choice) return { choice: null };
      const alternatives = choice.alternatives
        .map(([robot, freeIn, deliveredIn, factor], index) => ({
          robot,
          chosen: index === 0,
          freeAt: choice.at + freeIn,
          delivered: choice.at + deliveredIn,
          factor,
        }))
        .sort((first, second) => first.delivered - second.delivered);
      return { choice: { ...choice, alternatives } };
    },
  );

  app.get(
    "/statistics",
    {
      schema: {
        summary: "Delivery time, throughput and utilisation",
        description: `Of the last \`seconds\` on the plant's clock, but of no more than ${MOST_TRIPS_SUMMED} trips.`,
        querystring: periodQuery,
        response: { 200: statisticsView, ...PROBLEMS },
      },
    },
    ({ query }) => statisticsOf(history, live.state, query.seconds),
  );

  app.get(
    "/estimates/history",
    {
      schema: {
        summary: "How the latest trips changed the estimates, oldest first",
        querystring: z.strictObject({ limit: upTo(LESSONS_KEPT, 500) }),
        response: { 200: estimatesHistoryView, ...PROBLEMS },
      },
    },
    async ({ query }) => ({ changes: await insights.latestLessons(query.limit), measured: measuredPairs() }),
  );
};
