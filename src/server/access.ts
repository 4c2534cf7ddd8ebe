import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { PROBLEMS, Problem } from "../serving/problem.ts";
import { InputError } from "../support/input-error.ts";
import { isFromOtherSite, isLoopback } from "../support/listening.ts";

export interface Tokens {
  readonly token?: string | undefined;
  /** For wall displays and monitoring: it can look but not act. */
  readonly readToken?: string | undefined;
}

const SECURITY_HEADERS = {
  "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

export function tokensFor(host: string, environment: NodeJS.ProcessEnv): Tokens {
  const token = environment.TROPIFLEET_TOKEN?.trim() || undefined;
  const readToken = environment.TROPIFLEET_READ_TOKEN?.trim() || undefined;
  if (token === undefined && !isLoopback(host)) {
    throw new InputError(
      `--host ${host}: other machines could move the robots, so set TROPIFLEET_TOKEN to a secret first`,
    );
  }
  if (readToken !== undefined && (token === undefined || token === readToken)) {
    throw new InputError("TROPIFLEET_READ_TOKEN restricts nothing unless TROPIFLEET_TOKEN is set too, and differs");
  }
  if (/[^ -~]/.test(`${token}${readToken}`)) {
    throw new InputError("TROPIFLEET_TOKEN and TROPIFLEET_READ_TOKEN travel in a header, so they must be plain ASCII");
  }
  return { token, readToken };
}

/** Without a token the server trusts this machine, but not other sites' pages in a browser that runs on it. */
export function guardAccess(app: FastifyInstance, { token, readToken }: Tokens): void {
  const canAct = (request: FastifyRequest) => token === undefined || bears(request, token);

  app.addHook("onRequest", async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    if (token === undefined) checkComesFromHere(request);
    if (!holdsPlantData(request) || canAct(request)) return;
    if (readToken === undefined || !bears(request, readToken)) {
      reply.header("www-authenticate", "Bearer");
      throw new Problem(401, "Send the server's token in the header Authorization: Bearer TOKEN.");
    }
    if (request.method !== "GET" && request.method !== "HEAD") throw new Problem(403, "This token can only read.");
  });

  const response = { 200: z.object({ canAct: z.boolean() }), ...PROBLEMS };
  app.get(
    "/api/v1/access",
    { schema: { summary: "Whether the caller may act, or only read", response } },
    (request) => ({
      canAct: canAct(request),
    }),
  );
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

function bears({ headers: { authorization = "" } }: FastifyRequest, token: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(/^bearer +(.*)$/i.exec(authorization)?.[1] ?? ""), digest(token));
}
