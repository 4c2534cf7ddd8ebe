import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import type { Webhook } from "../../alarms/webhook.ts";
import { InputError } from "../../support/input-error.ts";
import { plainCauseOf } from "../../support/network-failure.ts";

const VARIABLE = "TROPIFLEET_ALARM_WEBHOOK";
const TIMEOUT_MS = 5000;
/** Of the answers from 300 to 499, only these say that another try may do better. */
const WORTH_RETRYING = [408, 425, 429];

/** Undefined if none is set. The address often holds a secret, so no message repeats any part of it. */
export function webhookFrom(environment: NodeJS.ProcessEnv, timeoutMs = TIMEOUT_MS): Webhook | undefined {
  const address = environment[VARIABLE]?.trim();
  if (!address) return undefined;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    throw new InputError(`${VARIABLE} must be an address that begins with http:// or https://`);
  return (body, stop) => post(url, JSON.stringify(body), stop, timeoutMs);
}

/** Node's own client follows no redirect. Only the status is read, so an endless answer costs nothing. */
function post(url: URL, json: string, stop: AbortSignal, timeoutMs: number): ReturnType<Webhook> {
  return new Promise((resolve) => {
    const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(json) };
    const fail = (reason: string) => resolve({ reason, isFinal: false });
    const onError = (error: unknown) =>
      fail(plainCauseOf(error) ?? `it failed with ${Object(error).code ?? "an error"}`);
    try {
      const options = { method: "POST", headers, agent: false, signal: stop };
      const request = (url.protocol === "https:" ? secureRequest : plainRequest)(url, options);
      const timer = setTimeout(() => {
        fail("no reply in time");
        request.destroy();
      }, timeoutMs);
      request.on("error", onError).on("close", () => clearTimeout(timer));
      request.on("response", ({ statusCode: status = 0 }) => {
        const isFinal = status < 500 && !WORTH_RETRYING.includes(status);
        resolve(status >= 200 && status < 300 ? undefined : { reason: `it answered ${status}`, isFinal });
        request.destroy();
      });
      request.end(json);
    } catch (error) {
      onError(error);
    }
  });
}
