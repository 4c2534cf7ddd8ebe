import { Download } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import type { OrderView } from "../../src/server/views/views.ts";
import { download } from "../data/actions.ts";
import { get } from "../data/api.ts";
import { connection } from "../data/connection.ts";
import { keepReading } from "../data/refresh.ts";
import type { Site } from "../data/snapshot.ts";
import { clockTime, duration } from "../ui/format.ts";
import { Card, Empty, Pager } from "../ui/parts.tsx";
import { lateness, OrderName, OrderRoute, OrderStatus, OrderTerms, STATUSES } from "./order-parts.tsx";

const PAGE_SIZE = 15;
const TYPING_PAUSE_MS = 150;

interface Page {
  readonly orders: readonly OrderView[];
  readonly next: string | null;
}

/** The server searches a long history in steps, so one page may take several requests. */
async function readPage(filter: string, cursor: string, stop: AbortSignal): Promise<Page> {
  const orders: OrderView[] = [];
  let next: string | null = cursor;
  while (next !== null && orders.length < PAGE_SIZE && !stop.aborted) {
    const step: Page = await get(`orders?${filter}&sort=newest&limit=${PAGE_SIZE - orders.length}&cursor=${next}`);
    orders.push(...step.orders);
    next = step.next;
  }
  return { orders, next };
}

/** A search is run once, since it may go through every order. Other pages are kept up to date. Null after a failure. */
function usePage(filter: string, cursor: string, isSearch: boolean): Page | null | undefined {
  const [page, setPage] = useState<Page | null>();
  const isLive = connection.value === "live";
  useEffect(() => {
    if (!isLive) return undefined;
    const reading = new AbortController();
    const read = async () => {
      const answer = await readPage(filter, cursor, reading.signal).catch(() => null);
      if (!reading.signal.aborted) setPage(answer);
    };
    const begin = () => (isSearch ? read() : keepReading(read, { gapMs: 1000, idleMs: 10_000 }, reading.signal));
    const timer = setTimeout(begin, isSearch ? TYPING_PAUSE_MS : 0);
    return () => {
      clearTimeout(timer);
      reading.abort();
    };
  }, [filter, cursor, isSearch, isLive]);
  return page;
}

export function OrderHistory({ site }: { site: Site }) {
  const [{ search, status, cursors }, setQuery] = useState({ search: "", status: "", cursors: [] as string[] });
  const change = (update: object) => setQuery({ search, status, cursors: [], ...update });
  const filter = String(new URLSearchParams({ search: search.trim(), status }));
  const page = usePage(filter, cursors.at(-1) ?? "", search.trim() !== "");
  const next = page?.next;
  const tools = (
    <>
      <input
        type="search"
        aria-label="Search orders"
        placeholder="Order, station or robot"
        maxLength={200}
        value={search}
        onInput={(event) => change({ search: event.currentTarget.value })}
      />
      <select aria-label="Status" value={status} onChange={(event) => change({ status: event.currentTarget.value })}>
        <option value="">Any status</option>
        {Object.entries(STATUSES).map(([value, [word]]) => (
          <option key={value} value={value}>
            {word}
          </option>
        ))}
      </select>
      <button type="button" onClick={() => download(`orders.csv?${filter}`, "orders.csv")}>
        <Download /> Export CSV
      </button>
    </>
  );
  return (
    <Card title="History" tools={tools}>
      {page?.orders.length ? (
        <OrderTable site={site} orders={page.orders} />
      ) : (
        <Empty
          title={
            page === null
              ? "The history could not be read"
              : !page
                ? "Loading…"
                : search || status
                  ? "No order matches"
                  : "No order has been placed yet"
          }
        />
      )}
      <Pager
        text={`Page ${cursors.length + 1}`}
        back={cursors.length > 0 ? () => change({ cursors: cursors.slice(0, -1) }) : undefined}
        forward={next ? () => change({ cursors: [...new Set([...cursors, next])] }) : undefined}
      />
    </Card>
  );
}

function OrderTable({ site, orders }: { site: Site; orders: readonly OrderView[] }) {
  return (
    <table class="list">
      <thead>
        <tr>
          {["Order", "To", "Status", "Robot", "Placed", "Delivery time"].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {orders.map((order) => (
          <tr key={order.id}>
            <OrderName order={order} />
            <td data-label="To">
              <OrderRoute site={site} order={order} />
              <OrderTerms order={order} />
            </td>
            <td data-label="Status">
              <OrderStatus order={order} />
              {order.reason && <small>{order.reason}</small>}
            </td>
            <td data-label="Robot">{order.robot ?? "–"}</td>
            <td data-label="Placed">{clockTime(order.placedAt)}</td>
            <td data-label="Delivery time">
              {order.status === "delivered" && order.closedAt !== undefined ? duration(order.closedAt - order.at) : "–"}
              {lateness(order) && <small>{lateness(order)} late</small>}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
