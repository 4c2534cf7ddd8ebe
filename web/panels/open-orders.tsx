import { useMemo } from "preact/hooks";
import { canAct } from "../data/connection.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { amount, duration, relative } from "../ui/format.ts";
import { Card, Empty, usePaged } from "../ui/parts.tsx";
import { OrderForm } from "./order-form.tsx";
import {
  expectedDelivery,
  OrderActions,
  OrderHeadings,
  OrderName,
  OrderRoute,
  OrderStatus,
  OrderTerms,
} from "./order-parts.tsx";

export function OpenOrders({
  site,
  schedule,
  pageSize,
  class: kind = "",
}: Snapshot & { pageSize: number; class?: string }) {
  const { orders, open, now } = schedule;
  const { shown, pager } = usePaged(orders, pageSize);
  const plannedRobots = new Map(schedule.planned.map(({ order, robot }) => [order, robot]));
  const form = useMemo(() => <OrderForm site={site} />, [site]);
  const note = open > orders.length ? `The first ${orders.length} of ${amount(open)}` : undefined;
  return (
    <Card title="Open orders" note={note} class={`open-orders ${kind}`} tools={canAct.value && form}>
      {shown.length === 0 ? (
        <Empty title="No order is open">Orders from call boxes, the API and this page all join one queue.</Empty>
      ) : (
        <table class="list">
          <OrderHeadings broad="Status" others={["Robot", "Age", "Delivery"]} />
          <tbody>
            {shown.map((order) => (
              <tr key={order.id}>
                <OrderName order={order} />
                <td data-label="To">
                  <OrderRoute site={site} order={order} />
                </td>
                <td class="broad">
                  <OrderStatus order={order} />{" "}
                  <span class="note">{order.cancelling ?? (order.waitingFor && `Waits for ${order.waitingFor}`)}</span>
                  <OrderTerms order={order} />
                </td>
                <td data-label="Robot">
                  {order.robot ?? (
                    <span class="note">
                      {plannedRobots.has(order.id) ? `likely ${plannedRobots.get(order.id)}` : "–"}
                    </span>
                  )}
                </td>
                <td data-label="Age">{duration(now - order.at)}</td>
                <td data-label="Delivery" class="long">
                  {expectedDelivery(order, now) ?? "Not known"}
                  {order.due !== undefined && (
                    <small class={(order.eta ?? now) > order.due ? "error" : undefined}>
                      due {relative(order.due - now)}
                    </small>
                  )}
                </td>
                <td class="end">
                  <OrderActions order={order} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {pager}
    </Card>
  );
}
