import http from "node:http";
import https from "node:https";
import type { Lease } from "../../dispatch/ports.ts";
import { plainCauseOf } from "../../support/network-failure.ts";

const LARGEST_REPLY = 16 * 1024 * 1024;
const LONGEST_EXCUSE = 200;

/** `unsent` and `refused` prove that the plant did nothing. After `unknown` it may have, or may yet. */
export type Outcome =
  | { readonly kind: "done"; readonly body: unknown }
  | { readonly kind: "refused"; readonly status: number; readonly why: string }
  | { readonly kind: "unsent" | "unknown"; readonly why: string };

export interface Call {
  readonly method: "GET" | "POST" | "PUT";
  readonly path: readonly string[];
  readonly query?: Readonly<Record<string, string>>;
  readonly body?: unknown;
}

/** Built on node:http, since `fetch` cannot tell whether a failed request left, and here a GET moves a robot. */
export class PlantClient {
  readonly #base: URL;
  readonly #timeoutMs: number;
  readonly #protocol: typeof http | typeof https;
  readonly #kept: http.Agent;
  readonly #fresh: http.Agent;
  readonly #lease: Lease | undefined;

  constructor(base: URL, timeoutMs: number, lease?: Lease) {
    this.#lease = lease;
    this.#base = base;
    this.#timeoutMs = timeoutMs;
    this.#protocol = base.protocol === "https:" ? https : http;
    this.#kept = new this.#protocol.Agent({ keepAlive: true });
    this.#fresh = new this.#protocol.Agent({ keepAlive: false });
  }

  /** For calls that may be repeated freely. */
  ask(call: Call): Promise<Outcome> {
    return this.#send(call, this.#kept);
  }

  /** On a new connection, so that a plant that has gone shows as `unsent` and not as a reply that was lost. */
  command(call: Call): Promise<Outcome> {
    return this.#send(call, this.#fresh);
  }

  close(): void {
    this.#kept.destroy();
    this.#fresh.destroy();
  }

  #send({ method, path, query = {}, body }: Call, agent: http.Agent): Promise<Outcome> {
    const url = new URL(this.#base);
    url.pathname = [url.pathname.replace(/\/+$/, ""), ...path.map(encodeURIComponent)].join("/");
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    const headers = { accept: "application/json", ...(body !== undefined && { "content-type": "application/json" }) };
    return new Promise<Outcome>((resolve) => {
      let connected = false;
      const fail = (error: unknown) => resolve({ kind: connected ? "unknown" : "unsent", why: causeOf(error) });
      const signal = AbortSignal.timeout(this.#timeoutMs);
      const request = this.#protocol.request(url, { method, agent, headers, signal }, (response) => {
        outcomeOf(response).then(resolve, fail);
      });
      // The lease is asked only now, since connecting may take any time.
      const write = () => {
        connected = this.#lease?.maySend() ?? true;
        if (connected) request.end(body === undefined ? undefined : JSON.stringify(body));
        else request.destroy(new Error("this server may no longer lead"));
      };
      request.on("socket", (socket) => {
        if (socket.connecting) socket.once("connect", write);
        else write();
      });
      request.on("error", fail);
    }).catch((error) => ({ kind: "unsent", why: causeOf(error) }));
  }
}

async function outcomeOf(response: http.IncomingMessage): Promise<Outcome> {
  let text = "";
  for await (const chunk of response.setEncoding("utf8")) {
    text += chunk;
    if (text.length > LARGEST_REPLY) throw new Error("the reply is too large");
  }
  const { statusCode: status = 0 } = response;
  const body = jsonIn(text);
  if (status >= 200 && status < 300) return { kind: "done", body };
  const { detail, error, message } = Object(body);
  const excuse = [detail, error, message].find((words) => typeof words === "string");
  const why = `HTTP ${status}${excuse ? `, ${excuse.replace(/\p{Cc}/gu, " ").slice(0, LONGEST_EXCUSE)}` : ""}`;
  return status >= 400 && status < 500 ? { kind: "refused", status, why } : { kind: "unknown", why };
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    return undefined;
  }
}

function causeOf(error: unknown): string {
  const { code, message } = Object(error);
  return plainCauseOf(error) ?? (message || String(code));
}
