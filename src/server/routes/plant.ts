import { z } from "zod";
import { faultSchema } from "../../simulation/fault.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { indexInPath, PROBLEMS, Problem } from "../problem.ts";
import { callBoxView, estimatesView, plantView, robotView } from "../views.ts";
import { idInPath, type Routes } from "./routes.ts";

const faultView = z.looseObject({ id: z.number(), kind: z.string() }).describe("The fault as it was given, with an ID");

const statusView = z.object({
  now: z.number().describe("The plant's clock, in seconds"),
  timeScale: z.number(),
  policy: z.string(),
  queued: z.number().describe("How many orders have no robot yet"),
  robots: z.array(robotView),
  callBoxes: z.array(callBoxView),
  faults: z.array(faultView).describe("What was put into the simulated plant. No policy sees it."),
  estimates: estimatesView,
});

export type StatusView = z.output<typeof statusView>;

export const plantRoutes: Routes = async (app, { live }) => {
  const { model, policy } = live.dispatcher;

  app.get("/plant", { schema: { summary: "The stations and robots", response: { 200: plantView, ...PROBLEMS } } }, () =>
    live.views.plant(),
  );

  app.get("/status", { schema: { summary: "The plant now", response: { 200: statusView, ...PROBLEMS } } }, () => {
    const { state, views } = live;
    return {
      now: state.now,
      timeScale: live.timeScale,
      policy: policy.name,
      queued: state.queue.size,
      robots: state.robots.map((robot) => views.robot(robot)),
      callBoxes: state.callBoxes.map((box) => views.callBox(box)),
      faults: live.faults,
      estimates: views.estimates(),
    };
  });

  for (const [action, inService, summary] of [
    ["disable", false, "Take a robot out of service, after the trip that it is on"],
    ["enable", true, "Put a robot back into service"],
  ] as const) {
    app.post(
      `/robots/:id/${action}`,
      { schema: { summary, params: idInPath, response: { 200: robotView, ...PROBLEMS } } },
      ({ params: { id } }) => {
        const index = indexInPath(model.robots, id);
        live.request({ type: "service-changed", robot: id, inService });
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
    ({ params: { id }, body: { button } }) => {
      const index = indexInPath(model.callBoxes, id);
      const ignored = live.request({ type: "button-pressed", box: id, button, orderId: live.freshOrderId() });
      return { ...live.views.callBox(item(live.state.callBoxes, index)), ignored };
    },
  );

  app.post(
    "/faults",
    {
      schema: {
        summary: "Put a fault into the simulated plant",
        description: "Times are on the plant's clock. `from` is now by default, and a stop is `reported` by default.",
        body: faultSchema,
        response: { 201: faultView, ...PROBLEMS },
      },
    },
    ({ body }, reply) => {
      const fault = { ...body, from: body.from ?? live.state.now };
      const added = live.addFault(fault.kind === "stop" ? { reported: true, ...fault } : fault);
      reply.code(201);
      return added;
    },
  );

  app.delete(
    "/faults/:id",
    { schema: { summary: "Clear a fault", params: idInPath, response: { 200: faultView, ...PROBLEMS } } },
    ({ params: { id } }) => {
      const fault = live.faults.find((candidate) => String(candidate.id) === id);
      if (!fault) throw new Problem(404, `There is no fault ${quote(id)}.`);
      live.removeFault(fault.id);
      return fault;
    },
  );
};
