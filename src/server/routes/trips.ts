import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import { csvLines } from "../../adapters/files/csv-writer.ts";
import type { History } from "../../adapters/sqlite/history.ts";
import { PROBLEMS } from "../problem.ts";
import { tripView } from "../views.ts";
import { cursorOf, nextView, pageQuery, type Routes } from "./routes.ts";

const COLUMNS = [...tripView.keyof().options, "loadingDate"] as const;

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
    ({ query }) => {
      const { entries, next } = history.trips(query);
      return { trips: entries, next: cursorOf(next) };
    },
  );

  app.get("/trips.csv", { schema: { summary: "Every finished trip, as CSV" } }, (_request, reply) =>
    reply
      .type("text/csv; charset=utf-8")
      .header("content-disposition", 'attachment; filename="trips.csv"')
      .send(Readable.from(csvOf(history), { objectMode: false })),
  );
};

/** A page at a time, so that a long history neither fills the memory nor holds up dispatching. */
async function* csvOf(history: History): AsyncGenerator<string> {
  yield csvLines([COLUMNS]);
  for (let cursor: number | undefined = 0; cursor !== undefined; await setImmediate()) {
    const { entries, next } = history.trips({ limit: 500, cursor });
    const rows = entries.map((trip) => ({
      ...trip,
      disturbed: String(trip.disturbed),
      loadingDate: history.dateOf(trip.loadStart).toISOString(),
    }));
    yield csvLines(rows.map((row) => COLUMNS.map((column) => row[column])));
    cursor = next;
  }
}
