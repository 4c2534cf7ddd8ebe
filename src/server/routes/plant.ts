import { z } from "zod";
import { queuedCount } from "../../dispatch/state.ts";
import { type Hall, hallOf } from "../../drawing/hall.ts";
import { indexInPath, PROBLEMS } from "../../serving/problem.ts";
import { item } from "../../support/item.ts";
import { LiveDiagnosis } from "../live-diagnosis.ts";
import { SimulatedFleet } from "../simulated-fleet.ts";
import { watchTimeScale } from "../time-scale-watch.ts";
import { chargerView, viewsOfChargers } from "../views/charging.ts";
import { estimatesView, viewOfEstimates } from "../views/estimates.ts";
import { closureView, viewOfClosure } from "../views/traffic.ts";
import { callBoxView, plantView, robotView } from "../views/views.ts";
import { faultView } from "./faults.ts";
import { idInPath, type Routes } from "./routes.ts";
import { simulationView, viewOfSimulation } from "./simulation.ts";

const statusView = z.object({
  now: z.number().describe("The plant's clock, in seconds"),
  timeScale: z.number(),
  policy: z.string(),
  simulated: z.boolean(),
  simulation: simulationView.optional().describe("Present on the simulated plant"),
  links: z.array(z.object({ name: z.string(), up: z.boolean(), detail: z.string() })),
  warnings: z.array(z.string()).describe("What seems wrong with the set-up as a whole"),
  queued: z.number().describe("How many orders have no robot yet"),
  robots: z.array(robotView),
  chargers: z.array(chargerView),
  callBoxes: z.array(callBoxView),
  closures: z.array(closureView),
  faults: z.array(faultView).describe("What was put into the simulated plant. No policy sees it."),
  estimates: estimatesView,
});

export type StatusView = z.output<typeof statusView>;

export const plantRoutes: Routes = async (app, { live }) => {
  const { model, policy } = live.dispatcher;
  const diagnosis = new LiveDiagnosis(live);
  const timeScaleWarning = live.fleet instanceof SimulatedFleet ? undefined : watchTimeScale(live);

  app.get("/plant", { schema: { summary: "The stations and robots", response: { 200: plantView, ...PROBLEMS } } }, () =>
    live.views.plant(),
  );

  // Only the dashboard reads this, so it is no part of what the API promises.
  let hall: Hall | undefined;
  app.get("/hall", { schema: { hide: true } }, () => {
    hall ??= hallOf(model);
    return hall;
  });

  app.get("/status", { schema: { summary: "The plant now", response: { 200: statusView, ...PROBLEMS } } }, async () => {
    const findings = await diagnosis.findings();
    const { state, views, fleet } = live;
    const simulated = fleet instanceof SimulatedFleet ? fleet : undefined;
    return {
      now: state.now,
      timeScale: live.timeScale,
      policy: policy.name,
      warnings: [...(live.fleet.warnings ?? []), timeScaleWarning?.() ?? []].flat(),
      queued: queuedCount(state),
      robots: state.robots.map((robot) => {
        const [view, telemetry] = [views.robot(robot), fleet.telemetryOf?.(robot.id)];
        return { ...view, ...telemetry, battery: telemetry?.battery ?? view.battery };
      }),
      chargers: viewsOfChargers(model, state),
      callBoxes: state.callBoxes.map((box) => views.callBox(box)),
      simulated: simulated !== undefined,
      simulation: viewOfSimulation(live),
      links: live.links.map((link) => link.status()),
      closures: state.traffic.closures.map(viewOfClosure),
      faults: simulated?.faults ?? [],
      estimates: viewOfEstimates(model, state, findings),
    };
  });

  for (const [action, inService, summary] of [
    ["disable", false, "Take a robot out of service, after the trip that it is on"],
    ["enable", true, "Put a robot back into service"],
  ] as const) {
    app.post(
      `/robots/:id/${action}`,
      { schema: { summary, params: idInPath, response: { 200: robotView, ...PROBLEMS } } },
      async ({ params: { id } }) => {
        const index = indexInPath(model.robots, id);
        await live.request({ type: "service-changed", robot: id, inService });
        return live.views.robot(item(live.state.robots, index));
      },
    );
  }

  app.post(
    "/call-boxes/:id/press",
    {
      schema: {
        summary: "Press a button of a call box",
        description: "Button 1 selects the next station, and button 2 orders. `ignored` says why a press did nothing.",
        params: idInPath,
        body: z.strictObject({ button: z.literal([1, 2]) }),
        response: { 200: callBoxView.extend({ ignored: z.string().optional() }), ...PROBLEMS },
      },
    },
    async ({ params: { id }, body: { button } }) => {
      const index = indexInPath(model.callBoxes, id);
      const ignored = await live.request({ type: "button-pressed", box: id, button });
      return { ...live.views.callBox(item(live.state.callBoxes, index)), ignored };
    },
  );
};
