import type { OrderView } from "../../src/server/views/views.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { relative } from "../ui/format.ts";
import { Card } from "../ui/parts.tsx";
import { OrderActions, OrderHeadings, OrderName, OrderRoute, OrderStatus } from "./order-parts.tsx";

const MOST_SHOWN = 5;
/** A shift, on the plant's clock. */
const SECONDS_SHOWN = 8 * 3600;

/** They stay here after their alarm has been acknowledged. */
export function FailedOrders({ site, status: { now } }: Snapshot) {
  const answer = useFresh<{ orders: OrderView[] }>(`orders?status=failed&sort=newest&limit=${MOST_SHOWN}`, {
    gapMs: 2000,
    idleMs: 10_000,
  });
  const orders = answer?.orders.filter(({ closedAt = now }) => now - closedAt < SECONDS_SHOWN) ?? [];
  if (orders.length === 0) return null;
  return (
    <Card
      title="Failed orders"
      note="The latest of the last 8 h"
      class="full"
      tools={<a href="#/orders">All orders</a>}
    >
      <table class="list">
        <OrderHeadings broad="Why" others={["When"]} />
        <tbody>
          {orders.map((order) => (
            <tr key={order.id}>
              <OrderName order={order} />
              <td data-label="To">
                <OrderRoute site={site} order={order} />
              </td>
              <td class="broad">
                <OrderStatus order={order} /> <span class="note">{order.reason}</span>
              </td>
              <td data-label="When">{relative((order.closedAt ?? now) - now)}</td>
              <td class="end">
                <OrderActions order={order} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
