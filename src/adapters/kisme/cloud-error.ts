import { STATUS_CODES } from "node:http";
import { plainCauseOf } from "../../support/network-failure.ts";
import type { Credentials } from "./credentials.ts";

/** A failure in our own words. It holds no secret, no address and no body of a reply. */
export class CloudError extends Error {
  /** Milliseconds for which the cloud asked to be left alone. */
  readonly retryAfter: number | undefined;

  /** Of the HTTP reply, if there was one. */
  readonly status: number | undefined;

  constructor(message: string, status?: number, retryAfter?: number) {
    super(message);
    this.status = status;
    this.retryAfter = retryAfter;
  }
}

const KEY_REFUSED = new Set<number | undefined>([401, 403]);

export function refusesKey(error: unknown): boolean {
  return error instanceof CloudError && KEY_REFUSED.has(error.status);
}

/** The cloud has answered, but is busy or failing. */
export function mayPass(error: unknown): boolean {
  const status = (error instanceof CloudError && error.status) || 0;
  return status === 429 || status >= 500;
}

export function refusalOf(
  what: string,
  status: number,
  retryAfter: string | undefined,
  { source }: Credentials,
): CloudError {
  const answer = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  if (KEY_REFUSED.has(status)) return new CloudError(`the cloud refused the key (${answer}); check ${source}`, status);
  const asked = /^\d+$/.test(retryAfter ?? "") ? Number(retryAfter) * 1000 : Date.parse(retryAfter ?? "") - Date.now();
  return new CloudError(`${what} was answered with ${answer}`, status, asked > 0 ? asked : undefined);
}

export function networkFailure(error: Error): CloudError {
  if (error instanceof CloudError) return error;
  // Errors with no code are the WebSocket handshake's, whose messages are fixed text.
  const cause = plainCauseOf(error) ?? ("code" in error ? String(error.code) : error.message);
  return new CloudError(`the cloud cannot be reached (${cause})`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function retryAfterOf(error: unknown): number | undefined {
  return error instanceof CloudError ? error.retryAfter : undefined;
}
