import { ArrowUp, RotateCw, X } from "lucide-preact";
import type { OrderView } from "../../src/server/views/views.ts";
import { cancelOrder, prioritise, repeatOrder } from "../data/actions.ts";
import { toneOf } from "../data/alarms.ts";
import { snapshot } from "../data/connection.ts";
import type { Site, Tone } from "../data/snapshot.ts";
import { clockTime, duration, relative } from "../ui/format.ts";
import { Action, Badge, OrderLink, Station } from "../ui/parts.tsx";

export const STATUSES: Readonly<Record<OrderView["status"], readonly [word: string, tone: Tone]>> = {
  queued: ["Queued", "quiet"],
  assigned: ["Assigned", "busy"],
  carrying: ["Carrying", "busy"],
  delivered: ["Delivered", "good"],
  cancelled: ["Cancelled", "quiet"],
  failed: ["Failed", "alarm"],
};

export function OrderStatus({ order }: { order: OrderView }) {
  const [word, usual] = STATUSES[order.status];
  const isOpen = order.closedAt === undefined;
  const alarm = isOpen && order.alarm ? snapshot.value?.alarms.find(({ id }) => id === order.alarm) : undefined;
  const tone = alarm ? toneOf(alarm) : isOpen && order.late ? "warning" : usual;
  return (
    <>
      <Badge tone={tone}>{order.cancelling ? "Cancelling" : word}</Badge>{" "}
      {alarm && alarm.kind !== "order-late" && <Badge tone={tone}>Held up</Badge>}{" "}
      {order.late && <Badge tone="warning">Late</Badge>}
    </>
  );
}

export function OrderName({ order: { id, priority } }: { order: OrderView }) {
  return (
    <th scope="row">
      <OrderLink id={id} /> {priority !== 0 && <Badge tone="quiet">Priority {priority}</Badge>}
    </th>
  );
}

export function OrderRoute({ site, order }: { site: Site; order: Pick<OrderView, "from" | "station"> }) {
  return (
    <>
      <Station site={site} id={order.station} />
      {site.plant.loadingStations.length > 1 && <span class="note"> from {order.from}</span>}
    </>
  );
}

/** What the order asks for besides its places and its due time. */
export function OrderTerms({ order: { load, onlyRobot, notBefore, notBeforeDate, after } }: { order: OrderView }) {
  const terms = [
    load && `load: ${load}`,
    onlyRobot && `only ${onlyRobot}`,
    notBeforeDate ? `not before ${clockTime(notBeforeDate)}` : notBefore !== undefined && "booked",
    after && `after ${after}`,
  ].filter(Boolean);
  return terms.length > 0 ? <small>{terms.join(" · ")}</small> : null;
}

/** Undefined unless it was delivered late. */
export function lateness({ late, due, closedAt }: OrderView): string | undefined {
  return late && due !== undefined && closedAt !== undefined ? duration(Math.max(1, closedAt - due)) : undefined;
}

export function expectedDelivery({ eta, etaIsGuess }: OrderView, now: number): string | undefined {
  return eta === undefined ? undefined : `${relative(eta - now)}${etaIsGuess ? " (a guess)" : ""}`;
}

export function OrderActions({ order }: { order: OrderView }) {
  if (order.repeatedAs !== undefined) {
    return (
      <span class="note">
        Repeated as <OrderLink id={order.repeatedAs} />
      </span>
    );
  }
  if (order.status === "failed") {
    return (
      <Action class="slight" label={`Order again: ${order.id}`} run={() => repeatOrder(order.id)}>
        <RotateCw /> Order again
      </Action>
    );
  }
  if (order.closedAt !== undefined || order.cancelling) return null;
  return (
    <span class="tools">
      {order.status === "queued" && (
        <Action
          class="slight square"
          label={`Raise the priority of ${order.id}`}
          run={() => prioritise(order, order.priority + 1)}
        >
          <ArrowUp />
        </Action>
      )}
      <Action class="slight" label={`Cancel ${order.id}`} run={() => cancelOrder(order)}>
        <X /> Cancel
      </Action>
    </span>
  );
}

/** For a table whose rows begin with an order's name and route, and end with its actions. */
export function OrderHeadings({ broad, others }: { broad: string; others: readonly string[] }) {
  return (
    <thead>
      <tr>
        <th>Order</th>
        <th>To</th>
        <th class="broad">{broad}</th>
        {others.map((heading) => (
          <th key={heading}>{heading}</th>
        ))}
        <th class="end">
          <span class="unseen">Actions</span>
        </th>
      </tr>
    </thead>
  );
}
