import { type Mission, tripOf } from "../model/mission.ts";
import type { AcceptedOrder } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { copyOfMission, copyOfRobot, copyOfState } from "./copies.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { Change, Command, OrderRecord, OrderStatus } from "./messages.ts";
import type { CallBoxStatus, DispatchState, Robot, Watch } from "./state.ts";
import type { TrafficState } from "./traffic/state.ts";

/**
 * How far an update of a robot goes. Each level includes those after it: `news` is worth asking the policy about,
 * `shown` reaches the event stream, `stored` outlasts a restart, and `passing` costs the store nothing.
 */
type Weight = "news" | "shown" | "stored" | "passing";

/** The next state while one transition works it out. It replaces parts of the old state and never writes to them. */
export class Draft {
  readonly dispatcher: Dispatcher;
  readonly model: PlantModel;
  readonly now: number;
  readonly state: { -readonly [Key in keyof DispatchState]: DispatchState[Key] };
  readonly commands: Command[] = [];
  readonly changes: Change[] = [];
  /** For the log. */
  readonly warnings: string[] = [];
  /** The robots that this transition has had to do with, so that a large fleet is not gone through each time. */
  readonly touched = new Set<string>();
  /** Something has happened that the policy has not seen. */
  hasNews = false;
  /** A robot with no load has reported a new charge. That matters to charging, but seldom to the policy. */
  hasNewCharge = false;
  readonly #toStore = new Set<string>();

  constructor(dispatcher: Dispatcher, state: DispatchState, now: number) {
    this.dispatcher = dispatcher;
    this.model = dispatcher.model;
    this.now = now;
    this.state = copyOfState(state);
    this.state.now = now;
  }

  /** Work that throws leaves no trace. */
  atomically<Result>(work: () => Result): Result {
    const [state, commands, changes] = [copyOfState(this.state), this.commands.length, this.changes.length];
    try {
      return work();
    } catch (error) {
      Object.assign(this.state, state);
      this.commands.length = commands;
      this.changes.length = changes;
      throw error;
    }
  }

  robot(id: string): Robot {
    return item(this.state.robots, this.model.robots.indexOf(id));
  }

  updateRobot(id: string, update: Partial<Omit<Robot, "trip">>, weight: Weight = "news"): void {
    const index = this.model.robots.indexOf(id);
    const robot = Object.assign(copyOfRobot(item(this.state.robots, index)), update);
    if ("mission" in update) robot.trip = update.mission && tripOf(update.mission);
    this.state.robots = this.state.robots.with(index, robot);
    this.touched.add(id);
    this.hasNews ||= weight === "news";
    if (weight === "stored") this.#toStore.add(id);
    else if (weight !== "passing") this.changes.push({ type: "robot", robot });
  }

  updateMission(id: string, update: Partial<Mission>, weight: Weight = "news"): void {
    const { mission } = this.robot(id);
    if (mission) this.updateRobot(id, { mission: Object.assign(copyOfMission(mission), update) }, weight);
  }

  updateWatch(id: string, update: Watch): void {
    const { watch } = this.robot(id);
    const keys = Object.keys(update) as (keyof Watch)[];
    if (keys.some((key) => update[key] !== watch[key]))
      this.updateRobot(id, { watch: { ...watch, ...update } }, "passing");
  }

  /** Has the policy asked again by then. A time that has passed is ignored. */
  decideAgainAt(time = Infinity): void {
    if (time > this.now) this.state.decideAt = Math.min(this.state.decideAt, time);
  }

  updateTraffic(update: Partial<TrafficState>): void {
    this.state.traffic = { ...this.state.traffic, ...update };
  }

  updateBox(box: CallBoxStatus): void {
    this.state.callBoxes = this.state.callBoxes.with(this.model.callBoxes.indexOf(box.id), box);
    this.changes.push({ type: "call-box", box });
  }

  recordOrder(
    order: AcceptedOrder,
    status: OrderStatus,
    { robot, closedAt, reason }: Pick<OrderRecord, "robot" | "closedAt" | "reason"> = {},
  ): OrderRecord {
    const record = Object.assign({}, order, { status, robot, closedAt, reason });
    this.changes.push({ type: "order", order: record });
    return record;
  }

  /** With the last value of each robot whose update was only to be stored. */
  allChanges(): Change[] {
    const unseen = [...this.#toStore].map((id): Change => ({ type: "robot", robot: this.robot(id), isUnseen: true }));
    return [...this.changes, ...unseen];
  }
}
