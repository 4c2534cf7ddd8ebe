import { Download } from "lucide-preact";
import { useState } from "preact/hooks";
import { Timeline } from "../charts/timeline.tsx";
import { ordersWithoutForecast, whenOf } from "../charts/timeline-bars.ts";
import { download } from "../data/actions.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { OrderRoute } from "../panels/order-parts.tsx";
import { duration, roundSpan } from "../ui/format.ts";
import { Card, Choice, Empty, OrderLink, usePaged } from "../ui/parts.tsx";

export function SchedulePage(present: Snapshot) {
  const { site, schedule } = present;
  const { returnHome } = site.plant;
  const spans = [...new Set([2, 8, 30].map((trips) => roundSpan(trips * site.plant.typicalTrip)))];
  const [seconds, setSeconds] = useState(spans.at(-2) ?? 600);
  const robots = usePaged(present.robots, 20);
  const underWay = schedule.running.filter(({ stage }) => stage !== "dropped");
  const trips = usePaged(
    [...underWay, ...schedule.planned].sort((a, b) => a.loadStart - b.loadStart),
    10,
  );
  const unforeseen = ordersWithoutForecast(schedule.orders);
  const when = (order: string, time: number) => whenOf(time - schedule.now, unforeseen.has(order));
  const tools = (
    <>
      {robots.pager}
      <Choice
        label="How far back"
        options={spans.map((span) => [span, duration(span)])}
        value={seconds}
        onChange={setSeconds}
      />
      <button type="button" onClick={() => download("trips.csv", "trips.csv")}>
        <Download /> Export trips
      </button>
    </>
  );
  return (
    <div class="stack">
      <Card title="Schedule" note="What happened, and what is planned" tools={tools}>
        <Timeline present={present} robots={robots.shown} seconds={seconds} roomy />
      </Card>
      <Card title="Under way and planned" note="A plan can change until its trip begins" tools={trips.pager}>
        {trips.shown.length === 0 ? (
          <Empty title="Nothing is planned">Trips appear here as soon as an order is placed.</Empty>
        ) : (
          <table class="list">
            <thead>
              <tr>
                {["Order", "Robot", "To", "Loading", "Delivery", ...(returnHome ? ["Home"] : [])].map((heading) => (
                  <th key={heading}>{heading}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {trips.shown.map((trip) => (
                <tr key={trip.order}>
                  <th scope="row">
                    <OrderLink id={trip.order} />
                  </th>
                  <td data-label="Robot">{trip.robot}</td>
                  <td data-label="To">
                    <OrderRoute site={site} order={trip} />
                  </td>
                  <td data-label="Loading">{when(trip.order, trip.loadStart)}</td>
                  <td data-label="Delivery">{when(trip.order, trip.delivered)}</td>
                  {returnHome && <td data-label="Home">{when(trip.order, trip.returned)}</td>}
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Card>
    </div>
  );
}
