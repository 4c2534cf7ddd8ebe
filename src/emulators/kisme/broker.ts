import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { FrameImpl, Parser, type StompHeaders } from "@stomp/stompjs";
import { type WebSocket, WebSocketServer } from "ws";

interface Peer {
  /** Destinations, by the client's ID for each subscription. */
  readonly subscriptions: Map<string, string>;
  frozen: boolean;
}

/** As much of a STOMP 1.2 broker as a listener needs. It declines heartbeats, as the real cloud may. */
export class Broker {
  readonly #server = new WebSocketServer({ noServer: true, maxPayload: 2 ** 16, autoPong: false });
  readonly #peers = new Map<WebSocket, Peer>();
  #messages = 0;

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (client) => {
      const peer: Peer = { subscriptions: new Map(), frozen: false };
      const parser = new Parser(
        (frame) => this.#answer(client, peer, FrameImpl.fromRawFrame(frame, true)),
        () => {},
      );
      this.#peers.set(client, peer);
      client.on("message", (data) => peer.frozen || parser.parseChunk(String(data)));
      client.on("ping", (data) => peer.frozen || client.pong(data));
      client.on("error", () => client.terminate());
      client.on("close", () => this.#peers.delete(client));
    });
  }

  publish(destination: string, body: string): void {
    for (const [client, { subscriptions, frozen }] of this.#peers) {
      for (const [subscription, subscribed] of subscriptions) {
        if (frozen || subscribed !== destination) continue;
        const headers = {
          destination,
          subscription,
          "message-id": `${++this.#messages}`,
          "content-type": "application/json",
        };
        send(client, "MESSAGE", headers, body);
      }
    }
  }

  /** The connections stay open and never carry anything again, as behind a router that has forgotten them. */
  freeze(): void {
    for (const peer of this.#peers.values()) peer.frozen = true;
  }

  dropAll(): void {
    for (const client of this.#peers.keys()) client.terminate();
  }

  #answer(client: WebSocket, { subscriptions }: Peer, { command, headers }: FrameImpl): void {
    const { host, id, destination, receipt } = headers;
    if ((command === "CONNECT" || command === "STOMP") && host !== undefined) {
      send(client, "CONNECTED", { version: "1.2", "heart-beat": "0,0" });
    } else if (command === "SUBSCRIBE" && id !== undefined && destination !== undefined) {
      subscriptions.set(id, destination);
    } else if (command === "UNSUBSCRIBE" && id !== undefined) {
      subscriptions.delete(id);
    } else if (command !== "DISCONNECT") {
      send(client, "ERROR", { message: "That frame is not served, or lacks a header" });
      client.close();
    }
    if (receipt !== undefined) send(client, "RECEIPT", { "receipt-id": receipt });
  }
}

function send(client: WebSocket, command: string, headers: StompHeaders, body?: string): void {
  client.send(FrameImpl.marshall({ command, headers, body, escapeHeaderValues: true }));
}
