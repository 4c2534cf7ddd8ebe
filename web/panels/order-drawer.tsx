import type { ChoiceView } from "../../src/server/routes/insights.ts";
import type { OrderView } from "../../src/server/views/views.ts";
import { prioritise } from "../data/actions.ts";
import { at } from "../data/api.ts";
import { canAct } from "../data/connection.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { useFresh, useReading } from "../data/use-fresh.ts";
import { Drawer } from "../ui/dialogs.tsx";
import { clockTime, counted, duration, percent, relative } from "../ui/format.ts";
import { Action, Badge, Empty, Facts, OrderLink, Station, submitted } from "../ui/parts.tsx";
import { expectedDelivery, lateness, OrderActions, OrderStatus } from "./order-parts.tsx";

const PACE = { gapMs: 300, idleMs: 1000 };
const OTHER_CONCERNS = new Map([
  ["adaptive", "also weighs the orders that wait and those that are likely to come"],
  ["matching", "matches all waiting orders to robots at once, on the plant file's times"],
]);

export function OrderDrawer({ id, site, schedule, alarms }: Snapshot & { id: string }) {
  const { answer: order, refusal } = useReading<OrderView>(at`orders/${id}`, PACE);
  const choice = useFresh<{ choice: ChoiceView | null }>(at`orders/${id}/choice`)?.choice;
  if (!order) {
    return (
      <Drawer title={`Order ${id}`}>
        <Empty title={refusal ?? "Loading…"} />
      </Drawer>
    );
  }
  const moment = (time: number | undefined, date: string | undefined) =>
    date ? clockTime(date) : time === undefined ? undefined : relative(time - schedule.now);
  const facts = {
    Status: <OrderStatus order={order} />,
    Alarm: order.closedAt === undefined ? alarms.find((alarm) => alarm.id === order.alarm)?.text : undefined,
    "Waits for": order.waitingFor,
    Cancelling: order.cancelling,
    Reason: order.reason,
    From: order.from,
    To: <Station site={site} id={order.station} />,
    Load: order.load,
    "Only robot": order.onlyRobot,
    "After order": order.after === undefined ? undefined : <OrderLink id={order.after} />,
    "Not before": moment(order.notBefore, order.notBeforeDate),
    Due: moment(order.due, order.dueDate),
    Priority: order.priority === 0 ? "Normal" : order.priority,
    Placed: clockTime(order.placedAt),
    Age: order.closedAt === undefined ? duration(schedule.now - order.at) : undefined,
    Robot: order.robot,
    "Expected delivery": expectedDelivery(order, schedule.now),
    "Delivery time": order.status === "delivered" ? duration((order.closedAt ?? order.at) - order.at) : undefined,
    "Late by": lateness(order),
  };
  return (
    <Drawer title={`Order ${id}`}>
      <Facts facts={facts} />
      <OrderActions order={order} />
      {order.status === "queued" && canAct.value && <PriorityForm key={order.priority} order={order} />}
      <h3>Why this robot</h3>
      {choice && order.status !== "queued" ? (
        <Alternatives choice={choice} order={order} returnHome={site.plant.returnHome} />
      ) : (
        <p class="note">
          {order.robot === undefined
            ? "No robot has been chosen for this order."
            : "There is no record of this choice."}
        </p>
      )}
    </Drawer>
  );
}

function PriorityForm({ order }: { order: OrderView }) {
  return (
    <form class="tools" onSubmit={(event) => prioritise(order, Number(submitted(event)("priority")))}>
      <label>
        New priority
        <input name="priority" type="number" min={-1000} max={1000} defaultValue={order.priority} required />
      </label>
      <Action>Set</Action>
    </form>
  );
}

function Alternatives({ choice, order, returnHome }: { choice: ChoiceView; order: OrderView; returnHome: boolean }) {
  const placedAt = order.at;
  // For a booking, a robot that is free sets off late too.
  const later = (order.notBefore ?? 0) > choice.at ? "would set off in" : "busy for";
  const { alternatives, candidates } = choice;
  const longest = Math.max(...alternatives.map(({ delivered }) => delivered - placedAt)) || 1;
  return (
    <>
      <p>{verdictOf(choice)}</p>
      <ul class="alternatives">
        {alternatives.map(({ robot, chosen, freeAt, delivered, factor }) => (
          <li key={robot} class={chosen ? "chosen" : undefined}>
            <span>
              <strong>{robot}</strong> {chosen && <Badge tone="busy">Chosen</Badge>}{" "}
              <span class="note">
                {freeAt - choice.at < 0.5 ? "free" : `${later} ${duration(freeAt - choice.at)}`}
                {factor !== 1 && `, expected at ${percent(1 / factor)} of its speed`}
              </span>
            </span>
            <strong>{longest < 1000 ? `${Math.round(delivered - placedAt)} s` : duration(delivered - placedAt)}</strong>
            <i style={{ width: percent((delivered - placedAt) / longest) }} />
          </li>
        ))}
      </ul>
      <p class="note">
        The delivery time with each robot, as predicted on the learned speeds when the order was given out.
        {!returnHome &&
          ` It includes the empty drive to ${order.from}, from where the robot was or from its last drop.`}
        {candidates > alternatives.length &&
          ` Not shown: ${counted(candidates - alternatives.length, "robot")} that would have been no sooner.`}
      </p>
    </>
  );
}

function verdictOf({ alternatives, policy }: ChoiceView): string {
  const chosen = alternatives.find((each) => each.chosen);
  const rival = alternatives.find((each) => !each.chosen);
  if (!chosen || !rival) return "No other robot could take this order.";
  const lead = rival.delivered - chosen.delivered;
  if (Math.abs(lead) < 0.5) return `${chosen.robot} would deliver as soon as any other robot.`;
  if (lead > 0) return `${chosen.robot} would deliver first, ${duration(lead)} ahead of ${rival.robot}.`;
  const why = OTHER_CONCERNS.get(policy) ?? "does not choose by this prediction";
  return `${rival.robot} would have delivered this order ${duration(-lead)} sooner, but the policy “${policy}” ${why}.`;
}
