import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { isFromOtherSite } from "../support/listening.ts";
import { Problem } from "./problem.ts";

const SECURITY_HEADERS = {
  "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

/** Without a token the server trusts this machine, but not other sites' pages in a browser that runs on it. */
export function guardAccess(app: FastifyInstance, token: string | undefined): void {
  app.addHook("onRequest", async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    if (token === undefined) {
      checkComesFromHere(request);
    } else if (holdsPlantData(request) && !isSame(request.headers.authorization ?? "", `Bearer ${token}`)) {
      reply.header("www-authenticate", "Bearer");
      throw new Problem(401, "Send the server's token in the header Authorization: Bearer TOKEN.");
    }
  });
}

/** A link on another site may lead to the page, which holds nothing until it asks the API. */
function checkComesFromHere(request: FastifyRequest): void {
  const { host, origin } = request.headers;
  if (isFromOtherSite(holdsPlantData(request) ? request.headers : { host, origin })) {
    throw new Problem(
      403,
      "Without TROPIFLEET_TOKEN this server answers only as localhost, and to no other site's page.",
    );
  }
}

/** Goes by the route that matched, since many spellings of a URL lead to the same one. */
function holdsPlantData({ routeOptions: { url = "" } }: FastifyRequest): boolean {
  return url.startsWith("/api/") || url === "/metrics";
}

function isSame(given: string, expected: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
