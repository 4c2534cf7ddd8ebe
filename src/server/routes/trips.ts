import { z } from "zod";
import { PROBLEMS } from "../../serving/problem.ts";
import { chargeView } from "../views/charging.ts";
import { tripView } from "../views/views.ts";
import { sendCsv } from "./csv.ts";
import { cursorOf, nextView, pageQuery, type Routes } from "./routes.ts";

/** Spreadsheets go by position, so a new column goes last. */
const COLUMNS = [
  ...(["order", "robot", "from", "station", "at", "loadStart", "loaded", "arrived", "delivered", "returned"] as const),
  ...(["disturbed", "loadingDate", "sent", "nominalOut", "nominalBack", "approach", "nominalApproach", "due"] as const),
  "unloadStart" as const,
];

export const tripRoutes: Routes = async (app, { live }) => {
  const { history } = live.store;

  app.get(
    "/trips",
    {
      schema: {
        summary: "List finished trips",
        querystring: pageQuery,
        response: { 200: z.object({ trips: z.array(tripView), next: nextView }), ...PROBLEMS },
      },
    },
    async ({ query }) => {
      const { entries, next } = await history.trips(query);
      return { trips: entries, next: cursorOf(next) };
    },
  );

  app.get(
    "/charges",
    {
      schema: {
        summary: "List the times that robots have spent charging",
        description: "In the sequence of their ends. Those that go on are `charging` in `/schedule`.",
        querystring: pageQuery,
        response: { 200: z.object({ charges: z.array(chargeView), next: nextView }), ...PROBLEMS },
      },
    },
    async ({ query }) => {
      const { entries, next } = await history.charges(query);
      return { charges: entries, next: cursorOf(next) };
    },
  );

  app.get("/trips.csv", { schema: { summary: "Every finished trip, as CSV" } }, (_request, reply) =>
    sendCsv(reply, {
      file: "trips.csv",
      columns: COLUMNS,
      async read(request) {
        const { entries, next } = await history.trips(request);
        const rows = entries.map((trip) => ({
          ...trip,
          disturbed: String(trip.disturbed),
          loadingDate: live.calendar.dateOf(trip.loadStart).toISOString(),
        }));
        return { entries: rows, next };
      },
    }),
  );
};
