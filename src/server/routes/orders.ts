import { z } from "zod";
import { ORDER_STATUSES, type OrderRecord } from "../../dispatch/messages.ts";
import { orderInHand } from "../../dispatch/state.ts";
import { idOfRepeat, LONGEST_ID } from "../../model/ids.ts";
import { orderRequestSchema } from "../../model/order.ts";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { OrderDesk, orderBodySchema } from "../order-desk.ts";
import { orderView } from "../views/views.ts";
import { sendCsv } from "./csv.ts";
import { cursorOf, idInPath, inQuery, nextView, pageQuery, type Routes } from "./routes.ts";

const filterQuery = z.strictObject({
  status: inQuery(z.enum(ORDER_STATUSES).optional()),
  search: inQuery(z.string().max(LONGEST_ID).optional()).describe("Part of an order's ID, places or robot"),
});

export const orderRoutes: Routes = async (app, { live }) => {
  const { history } = live.store;
  const desk = new OrderDesk(live);
  const recordOf = async (id: string): Promise<OrderRecord> => {
    const record = await history.order(id);
    if (!record) throw new Problem(404, `There is no order ${quote(id)}.`);
    return record;
  };
  const viewsOf = async (records: readonly OrderRecord[]) => {
    const repeatIds = records.map(({ id, status }) => (status === "failed" ? idOfRepeat(id) : undefined));
    const wanted = repeatIds.filter((id) => id !== undefined);
    const repeats = wanted.length > 0 ? await history.ordersAsPlaced(wanted) : undefined;
    const { views } = live;
    return records.map((record, index) => {
      const id = repeatIds[index];
      return { ...views.order(record), repeatedAs: id !== undefined && repeats?.has(id) ? id : undefined };
    });
  };
  const viewOf = async (id: string) => item(await viewsOf([await recordOf(id)]), 0);

  app.post(
    "/orders",
    {
      schema: {
        summary: "Place an order",
        description: "201 once it is on disk. The same `id` and content again gives 200; other content gives 409.",
        body: orderBodySchema,
        response: { 200: orderView, 201: orderView, ...PROBLEMS },
      },
    },
    async ({ body }, reply) => {
      const { isNew, order } = await desk.place(body);
      if (isNew) reply.code(201).header("location", `${app.prefix}/orders/${encodeURIComponent(order.id)}`);
      return order;
    },
  );

  app.get(
    "/orders",
    {
      schema: {
        summary: "List orders",
        description: "A search goes through a long history in steps: a page may be short, or empty, and have a `next`.",
        querystring: pageQuery.extend(filterQuery.shape),
        response: { 200: z.object({ orders: z.array(orderView), next: nextView }), ...PROBLEMS },
      },
    },
    async ({ query }) => {
      const { entries, next } = await history.findOrders(query, query);
      return { orders: await viewsOf(entries), next: cursorOf(next) };
    },
  );

  app.get("/orders.csv", { schema: { summary: "Orders as CSV", querystring: filterQuery } }, ({ query }, reply) =>
    sendCsv(reply, {
      file: "orders.csv",
      columns: [
        "id",
        "at",
        "from",
        "station",
        "priority",
        "status",
        "robot",
        "closedAt",
        "reason",
        "placedAt",
        "load",
        "onlyRobot",
        "notBefore",
        "due",
        "after",
      ],
      async read(request) {
        const { entries, next } = await history.findOrders(request, query);
        const rows = entries.map((order) => ({ ...order, placedAt: live.calendar.dateOf(order.at).toISOString() }));
        return { entries: rows, next };
      },
    }),
  );

  app.get(
    "/orders/:id",
    { schema: { summary: "Read an order", params: idInPath, response: { 200: orderView, ...PROBLEMS } } },
    ({ params }) => viewOf(params.id),
  );

  app.post(
    "/orders/:id/priority",
    {
      schema: {
        summary: "Change the priority of a queued order",
        description: "409 once it has a robot.",
        params: idInPath,
        body: orderRequestSchema.pick({ priority: true }).required(),
        response: { 200: orderView, ...PROBLEMS },
      },
    },
    async ({ params, body: { priority } }) => {
      const { id } = await recordOf(params.id);
      const refusal = await live.request({ type: "priority-changed", order: id, priority });
      if (refusal !== undefined) throw new Problem(409, refusal);
      return viewOf(id);
    },
  );

  app.post(
    "/orders/:id/cancel",
    {
      schema: {
        summary: "Cancel an order",
        description:
          "A load on its way is taken back first: the order stays `carrying`, with `cancelling` set, until it is put " +
          "down. Once the load has reached its station the answer is 409, and it is delivered.",
        params: idInPath,
        response: { 200: orderView, ...PROBLEMS },
      },
    },
    ({ params: { id } }) =>
      live
        .act(async ({ request }) => {
          const { status } = await recordOf(id);
          if (status === "delivered" || status === "failed") {
            throw new Problem(409, `It is too late to cancel ${quote(id)}: its status is ${status}.`);
          }
          if (status === "cancelled") return;
          const robot = live.state.robots.find((candidate) => orderInHand(candidate)?.id === id);
          const refusal =
            (robot?.trip && live.fleet.refusesRecall?.(robot.id, robot.trip)) ??
            (await request({ type: "cancel-requested", order: id })).refusals[0];
          if (refusal !== undefined) throw new Problem(409, refusal);
        })
        .then(() => viewOf(id)),
  );
};
