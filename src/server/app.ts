import compression from "@fastify/compress";
import staticFiles from "@fastify/static";
import swagger from "@fastify/swagger";
import Fastify, { type FastifyBaseLogger, type FastifyInstance } from "fastify";
import { jsonSchemaTransform, serializerCompiler } from "fastify-type-provider-zod";
import type { z } from "zod";
import { LONGEST_ID } from "../model/ids.ts";
import { Problem, sendProblem } from "../serving/problem.ts";
import { InputError } from "../support/input-error.ts";
import { REQUEST_TIMEOUT } from "../support/request-timeout.ts";
import { validate } from "../support/validate.ts";
import { quote } from "../support/wording.ts";
import { guardAccess, type Tokens } from "./access.ts";
import { VERSION, WEB_FOLDER } from "./installation.ts";
import { LIMITS } from "./limits.ts";
import type { LivePlant } from "./live-plant.ts";
import { limitRate } from "./rate-limit.ts";
import { alarmRoutes } from "./routes/alarms.ts";
import { eventRoutes } from "./routes/events.ts";
import { faultRoutes } from "./routes/faults.ts";
import { insightRoutes } from "./routes/insights.ts";
import { operationRoutes } from "./routes/operation.ts";
import { orderRoutes } from "./routes/orders.ts";
import { pausingRoutes } from "./routes/pausing.ts";
import { plantRoutes } from "./routes/plant.ts";
import { shiftRoutes } from "./routes/shift.ts";
import { simulationRoutes } from "./routes/simulation.ts";
import { trafficRoutes } from "./routes/traffic.ts";
import { tripRoutes } from "./routes/trips.ts";

/** In a URL, one character of an ID takes up to three bytes of three characters each. */
const LONGEST_ID_IN_PATH = LONGEST_ID * 9;

export interface AppOptions {
  readonly tokens: Tokens;
  readonly rateLimit: number;
  readonly log: FastifyBaseLogger;
}

/** With no route yet. */
export function bareApp({ log }: AppOptions): FastifyInstance {
  const app = Fastify({
    // Requests are too many to log; failures are logged where they are answered.
    loggerInstance: log.child({}, { level: "warn" }),
    bodyLimit: LIMITS.bodyBytes,
    ...REQUEST_TIMEOUT,
    routerOptions: { maxParamLength: LONGEST_ID_IN_PATH },
    frameworkErrors: sendProblem,
    // An event stream never ends by itself.
    forceCloseConnections: true,
  });
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendProblem);
  return app;
}

export async function createApp(live: LivePlant, options: AppOptions): Promise<FastifyInstance> {
  const [app, { tokens, rateLimit }] = [bareApp(options), options];
  acceptJson(app);
  app.setNotFoundHandler(({ method, url }) => {
    throw new Problem(404, `There is no route ${method} ${quote(url)}; /openapi.json lists them.`);
  });
  app.addHook("preHandler", () => live.catchUp());

  await app.register(swagger, {
    openapi: { openapi: "3.1.0", info: { title: "Tropifleet", version: VERSION } },
    transform: jsonSchemaTransform,
  });
  // Ahead of the guard, so that guessing a token is limited too.
  await limitRate(app, rateLimit);
  guardAccess(app, tokens);
  // A dashboard reads a large plant several times a second. Short answers, as to an order, are left as they are.
  await app.register(compression, { encodings: ["gzip"], threshold: 8192, globalDecompression: false });
  await app.register(staticFiles, { root: WEB_FOLDER, wildcard: false, preCompressed: true });
  await app.register(operationRoutes, { live });
  for (const routes of [
    orderRoutes,
    tripRoutes,
    plantRoutes,
    insightRoutes,
    shiftRoutes,
    faultRoutes,
    trafficRoutes,
    pausingRoutes,
    alarmRoutes,
    simulationRoutes,
    eventRoutes,
  ]) {
    await app.register(routes, { live, prefix: "/api/v1" });
  }
  return app;
}

/** An empty body counts as none whatever its type, since many clients label every POST. */
function acceptJson(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    "*",
    { parseAs: "string" },
    async ({ headers }: { headers: { "content-type"?: string } }, body: string) => {
      if (body === "") return undefined;
      if (!/^application\/json\b/i.test(headers["content-type"] ?? "")) {
        throw new Problem(415, "Send the body as JSON, with the header Content-Type: application/json.");
      }
      try {
        return JSON.parse(body.replace(/^\uFEFF/, ""));
      } catch (error) {
        throw new InputError(`the body is not JSON: ${error instanceof Error ? error.message : error}`);
      }
    },
  );
  app.setValidatorCompiler<z.ZodType>(({ schema, httpPart }) => (value) => {
    try {
      return { value: validate(schema, value ?? undefined) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { error: error.path.length > 0 ? error : new InputError(`the ${httpPart} ${error.problem}`) };
    }
  });
}
