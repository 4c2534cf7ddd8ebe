import { STATUS_CODES } from "node:http";
import type { Credentials } from "./credentials.ts";

/** A failure in our own words. It holds no secret, no address and no body of a reply. */
export class CloudError extends Error {
  /** Milliseconds for which the cloud asked to be left alone. */
  readonly retryAfter: number | undefined;

  constructor(message: string, retryAfter?: number) {
    super(message);
    this.retryAfter = retryAfter;
  }
}

export function refusalOf(
  what: string,
  status: number,
  retryAfter: string | undefined,
  { source }: Credentials,
): CloudError {
  const answer = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  if (status === 401 || status === 403) return new CloudError(`the cloud refused the key (${answer}); check ${source}`);
  const asked = /^\d+$/.test(retryAfter ?? "") ? Number(retryAfter) * 1000 : Date.parse(retryAfter ?? "") - Date.now();
  return new CloudError(`${what} was answered with ${answer}`, asked > 0 ? asked : undefined);
}

export function networkFailure(error: Error): CloudError {
  if (error instanceof CloudError) return error;
  // Errors with no code are the WebSocket handshake's, whose messages are fixed text.
  return new CloudError(`the cloud cannot be reached (${"code" in error ? String(error.code) : error.message})`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function retryAfterOf(error: unknown): number | undefined {
  return error instanceof CloudError ? error.retryAfter : undefined;
}
