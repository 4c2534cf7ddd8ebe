import type { DispatcherPort } from "../../dispatch/ports.ts";
import { taskOf } from "../../model/order.ts";
import { MILESTONES, type Milestone, type RunningTrip } from "../../model/trip.ts";
import { item } from "../../support/item.ts";

/** A milestone that is timed worse than this share of the trip's shorter leg teaches nothing. */
const TOLERATED_SHARE = 0.1;
const TOLERATED_SECONDS = 1;

/** Tells the dispatcher how one trip goes: each thing once, and in the sequence that it needs. */
export class TripProgress {
  /** The plant's seconds, by the plant file. */
  readonly nominal: { readonly beforeDriving: number; readonly out: number; readonly back: number };
  /** The dispatcher wants the load back, and has had no answer yet: for good, or for another robot to carry. */
  recallWanted: "cancel" | "withdraw" | undefined;
  readonly #port: DispatcherPort;
  readonly #of: { readonly robot: string; readonly trip: number };
  #reached: number;
  #wasRecalled = false;
  #disturbed = false;
  #dropped: boolean;
  #ended = false;

  constructor(port: DispatcherPort, robotId: string, trip: RunningTrip) {
    const { number, order, stage } = trip;
    const { nominal, robots } = port.model;
    const robot = robots.indexOf(robotId);
    const { from, station } = taskOf(port.model, order);
    this.nominal = {
      beforeDriving: nominal.approach(robot, from) + item(nominal.loadTime, from),
      out: nominal.out(robot, from, station),
      back: nominal.back(robot, station),
    };
    this.take(trip);
    this.#port = port;
    this.#of = { robot: robotId, trip: number };
    this.#reached = stage === "sent" || stage === "dropped" ? -1 : MILESTONES.indexOf(stage);
    this.#dropped = stage === "dropped";
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** The order is off the robot's hands, one way or another. */
  get settled(): boolean {
    return this.#dropped || this.hasReached("unloaded");
  }

  /** Notes what the dispatcher wants of the trip now. */
  take({ recalled, withdrawn }: RunningTrip): void {
    if (recalled) this.recallWanted = withdrawn ? "withdraw" : "cancel";
    this.#wasRecalled ||= recalled || withdrawn === true;
  }

  hasReached(milestone: Milestone): boolean {
    return this.#reached >= MILESTONES.indexOf(milestone);
  }

  /** It happened within the last `blur` of the plant's seconds, and so did any milestone that no poll caught. */
  reach(milestone: Milestone, blur: number): void {
    if (this.hasReached(milestone)) return;
    const { out, back } = this.nominal;
    if (blur > Math.max(TOLERATED_SECONDS, TOLERATED_SHARE * Math.min(out, back))) this.disturb();
    if (milestone !== "loading" && milestone !== "loaded") this.refuseRecall();
    const passed = this.#dropped ? [] : MILESTONES.slice(this.#reached + 1, MILESTONES.indexOf(milestone));
    this.#reached = MILESTONES.indexOf(milestone);
    this.#ended = milestone === "back";
    for (const each of [...passed, milestone]) {
      this.#port.report({ type: "milestone-reached", ...this.#of, milestone: each });
    }
  }

  disturb(): void {
    if (this.#disturbed) return;
    this.#disturbed = true;
    this.#port.report({ type: "trip-disturbed", ...this.#of });
  }

  refuseRecall(): void {
    if (!this.recallWanted || this.settled) return;
    this.recallWanted = undefined;
    this.#port.report({ type: "recall-refused", ...this.#of });
  }

  /** The robot is known to be empty and to have delivered nothing. A recall may take effect after its refusal. */
  drop(reason: string): void {
    if (this.settled) return;
    this.#dropped = true;
    this.#port.report(
      this.#wasRecalled ? { type: "recall-done", ...this.#of } : { type: "trip-failed", ...this.#of, reason },
    );
  }

  /** Nobody knows where the load is. The order fails, since to try it again could deliver it twice. */
  lose(reason: string, robotIsEmpty: boolean): void {
    if (this.settled) return;
    this.#dropped = true;
    this.#port.report({ type: "trip-failed", ...this.#of, reason, mayHoldLoad: !robotIsEmpty, retry: "never" });
  }

  /** Ends a trip that is settled, at a time that says nothing. */
  end(): void {
    this.reach("back", Infinity);
  }
}
