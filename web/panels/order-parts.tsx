import { ArrowUp, X } from "lucide-preact";
import type { OrderView } from "../../src/server/views/views.ts";
import { cancelOrder, prioritise } from "../data/actions.ts";
import type { Site, Tone } from "../data/snapshot.ts";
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
  const [word, tone] = STATUSES[order.status];
  return <Badge tone={tone}>{order.cancelling ? "Cancelling" : word}</Badge>;
}

export function OrderName({ order: { id, priority } }: { order: OrderView }) {
  return (
    <th scope="row">
      <OrderLink id={id} /> {priority !== 0 && <Badge tone="quiet">Priority {priority}</Badge>}
    </th>
  );
}

export function OrderRoute({ site, order }: { site: Site; order: OrderView }) {
  return (
    <>
      <Station site={site} id={order.station} />
      {site.plant.loadingStations.length > 1 && <span class="note"> from {order.from}</span>}
    </>
  );
}

export function OrderActions({ order }: { order: OrderView }) {
  if (order.closedAt !== undefined || order.cancelling) return null;
  return (
    <span class="tools">
      {order.status === "queued" && (
        <Action class="slight square" label={`Raise the priority of ${order.id}`} run={() => prioritise(order)}>
          <ArrowUp />
        </Action>
      )}
      <Action class="slight" label={`Cancel ${order.id}`} run={() => cancelOrder(order)}>
        <X /> Cancel
      </Action>
    </span>
  );
}
