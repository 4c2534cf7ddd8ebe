import { randomBytes } from "node:crypto";
import { Socket } from "node:net";
import { connect, type IClientOptions, type MqttClient } from "mqtt";
import { plainCauseOf } from "../../support/network-failure.ts";

export interface LinkParts {
  readonly options: IClientOptions;
  readonly topics: readonly string[];
  /** Called once the subscriptions stand. */
  onUp(): void;
  /** Called once for each outage, and again if its cause changes. */
  onDown(reason: string): void;
  onMessage(topic: string, text: string, isRetained: boolean): void;
}

/** A connection to an MQTT broker that keeps trying until it is closed. */
export class BrokerLink {
  /** Undefined while it is up. */
  downBecause: string | undefined = "connecting";
  readonly #client: MqttClient;
  #isClosed = false;

  constructor({ options, topics, onUp, onDown, onMessage }: LinkParts) {
    const client = connect({ ...options, clientId: `tropifleet${randomBytes(6).toString("hex")}` });
    this.#client = client;
    const goDown = (reason: string) => {
      if (this.#isClosed || reason === this.downBecause) return;
      this.downBecause = reason;
      onDown(reason);
    };
    client.on("error", (error) =>
      goDown(plainCauseOf(error) ?? (error.message || ("code" in error ? String(error.code) : error.name))),
    );
    client.on("close", () => {
      if (this.downBecause === undefined || this.downBecause === "connecting") goDown("the connection was closed");
    });
    client.on("connect", () => {
      // Else each small message waits for the acknowledgement of the one before it.
      if (client.stream instanceof Socket) client.stream.setNoDelay();
      client.subscribe([...topics], { qos: 1 }, (error) => {
        if (this.#isClosed) return;
        if (error) {
          goDown(`cannot subscribe to ${topics.join(", ")}: ${error.message}`);
          client.stream.destroy();
          return;
        }
        this.downBecause = undefined;
        onUp();
      });
    });
    client.on("message", (topic, payload, { retain }) => {
      if (!this.#isClosed) onMessage(topic, payload.toString(), retain);
    });
  }

  /** While the link is down, messages are dropped. */
  publish(topic: string, message: object, options: { qos?: 0 | 1; retain?: boolean } = {}): void {
    if (this.#client.connected) this.#client.publish(topic, JSON.stringify(message), options, () => {});
  }

  /** Never waits for the broker, which may be gone. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await new Promise(setImmediate);
    await this.#client.endAsync(true);
  }
}
