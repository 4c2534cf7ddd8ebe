import { z } from "zod";
import { batteryTroubleOf } from "../../alarms/batteries.ts";
import { ledOf } from "../../dispatch/call-boxes.ts";
import type { Dispatcher } from "../../dispatch/dispatcher.ts";
import { type Change, ORDER_STATUSES, type OrderRecord } from "../../dispatch/messages.ts";
import { expectedDeliveries, ORDERS_FORECAST } from "../../dispatch/outlook.ts";
import {
  type CallBoxStatus,
  type DispatchState,
  orderInHand,
  type Robot,
  robotWithOrder,
} from "../../dispatch/state.ts";
import { waitOf } from "../../dispatch/traffic/waits.ts";
import { waitingFor } from "../../dispatch/waiting.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import { loadingPlacesOf, unloadingPlacesOf } from "../../model/layout/places.ts";
import { isLate } from "../../model/order.ts";
import { STATION_COLOURS, stationColours } from "../../model/plant.ts";
import { ROBOT_STATES, robotState, whyUnusable } from "../../model/robot.ts";
import { isCancelling } from "../../model/trip.ts";
import type { Calendar } from "../../storage/calendar.ts";
import { batteryView, viewOfBattery } from "./charging.ts";
import { viewOfFactor } from "./estimates.ts";
import { robotsBehindTime } from "./schedule.ts";

const time = (meaning: string) => z.number().describe(`${meaning}, in seconds on the plant's clock`);

export const orderView = z.object({
  id: z.string(),
  station: z.string(),
  from: z.string(),
  priority: z.number(),
  status: z.enum(ORDER_STATUSES),
  at: time("When it was placed"),
  placedAt: z.string().describe("The same moment as an ISO date"),
  robot: z.string().optional(),
  eta: time("The expected delivery").optional(),
  etaIsGuess: z
    .boolean()
    .optional()
    .describe("With `eta`: true unless a robot is on its way with the order and keeps to its time"),
  waitingFor: z.string().optional().describe("Present whenever the order waits"),
  alarm: z.string().optional().describe("The alarm that holds it up or is about it. Not in events."),
  repeatedAs: z
    .string()
    .optional()
    .describe("For a failed order, the one that has its ID and `-again`. Not in events."),
  cancelling: z.string().optional().describe("What is being done to cancel it"),
  closedAt: time("When it was delivered, cancelled or given up").optional(),
  reason: z.string().optional().describe("Why it failed, or ended with the order that it was to follow"),
  load: z.string().optional(),
  onlyRobot: z.string().optional(),
  notBefore: time("The earliest start of loading").optional(),
  due: time("When it should be delivered at the latest").optional(),
  notBeforeDate: z.string().optional().describe("`notBefore` as an ISO date, if it was given as one"),
  dueDate: z.string().optional().describe("The same for `due`"),
  after: z.string().optional().describe("The order that must be delivered first"),
  late: z.boolean().optional().describe("With `due`: it was delivered after that time, or is still open after it"),
});

export const tripView = z.object({
  order: z.string(),
  robot: z.string(),
  from: z.string(),
  station: z.string(),
  at: time("When the order was placed"),
  loadStart: z.number(),
  loaded: z.number().optional(),
  arrived: z.number().optional(),
  unloadStart: time("When it had its turn at the station").optional(),
  delivered: z.number(),
  returned: z.number().describe("When the robot was home; with no drive home, the same as `delivered`"),
  disturbed: z.boolean().optional().describe("A restart or a reported fault spoilt its times as a measure of speed"),
  sent: time("When the robot was sent for the load").optional(),
  nominalOut: z.number().optional().describe("The seconds that the plant file then allowed for the way out"),
  nominalBack: z.number().optional().describe("The same for the way back"),
  approach: z.number().optional().describe("With no drive home, the seconds that it drove empty to the pick"),
  nominalApproach: z.number().optional().describe("What the plant file then allowed for that"),
  due: time("When its order was due").optional(),
});

export const robotView = z.object({
  id: z.string(),
  state: z.enum(ROBOT_STATES).describe("With no drive home, `returning` is on its way to park, and `docked` is idle"),
  inService: z.boolean(),
  paused: z.boolean().optional().describe("Whether an operator has paused it. Absent where robots cannot be paused"),
  fault: z.string().optional(),
  unavailable: z.string().optional().describe("Why it takes no new order"),
  waitingFor: z
    .string()
    .optional()
    .describe('Under traffic control, while it stands: "R3 waits at n12 for R1, about 8 s"'),
  position: z.object({ x: z.number(), y: z.number() }).optional().describe("Where the robot says that it is"),
  ...batteryView.shape,
  warnings: z.array(z.string()).optional().describe("What the robot warns of, in its own words"),
  order: z.string().optional().describe("The order that it is fetching or carrying"),
  nextOrder: z.string().optional(),
  tripsMade: z.number(),
});

