import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import type { Lease } from "../../dispatch/ports.ts";
import { CloudError, networkFailure, refusalOf } from "./cloud-error.ts";
import type { Credentials } from "./credentials.ts";
import type { Timing } from "./timing.ts";

export const LONGEST_MESSAGE = 4 * 2 ** 20;
/** A plant of many boxes must not look like a flood to the cloud. */
const REQUESTS_AT_ONCE = 8;

/** The cloud's REST half. It has its own agent, so it takes no proxy; and it follows no redirect with the key. */
export class Rest {
  readonly #base: string;
  readonly #credentials: Credentials;
  readonly #timing: Timing;
  readonly #protocol: typeof http | typeof https;
  readonly #agent: http.Agent;
  readonly #lease: Lease | undefined;

  constructor(url: string, credentials: Credentials, timing: Timing, lease?: Lease) {
    this.#lease = lease;
    this.#base = url.replace(/\/+$/, "");
    this.#credentials = credentials;
    this.#timing = timing;
    this.#protocol = new URL(url).protocol === "https:" ? https : http;
    // With a timeout the agent drops an idle socket before the server does.
    this.#agent = new this.#protocol.Agent({ keepAlive: true, maxSockets: REQUESTS_AT_ONCE, timeout: 4000 });
  }

  /** A POST if there is a body, else a GET. Gives the reply's JSON, or undefined where it is none. */
  call(what: string, path: string, signal: AbortSignal, body?: object): Promise<unknown> {
    const headers = {
      ...this.#credentials.headers,
      Accept: "application/json",
      ...(body && { "Content-Type": "application/json" }),
    };
    return new Promise((resolve, reject) => {
      const request = this.#protocol.request(this.#base + path, {
        method: body ? "POST" : "GET",
        headers,
        agent: this.#agent,
        signal,
      });
      const fail = (error: Error) => reject(networkFailure(error));
      // The time in the agent's queue does not count.
      request.once("socket", () => {
        const timer = setTimeout(() => request.destroy(new CloudError(`${what} got no answer`)), this.#timing.reply);
        request.once("close", () => clearTimeout(timer));
        if (this.#lease?.maySend() ?? true) request.end(body && JSON.stringify(body));
        else request.destroy(new CloudError(`${what} waits, since this server may no longer lead`));
      });
      request.on("error", fail);
      request.on("response", (response) => this.#read(what, response).then(resolve, fail));
    });
  }

  close(): void {
    this.#agent.destroy();
  }

  async #read(what: string, response: IncomingMessage): Promise<unknown> {
    let text = "";
    for await (const chunk of response.setEncoding("utf8")) {
      text += chunk;
      if (text.length > LONGEST_MESSAGE) throw new CloudError(`${what} got an answer that is too long`);
    }
    const { statusCode = 0, headers } = response;
    if (statusCode >= 300) throw refusalOf(what, statusCode, headers["retry-after"], this.#credentials);
    return jsonIn(text);
  }
}

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
