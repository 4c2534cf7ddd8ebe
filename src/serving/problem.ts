import { STATUS_CODES } from "node:http";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Roster } from "../model/roster.ts";
import { StoreFailure } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";

const MEDIA_TYPE = "application/problem+json";

const STORE_FAILURES = {
  reading: "The store could not be read",
  writing: "The store failed, so nothing was changed",
  committing: "It is not known whether this was stored, so look or repeat it with the same ID. The store failed",
};

const problemView = z.object({ type: z.string(), title: z.string(), status: z.number(), detail: z.string() });

/** For a route's `response` schema. */
export const PROBLEMS = {
  default: { description: "RFC 9457 problem details", content: { [MEDIA_TYPE]: { schema: problemView } } },
};

/** A request that is answered with an error status and a reason. */
export class Problem extends Error {
  readonly statusCode: number;
  /** Further members of the answer, for programs. */
  readonly members: object;

  constructor(statusCode: number, detail: string, members: object = {}) {
    super(detail);
    this.members = members;
    this.statusCode = statusCode;
  }
}

/** Looks up an ID from a request's path, where an unknown one means that there is no such resource. */
export function indexInPath(roster: Roster, id: string): number {
  try {
    return roster.indexOf(id);
  } catch (error) {
    throw error instanceof InputError ? new Problem(404, error.message) : error;
  }
}

export function sendProblem(error: FastifyError | Error, request: FastifyRequest, reply: FastifyReply): void {
  const { statusCode: status, message: detail, members } = asProblem(error);
  if (status >= 500 && !(error instanceof Problem)) request.log.error(error);
  const body = { type: "about:blank", title: STATUS_CODES[status], status, detail, ...members };
  void reply.code(status).type(MEDIA_TYPE).send(JSON.stringify(body));
}

function asProblem(error: FastifyError | Error): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof InputError) return new Problem(400, error.message);
  if ("statusCode" in error && error.statusCode && error.statusCode < 500) {
    return new Problem(error.statusCode, error.message);
  }
  if (error instanceof StoreFailure) return new Problem(503, `${STORE_FAILURES[error.during]}: ${error.message}`);
  return new Problem(500, "The server failed; its log has the cause.");
}
