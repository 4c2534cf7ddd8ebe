import { isIP } from "node:net";
import rateLimiter, { normalizeIP } from "@fastify/rate-limit";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Problem } from "../serving/problem.ts";
import { isLoopback } from "../support/listening.ts";
import { counted } from "../support/wording.ts";

/**
 * nginx drops a client's headers that have an underscore in their name. A forged X-Forwarded-For would pass through
 * one that is not told to set it.
 */
const CLIENT_HEADER = "tropifleet_client";

export async function limitRate(app: FastifyInstance, perSecond: number): Promise<void> {
  await app.register(rateLimiter, {
    global: false,
    max: perSecond,
    timeWindow: 1000,
    keyGenerator: (request) => normalizeIP(clientOf(request)),
    allowList: ({ routeOptions }) => routeOptions.url === "/healthz",
    errorResponseBuilder: () => new Problem(429, `One address may make ${counted(perSecond, "request")} a second.`),
  });
  app.addHook("onRequest", app.rateLimit());
}

/** Only a proxy on this machine may speak for another address. */
function clientOf({ ip, headers }: FastifyRequest): string {
  const named = headers[CLIENT_HEADER];
  return typeof named === "string" && isIP(named) && isLoopback(ip.replace(/^::ffff:/, "")) ? named : ip;
}
