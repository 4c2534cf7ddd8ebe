import { z } from "zod";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import { faultSchema } from "../../simulation/fault.ts";
import { quote } from "../../support/wording.ts";
import { SimulatedFleet } from "../simulated-fleet.ts";
import { idInPath, type Routes } from "./routes.ts";

export const faultView = z
  .looseObject({ id: z.number(), kind: z.string() })
  .describe("The fault as it was given, with an ID");

export const faultRoutes: Routes = async (app, { live }) => {
  const simulation = () => {
    if (live.fleet instanceof SimulatedFleet) return live.fleet;
    throw new Problem(409, "Faults can be put only into the simulated plant, and this server drives another.");
  };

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
    async ({ body }, reply) => {
      const fault = { ...body, from: body.from ?? live.state.now };
      const added = await simulation().addFault(fault.kind === "stop" ? { reported: true, ...fault } : fault);
      reply.code(201);
      return added;
    },
  );

  app.delete(
    "/faults/:id",
    { schema: { summary: "Clear a fault", params: idInPath, response: { 200: faultView, ...PROBLEMS } } },
    async ({ params: { id } }) => {
      const fault = simulation().faults.find((candidate) => String(candidate.id) === id);
      if (!fault) throw new Problem(404, `There is no fault ${quote(id)}.`);
      await simulation().removeFault(fault.id);
      return fault;
    },
  );
};
