import { z } from "zod";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import type { LivePlant } from "../live-plant.ts";
import { easyInterval } from "../order-stream.ts";
import { SimulatedFleet } from "../simulated-fleet.ts";
import { storyView } from "../views/story.ts";
import type { Routes } from "./routes.ts";

export const simulationView = z.object({
  timeScale: z.number(),
  orderInterval: z.number().nullable().describe("The mean seconds between random orders; null while there are none"),
  easyInterval: z.number().describe("An interval that this plant copes with easily"),
  story: storyView.optional(),
});

export function viewOfSimulation({ fleet, model, timeScale }: LivePlant): z.output<typeof simulationView> | undefined {
  if (!(fleet instanceof SimulatedFleet)) return undefined;
  const orderInterval = fleet.orders.interval ?? null;
  return { timeScale, orderInterval, easyInterval: easyInterval(model), story: fleet.story };
}

export const simulationRoutes: Routes = async (app, { live }) => {
  app.post(
    "/simulation",
    {
      schema: {
        summary: "Change the simulated plant's time scale, or its stream of random orders",
        description: "What is left out stays as it is. `orderInterval: null` ends the stream. A restart undoes both.",
        body: z.strictObject({
          timeScale: z.number().min(0.001).max(1_000_000).optional(),
          orderInterval: z.number().min(0.1).max(1e9).nullable().optional(),
        }),
        response: { 200: simulationView, ...PROBLEMS },
      },
    },
    async ({ body: { timeScale, orderInterval } }) => {
      const { fleet } = live;
      if (!(fleet instanceof SimulatedFleet)) {
        throw new Problem(409, "Only the simulated plant can be steered so, and this server drives another.");
      }
      if (timeScale !== undefined) await live.setTimeScale(timeScale);
      if (orderInterval !== undefined) await fleet.orders.setInterval(orderInterval ?? undefined);
      return viewOfSimulation(live);
    },
  );
};
