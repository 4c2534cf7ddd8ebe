import Fastify, { type FastifyInstance, type FastifyRequest } from "fastify";
import { z } from "zod";
import { idSchema, positiveSchema } from "../../model/fields.ts";
import { LONGEST_ID } from "../../model/ids.ts";
import { STATION_COLOURS } from "../../model/plant.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { NO_JSON_SCHEMAS } from "../../serving/no-json-schemas.ts";
import { Problem, sendProblem } from "../../serving/problem.ts";
import { faultSchema } from "../../simulation/fault.ts";
import { InputError } from "../../support/input-error.ts";
import { explainedListening, isFromOtherSite } from "../../support/listening.ts";
import { REQUEST_TIMEOUT } from "../../support/request-timeout.ts";
import { validate } from "../../support/validate.ts";
import { quote } from "../../support/wording.ts";
import { EmulatedPlant } from "./plant.ts";

/** A GET moves robots here, so no flag offers another address. */
const HOST = "127.0.0.1";

const numberInText = (text: unknown) => (typeof text === "string" && !Number.isNaN(Number(text)) ? Number(text) : text);
const runQuery = z.object({ run: z.string().optional() });
const tripQuery = z.object({
  station: idSchema.optional(),
  speed: z.preprocess(numberInText, positiveSchema).optional(),
  trip: idSchema.optional(),
});
const ledSchema = z.object({ colour: z.enum([...STATION_COLOURS, "white", "black"]), flashing: z.boolean() });
const timedSchema = z.looseObject({ duration: positiveSchema.optional() });

interface WithId {
  readonly Params: { readonly id: string };
}

export async function emulatePlant(
  model: PlantModel,
  port: number,
  timeScale: number,
): Promise<{ address: string; stop(): Promise<void> }> {
  const plant = new EmulatedPlant(model, timeScale);
  const app = Fastify({
    bodyLimit: 64 * 1024,
    ...REQUEST_TIMEOUT,
    ...NO_JSON_SCHEMAS,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: LONGEST_ID * 9 },
    frameworkErrors: sendProblem,
    exposeHeadRoutes: false,
    forceCloseConnections: true,
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, async (_: unknown, body: string) => jsonIn(body));
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(({ method, url }) => {
    throw new Problem(404, `There is no route ${method} ${quote(url)}. Try GET /status/.`);
  });
  app.addHook("onRequest", async (request, reply) => {
    reply.header("cache-control", "no-store");
    checkIsMeant(request, plant.run);
  });
  app.addHook("preHandler", () => plant.catchUp());
  addRoutes(app, plant);

  const stop = async () => {
    await plant.stop();
    await app.close();
  };
  try {
    return { address: await app.listen({ host: HOST, port }), stop };
  } catch (error) {
    await stop();
    throw explainedListening(HOST, port, error);
  }
}

function addRoutes(app: FastifyInstance, plant: EmulatedPlant): void {
  app.get("/status", () => plant.status());
  app.get<{ Params: { robot: string; destination: string } }>("/:robot/:destination", ({ params, query }) =>
    plant.send({ ...params, ...validate(tripQuery, query) }),
  );
  app.post<WithId>("/trips/:id/recall", ({ params }) => plant.recall(params.id));
  app.put<WithId>("/call-boxes/:id", ({ params, body }) => plant.setLed(params.id, validate(ledSchema, body)));
  app.post("/faults", ({ body }, reply) => {
    const { duration, ...fault } = validate(timedSchema, body);
    if (duration !== undefined && "until" in fault) throw new InputError("give `duration` or `until`, not both");
    const added = plant.addFault(validate(faultSchema, fault), duration);
    reply.code(201);
    return added;
  });
  app.delete<WithId>("/faults/:id", ({ params }) => plant.removeFault(params.id));
}

function checkIsMeant({ headers, query }: FastifyRequest, presentRun: string): void {
  const { host, referer } = headers;
  // An older browser marks an image on another site's page by nothing but its referrer.
  if (isFromOtherSite(headers) || (referer !== undefined && !referer.startsWith(`http://${host}/`))) {
    throw new Problem(403, "This plant answers only as localhost, and to no other site's page.");
  }
  // A browser loads addresses ahead while they are still being typed.
  if (headers["sec-purpose"] ?? headers.purpose) throw new Problem(403, "This plant answers no prefetch.");
  const { run = presentRun } = validate(runQuery, query);
  if (run !== presentRun) throw new Problem(412, "The plant has restarted since that run.");
}

function jsonIn(body: string): unknown {
  try {
    return body === "" ? undefined : JSON.parse(body);
  } catch {
    throw new InputError("the body is not JSON");
  }
}
