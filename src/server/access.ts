import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Problem } from "./problem.ts";

const SECURITY_HEADERS = {
  "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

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

function checkComesFromHere({ hostname, host, headers: { origin } }: FastifyRequest): void {
  if (!isLoopback(hostname)) {
    throw new Problem(403, "Without TROPIFLEET_TOKEN this server answers only to localhost or 127.0.0.1.");
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new Problem(403, "Pages of other sites may not use this server.");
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
