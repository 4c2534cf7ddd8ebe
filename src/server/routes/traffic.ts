import { randomBytes } from "node:crypto";
import { z } from "zod";
import { betweenSchema } from "../../model/floor/traffic-rules.ts";
import { indexInPath, PROBLEMS, Problem } from "../../serving/problem.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { closureView, viewOfClosure } from "../views/traffic.ts";
import { robotView } from "../views/views.ts";
import { idInPath, type Routes } from "./routes.ts";

export const trafficRoutes: Routes = async (app, { live }) => {
  const { model } = live;
  const controlled = (what: string) => {
    if (model.traffic) return model.traffic;
    throw new Problem(409, `Only a plant with \`traffic\` can ${what}, and this one has no such key.`);
  };
  const closures = () => live.state.traffic.closures;

  app.get(
    "/closures",
    {
      schema: {
        summary: "The closed lanes",
        response: { 200: z.object({ closures: z.array(closureView) }), ...PROBLEMS },
      },
    },
    () => ({ closures: closures().map(viewOfClosure) }),
  );

  app.post(
    "/closures",
    {
      schema: {
        summary: "Close the lane between two nodes, both ways",
        description: "A robot to which the lane is released already still drives it. 200 if it was closed before.",
        body: z.strictObject({ between: betweenSchema }),
        response: { 200: closureView, 201: closureView, ...PROBLEMS },
      },
    },
    ({ body: { between } }, reply) => {
      const { lanes } = controlled("close a lane").floor;
      const lane = lanes.indexOf(between);
      return live.act(async ({ request }) => {
        const known = closures().find((closure) => !closure.isFault && lanes.find(closure.between) === lane);
        if (known) return viewOfClosure(known);
        const closure = { id: randomBytes(6).toString("hex"), between };
        await request({ type: "lane-closed", closure });
        reply.code(201);
        return viewOfClosure(closure);
      });
    },
  );

  app.delete(
    "/closures/:id",
    { schema: { summary: "Open a lane again", params: idInPath, response: { 200: closureView, ...PROBLEMS } } },
    ({ params: { id } }) =>
      live.act(async ({ request }) => {
        const closure = closures().find((each) => each.id === id);
        if (!closure) throw new Problem(404, `There is no closure ${quote(id)}.`);
        if (closure.isFault)
          throw new Problem(409, "A fault of the simulated plant closes this lane; clear the fault.");
        await request({ type: "lane-opened", closure: id });
        return viewOfClosure(closure);
      }),
  );

  app.post(
    "/robots/:id/clear",
    {
      schema: {
        summary: "Say that a robot is off the lanes, which frees all that it holds",
        description: "An order that it may have loaded fails. It is back once it is enabled, or reports a new place.",
        params: idInPath,
        response: { 200: robotView, ...PROBLEMS },
      },
    },
    async ({ params: { id } }) => {
      const index = indexInPath(model.robots, id);
      controlled("clear a robot off its lanes");
      await live.request({ type: "robot-cleared", robot: id });
      return live.views.robot(item(live.state.robots, index));
    },
  );
};
