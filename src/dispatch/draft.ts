import type { AcceptedOrder } from "../model/order.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { RobotStatus } from "../model/robot.ts";
import { item } from "../support/item.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { Change, Command, OrderRecord, OrderStatus } from "./messages.ts";
import type { CallBoxStatus, DispatchState } from "./state.ts";

/** The next state while one transition works it out. It replaces parts of the old state and never writes to them. */
export class Draft {
  readonly dispatcher: Dispatcher;
  readonly model: PlantModel;
  readonly now: number;
  readonly state: { -readonly [Key in keyof DispatchState]: DispatchState[Key] };
  readonly commands: Command[] = [];
  readonly changes: Change[] = [];

  constructor(dispatcher: Dispatcher, state: DispatchState, now: number) {
    this.dispatcher = dispatcher;
    this.model = dispatcher.model;
    this.now = now;
    this.state = { ...state, now };
  }

  /** Work that throws leaves no trace. */
  atomically<Result>(work: () => Result): Result {
    const [state, commands, changes] = [{ ...this.state }, this.commands.length, this.changes.length];
    try {
      return work();
    } catch (error) {
      Object.assign(this.state, state);
      this.commands.length = commands;
      this.changes.length = changes;
      throw error;
    }
  }

  robot(id: string): RobotStatus {
    return item(this.state.robots, this.model.robots.indexOf(id));
  }

  updateRobot(id: string, update: Partial<RobotStatus>): void {
    const robot = { ...this.robot(id), ...update };
    this.state.robots = this.state.robots.with(this.model.robots.indexOf(id), robot);
    this.changes.push({ type: "robot", robot });
  }

  updateBox(box: CallBoxStatus): void {
    this.state.callBoxes = this.state.callBoxes.with(this.model.callBoxes.indexOf(box.id), box);
    this.changes.push({ type: "call-box", box });
  }

  recordOrder(
    order: AcceptedOrder,
    status: OrderStatus,
    { robot, closedAt, reason }: Pick<OrderRecord, "robot" | "closedAt" | "reason"> = {},
  ): void {
    this.changes.push({ type: "order", order: { ...order, status, robot, closedAt, reason } });
  }
}