export const callBoxView = z.object({
  id: z.string(),
  colour: z.enum([...STATION_COLOURS, "white", "black"]),
  flashing: z.boolean(),
  locked: z.boolean(),
  offline: z.boolean().optional().describe("Present for a physical box"),
  selected: z.string().optional().describe("The station that button 2 orders for"),
  order: z.string().optional(),
});

export const plantView = z.object({
  typicalTrip: z.number().describe("The mean nominal seconds for which an order occupies a robot"),
  returnHome: z.boolean().describe("False where a robot goes from a drop straight to its next pick"),
  traffic: z.boolean().describe("Whether the robots are kept apart on the lanes"),
  loadingStations: z.array(z.object({ id: z.string(), loadTime: z.number() })).describe("Every place that loads"),
  stations: z
    .array(z.object({ id: z.string(), unloadTime: z.number(), colour: z.enum(STATION_COLOURS).optional() }))
    .describe("Every place that unloads"),
  robots: z.array(
    z.object({
      id: z.string(),
      speed: z.number(),
      home: z.string(),
      type: z.string().optional(),
      carries: z.array(z.string()).optional(),
      battery: z
        .object({ range: z.number(), chargeTime: z.number(), standby: z.number().optional() })
        .optional()
        .describe("As the plant file states it"),
    }),
  ),
  chargers: z.array(z.object({ id: z.string(), node: z.string().describe("Without a layout, a station") })),
  reserve: z.number().optional().describe("The percent that robots are to keep; absent in a plant without batteries"),
});

export type OrderView = z.output<typeof orderView>;
export type TripView = z.output<typeof tripView>;
export type RobotView = z.output<typeof robotView>;
export type CallBoxView = z.output<typeof callBoxView>;
export type PlantView = z.output<typeof plantView>;

type AlarmOf = (order: string) => string | undefined;

/** One moment of the dispatcher, in the shapes that the API promises. */
export class Views {
  readonly #dispatcher: Dispatcher;
  readonly #state: DispatchState;
  readonly #calendar: Calendar;
  readonly #alarmOf: AlarmOf | undefined;
  #deliveries: Map<string, number> | undefined;
  #behindTime: ReadonlySet<string> | undefined;

  constructor(dispatcher: Dispatcher, state: DispatchState, calendar: Calendar, alarmOf?: AlarmOf) {
    this.#alarmOf = alarmOf;
    this.#dispatcher = dispatcher;
    this.#state = state;
    this.#calendar = calendar;
  }

