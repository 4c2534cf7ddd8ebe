import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@stomp/stompjs";
import { WebSocket } from "ws";
import { quote } from "../../support/wording.ts";
import { CloudError, networkFailure, refusalOf } from "./cloud-error.ts";
import type { Credentials } from "./credentials.ts";
import { LONGEST_MESSAGE } from "./rest.ts";
import type { Timing } from "./timing.ts";

export interface StreamAddress {
  readonly url: string;
  /** Sent with the WebSocket's request and with STOMP's CONNECT. */
  readonly headers: Readonly<Record<string, string>>;
  readonly topics: readonly string[];
}

export interface StreamParts {
  readonly virtualHost: string | undefined;
  readonly credentials: Credentials;
  readonly timing: Timing;
  /** Aborting it closes the stream, and the stream aborts it, with the cause, when it fails. */
  readonly session: AbortController;
  /** Must not throw. */
  onMessage(body: string): void;
}

/**
 * One STOMP connection; resolves once it is subscribed. The library's own reconnection is off: it cannot ask for a new
 * subscription first, and it starts its waits afresh even after a connection that dropped at once.
 */
export async function openStream({ url, headers, topics }: StreamAddress, parts: StreamParts): Promise<void> {
  const { credentials, timing, session } = parts;
  const { signal } = session;
  signal.throwIfAborted();
  const fail = (error: Error) => session.abort(networkFailure(error));
  const socket = new WebSocket(url, ["v12.stomp"], { headers, maxPayload: LONGEST_MESSAGE, perMessageDeflate: false });
  socket.on("error", fail);
  socket.on("close", () => fail(new CloudError("the cloud closed the connection")));
  socket.on("unexpected-response", (_, { statusCode = 0, headers: { "retry-after": retryAfter } }) =>
    fail(refusalOf("opening the stream", statusCode, retryAfter, credentials)),
  );
  socket.once("open", () => watchForSilence(socket, timing, fail));

  const client = new Client({
    webSocketFactory: () => socket,
    connectHeaders: { host: parts.virtualHost ?? new URL(url).hostname, ...headers },
    reconnectDelay: 0,
    discardWebsocketOnCommFailure: true,
    onHeartbeatLost: () => fail(new CloudError("the cloud fell silent")),
    onStompError: ({ headers: { message = "" } }) => {
      const advice = /auth|login|access|token|credential/i.test(message) ? `; check ${credentials.source}` : "";
      fail(new CloudError(`the broker refused: ${quote(credentials.hideIn(message))}${advice}`));
    },
  });
  const deadline = setTimeout(() => fail(new CloudError("opening the stream got no answer")), timing.reply);
  await new Promise<unknown>((resolve, reject) => {
    signal.addEventListener("abort", () => {
      clearTimeout(deadline);
      socket.terminate();
      void client.deactivate({ force: true });
      reject(signal.reason);
    });
    client.onConnect = resolve;
    client.activate();
  });
  clearTimeout(deadline);
  signal.throwIfAborted();

  // The state is read only after this, or a press could fall between the reading and the subscription.
  const receipts = topics.map((topic, index) => {
    const receipt = `subscribed-${index}`;
    client.subscribe(topic, ({ body }) => signal.aborted || parts.onMessage(body), { receipt });
    return new Promise((resolve) => client.watchForReceipt(receipt, resolve));
  });
  await Promise.race([Promise.all(receipts), sleep(timing.receipt, undefined, { signal })]);
}

/** A broker may decline STOMP's heartbeats, but every WebSocket server must answer a ping. */
function watchForSilence(socket: WebSocket, timing: Timing, fail: (error: Error) => void): void {
  let answered = true;
  const onLife = () => {
    answered = true;
  };
  // Judged after pending input has been read, so that a pause of our own is not taken for the cloud's.
  const judge = () => {
    if (!answered) return fail(new CloudError("the cloud fell silent"));
    answered = false;
    if (socket.readyState === WebSocket.OPEN) socket.ping();
  };
  const timer = setInterval(() => setImmediate(judge), timing.ping);
  socket.on("pong", onLife).on("message", onLife);
  socket.once("close", () => clearInterval(timer));
}
