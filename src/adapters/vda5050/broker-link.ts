import { randomBytes } from "node:crypto";
import { Socket } from "node:net";
import { connect, type IClientOptions, type MqttClient } from "mqtt";
import type { Lease } from "../../dispatch/ports.ts";
import { plainCauseOf } from "../../support/network-failure.ts";
import { PacketLimit } from "./packet-limit.ts";

export interface LinkParts {
  readonly options: IClientOptions;
  readonly topics: readonly string[];
  /** It tries MQTT 5 first, in which a broker says how large a packet may be. */
  readonly asksForLimit?: boolean;
  readonly lease?: Lease | undefined;
  /** Called once the subscriptions stand. */
  onUp(): void;
  /** Called once for each outage, and again if its cause changes. */
  onDown(reason: string): void;
  onMessage(topic: string, text: string, isRetained: boolean): void;
  warn?(warning: string): void;
}

const secondsNow = () => performance.now() / 1000;

/** A connection to an MQTT broker that keeps trying until it is closed. */
export class BrokerLink {
  /** Undefined while it is up. */
  downBecause: string | undefined = "connecting";
  readonly packetLimit = new PacketLimit();
  readonly #parts: LinkParts;
  readonly #client: MqttClient;
  #isClosed = false;
  /** How far the present try has come. `reached` holds unless the network says otherwise. */
  #stage: "unreached" | "reached" | "connected" = "reached";

  constructor(parts: LinkParts) {
    // A broker ends a client's connection when another comes with the same ID. So once a new leader has connected,
    // nothing that the old one wrote can still get through, however long it was held up.
    const clientId = `tropifleet${parts.lease?.sharedId ?? randomBytes(6).toString("hex")}`;
    const client = connect({ ...parts.options, clientId, protocolVersion: parts.asksForLimit ? 5 : 4 });
    // Nor may the old one connect again, which would shut the new one out.
    const reconnect = client.connect.bind(client);
    client.connect = () => (this.#maySend ? reconnect() : client);
    this.#parts = parts;
    this.#client = client;
    client.on("error", (error) => {
      const isOfNetwork = "syscall" in error && error.syscall !== "read" && error.syscall !== "write";
      if (isOfNetwork && this.#stage === "reached") this.#stage = "unreached";
      if (!this.#mayNotSpeakVersion5)
        this.#goDown(plainCauseOf(error) ?? (error.message || ("code" in error ? String(error.code) : error.name)));
    });
    client.on("close", () => this.#noteClosed());
    client.on("connect", ({ properties }) => {
      this.#stage = "connected";
      this.packetLimit.noteConnected(properties?.maximumPacketSize);
      // Else each small message waits for the acknowledgement of the one before it.
      if (client.stream instanceof Socket) client.stream.setNoDelay();
      void this.#subscribe();
    });
    client.on("message", (topic, payload, { retain }) => {
      if (!this.#isClosed) parts.onMessage(topic, payload.toString(), retain);
    });
  }

  /** While the link is down or the lease is in doubt, messages are dropped. */
  publish(topic: string, message: object, options: { qos?: 0 | 1; retain?: boolean } = {}): void {
    if (!this.#client.connected || !this.#maySend) return;
    const text = JSON.stringify(message);
    this.packetLimit.noteSent(Buffer.byteLength(topic) + Buffer.byteLength(text), secondsNow());
    this.#client.publish(topic, text, options, () => {});
  }

  /** Never waits for the broker, which may be gone. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await new Promise(setImmediate);
    await this.#client.endAsync(true);
  }

  get #maySend(): boolean {
    return this.#parts.lease?.maySend() ?? true;
  }

  get #mayNotSpeakVersion5(): boolean {
    return this.#client.options.protocolVersion === 5 && this.#stage === "reached";
  }

  #goDown(reason: string): void {
    if (this.#isClosed || reason === this.downBecause) return;
    this.downBecause = reason;
    this.#parts.onDown(reason);
  }

  #noteClosed(): void {
    const [{ options }, triesVersion4] = [this.#client, this.#mayNotSpeakVersion5];
    if (this.#isClosed) return;
    if (this.#parts.asksForLimit) options.protocolVersion = triesVersion4 ? 4 : 5;
    this.#stage = "reached";
    if (this.packetLimit.noteClosed(secondsNow())) {
      const { bytes } = this.packetLimit;
      this.#parts.warn?.(
        `The MQTT broker hangs up on large orders, so they are now cut to ${bytes} bytes; set maxMessageBytes`,
      );
    }
    if (triesVersion4) this.#client.reconnect();
    else if (this.downBecause === undefined || this.downBecause === "connecting")
      this.#goDown("the connection was closed");
  }

  /** A broker's rules may allow only some of the topics, such as those of one version, so each is asked for alone. */
  async #subscribe(): Promise<void> {
    const [{ topics, warn, onUp }, { stream }] = [this.#parts, this.#client];
    const results = await Promise.allSettled(topics.map((topic) => this.#client.subscribeAsync(topic, { qos: 1 })));
    if (this.#isClosed || stream.destroyed || stream !== this.#client.stream) return;
    const refused = topics.filter((_, index) => results[index]?.status === "rejected");
    const states = topics.filter((topic) => topic.endsWith("/state"));
    const isDeaf = states.length > 0 ? states.every((topic) => refused.includes(topic)) : refused.length > 0;
    if (isDeaf) {
      this.#goDown(`the broker does not let us subscribe to ${refused.join(", ")}`);
      stream.destroy();
      return;
    }
    if (refused.length > 0) warn?.(`The MQTT broker does not let us subscribe to ${refused.join(", ")}`);
    this.downBecause = undefined;
    onUp();
  }
}