  /** With the forecast, and with what it waits for. */
  order(record: OrderRecord): OrderView {
    const view = this.#recordedOrder(record);
    if (record.status === "failed") return { ...view, alarm: this.#alarmOf?.(record.id) };
    if (record.closedAt !== undefined) return view;
    const eta = view.cancelling === undefined ? this.#expectedDelivery(record.id) : undefined;
    return {
      ...view,
      eta,
      etaIsGuess: eta === undefined ? undefined : !this.#isOnSchedule(record.id),
      waitingFor: waitingFor(this.#dispatcher, this.#state, record.id),
      alarm: this.#alarmOf?.(record.id),
    };
  }

  #isOnSchedule(order: string): boolean {
    const robot = this.#state.robots.find((each) => orderInHand(each)?.id === order);
    if (!robot || robot.fault !== undefined || robot.hindrances.length > 0 || robot.watch.isStuck) return false;
    this.#behindTime ??= robotsBehindTime(this.#dispatcher.model, this.#state);
    return !this.#behindTime.has(robot.id);
  }

  robot(robot: Robot): RobotView {
    const wait = waitOf(this.#dispatcher, this.#state, robot);
    const moment = { model: this.#dispatcher.model, state: this.#state, now: this.#state.now };
    const batteryTrouble = batteryTroubleOf(moment, robot);
    return { ...this.#recordedRobot(robot), waitingFor: wait && `${robot.id} ${wait}`, batteryTrouble };
  }

  #recordedRobot(robot: Robot): RobotView {
    const { id, inService, fault, booked, tripsMade } = robot;
    const state = robotState(this.#dispatcher.model, robot);
    return {
      id,
      state,
      inService,
      paused: robot.pausedAt !== undefined || (this.#dispatcher.fleet.kind === "whole-trips" ? undefined : false),
      fault,
      unavailable: whyUnusable(robot),
      order: orderInHand(robot)?.id,
      nextOrder: booked?.id,
      tripsMade,
      ...viewOfBattery(this.#dispatcher, robot),
    };
  }

  callBox(box: CallBoxStatus): CallBoxView {
    const { model } = this.#dispatcher;
    const { id, selected, order, online } = box;
    const offline = model.plant.callBoxes[model.callBoxes.indexOf(id)]?.kisme && !online;
    return { id, selected, order, ...ledOf(model, box), locked: order !== undefined, offline };
  }

  plant(): PlantView {
    const { plant, loadingStations, returnsHome, charging } = this.#dispatcher.model;
    const colours = stationColours(plant);
    return {
      typicalTrip: typicalTripOf(this.#dispatcher.model),
      returnHome: returnsHome,
      traffic: plant.traffic !== undefined,
      loadingStations: loadingPlacesOf(plant),
      stations: unloadingPlacesOf(plant).map((station, index) => ({ ...station, colour: colours[index] })),
      robots: plant.robots.map((robot) => ({ ...robot, home: robot.home ?? loadingStations.idAt(0) })),
      chargers: [...(plant.chargers ?? [])],
      reserve: charging?.reserve,
    };
  }

  /** The server-sent events for changes. */
  events(changes: readonly Change[]): { readonly type: string; readonly data: object }[] {
    return changes
      .filter((change) => change.type !== "itinerary")
      .filter((change) => change.type !== "robot" || !change.isUnseen)
      .map((change) => ({
        type: change.type === "delay-forgotten" ? "delay" : change.type,
        data: this.#dataOf(change),
      }));
  }

  #dataOf(change: Exclude<Change, { type: "itinerary" }>): object {
    switch (change.type) {
      case "order":
        return this.#recordedOrder(change.order);
      case "robot":
        // It may be as the robot was in the midst of a transition, which its itinerary no longer fits.
        return this.#recordedRobot(change.robot);
      case "call-box":
        return this.callBox(change.box);
      case "trip":
      case "aborted-trip":
        return change.trip;
      case "charge":
        return change.charge;
      case "factor":
        return { of: change.of, ...viewOfFactor(this.#dispatcher.model, change.id, change.factor) };
      case "closure":
        return { id: change.closure.id, between: change.closure.between, closed: change.isClosed };
      case "lane":
        return { between: change.between, factor: change.record?.factor ?? 1 };
      case "delay-forgotten":
        return { robot: change.robot, station: change.station, seconds: 0 };
      case "delay":
        return { robot: change.robot, station: change.station, seconds: change.seconds };
    }
  }

  #expectedDelivery(id: string): number | undefined {
    if (!this.#deliveries && this.#state.queue.isBehind(id, ORDERS_FORECAST)) return undefined;
    this.#deliveries ??= expectedDeliveries(this.#dispatcher, this.#state);
    return this.#deliveries.get(id);
  }

  #recordedOrder(record: OrderRecord): OrderView {
    const { id, station, from, priority, status, at, robot, closedAt, reason, load, onlyRobot, notBefore, due, after } =
      record;
    const placedAt = this.#calendar.dateOf(at).toISOString();
    const cancelling = closedAt === undefined ? this.#cancelling(id) : undefined;
    const hasEndedUndelivered = closedAt !== undefined && status !== "delivered";
    const late = due === undefined || hasEndedUndelivered ? undefined : isLate(record, closedAt ?? this.#state.now);
    const [notBeforeDate, dueDate] = [record.dates?.notBefore, record.dates?.due].map((date) =>
      date === undefined ? undefined : new Date(date).toISOString(),
    );
    const terms = { load, onlyRobot, notBefore, due, notBeforeDate, dueDate, after, late };
    return { id, station, from, priority, status, at, placedAt, robot, cancelling, closedAt, reason, ...terms };
  }

  #cancelling(id: string): string | undefined {
    const robot = robotWithOrder(this.#state.robots, id);
    if (!robot?.trip || !isCancelling(robot.trip) || robot.booked?.id === id) return undefined;
    const { stage, order } = robot.trip;
    if (stage === "arrived") return undefined;
    return stage === "loaded" ? `${robot.id} is taking the load back to ${order.from}` : `${robot.id} is turning back`;
  }
}
