import { Plus } from "lucide-preact";
import { useMemo } from "preact/hooks";
import type { OrderView } from "../../src/server/views/views.ts";
import { act } from "../data/actions.ts";
import { canAct } from "../data/connection.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { amount, relative } from "../ui/format.ts";
import { notify } from "../ui/notices.tsx";
import { Action, Card, Empty, Options, submitted, usePaged } from "../ui/parts.tsx";
import { OrderActions, OrderName, OrderRoute, OrderStatus } from "./order-parts.tsx";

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
          <thead>
            <tr>
              <th>Order</th>
              <th>To</th>
              <th class="broad">Status</th>
              <th>Robot</th>
              <th>Delivery</th>
              <th class="end">
                <span class="unseen">Actions</span>
              </th>
            </tr>
          </thead>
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
                </td>
                <td data-label="Robot">
                  {order.robot ?? (
                    <span class="note">
                      {plannedRobots.has(order.id) ? `likely ${plannedRobots.get(order.id)}` : "–"}
                    </span>
                  )}
                </td>
                <td data-label="Delivery">{order.eta === undefined ? "–" : relative(order.eta - now)}</td>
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

function OrderForm({ site: { plant } }: { site: Site }) {
  const place = async (field: (name: string) => string) => {
    const request = {
      station: field("station"),
      from: field("from") || undefined,
      priority: Number(field("priority")),
    };
    const order = await act<OrderView>("POST", "orders", request);
    if (order) notify("good", `Order ${order.id} to ${order.station} is placed.`);
  };
  return (
    <form class="tools" aria-label="Place an order" onSubmit={(event) => place(submitted(event))}>
      {plant.loadingStations.length > 1 && (
        <label>
          From
          <select name="from">
            <Options of={plant.loadingStations} />
          </select>
        </label>
      )}
      <label>
        To
        <select name="station">
          <Options of={plant.stations} />
        </select>
      </label>
      <label>
        Priority
        <select name="priority">
          <option value="0">Normal</option>
          <option value="1">High</option>
          <option value="5">Urgent</option>
        </select>
      </label>
      <Action class="primary">
        <Plus /> Place order
      </Action>
    </form>
  );
}
