import { z } from "zod";
import { indexInPath, PROBLEMS, Problem } from "../../serving/problem.ts";
import { item } from "../../support/item.ts";
import { robotView } from "../views/views.ts";
import { idInPath, type Routes } from "./routes.ts";

const ACTIONS = [
  {
    action: "pause",
    verb: "Pause",
    description: "It stops where it is and keeps its load, until it is resumed. This is no emergency stop.",
  },
  { action: "resume", verb: "Resume", description: "A pause by the vehicle's own button is not lifted." },
];

export const pausingRoutes: Routes = async (app, { live }) => {
  const { robots } = live.model;
  for (const { action, verb, description } of ACTIONS) {
    const change = async (ids: readonly string[]) => {
      const refusal = await live.request({ type: "pause-changed", robots: ids, isPaused: action === "pause" });
      if (refusal !== undefined) throw new Problem(409, refusal);
    };

    app.post(
      `/robots/:id/${action}`,
      {
        schema: {
          summary: `${verb} a robot`,
          description,
          params: idInPath,
          response: { 200: robotView, ...PROBLEMS },
        },
      },
      async ({ params: { id } }) => {
        const index = indexInPath(robots, id);
        await change([id]);
        return live.views.robot(item(live.state.robots, index));
      },
    );

    const response = { 200: z.object({ robots: z.array(robotView) }), ...PROBLEMS };
    app.post(`/robots/${action}`, { schema: { summary: `${verb} every robot`, description, response } }, async () => {
      await change(robots.ids);
      return { robots: live.state.robots.map((robot) => live.views.robot(robot)) };
    });
  }
};
