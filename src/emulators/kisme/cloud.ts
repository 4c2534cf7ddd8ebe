import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import type { IncomingHttpHeaders } from "node:http";
import { SECRETS } from "../../adapters/kisme/credentials.ts";
import { fillTopic, ROUTES } from "../../adapters/kisme/dialect.ts";
import type { KismeSettings } from "../../model/call-box.ts";
import { type Plant, stationColours } from "../../model/plant.ts";
import { InputError } from "../../support/input-error.ts";
import { type Datapoint, EmulatedBox } from "./box.ts";
import { Broker } from "./broker.ts";

/** `cut` and `silent` are outages, seen and unseen. In `failing` and `busy`, requests get 503 and 429. */
export const LINK_STATES = ["up", "cut", "silent", "failing", "busy"] as const;
export type LinkState = (typeof LINK_STATES)[number];

/** The oldest subscriptions expire, so that a client that keeps reconnecting fills no memory. */
const SUBSCRIPTIONS_KEPT = 100;

/** What the emulated cloud knows, apart from HTTP. `event` gives each message as it is published. */
export class EmulatedCloud extends EventEmitter<{ event: [box: EmulatedBox, body: string] }> {
  readonly dialect: KismeSettings["dialect"];
  readonly broker = new Broker();
  readonly boxes: readonly EmulatedBox[];
  /** Asset IDs, by subscription ID. */
  readonly subscriptions = new Map<string, ReadonlySet<string>>();
  readonly #environment: NodeJS.ProcessEnv;
  #link: LinkState = "up";

  constructor(plant: Plant, dialect: KismeSettings["dialect"], environment: NodeJS.ProcessEnv) {
    super();
    this.dialect = dialect;
    this.#environment = environment;
    const colours = stationColours(plant).filter((colour) => colour !== undefined);
    const onValue = (box: EmulatedBox, datapoint: Datapoint) =>
      this.publish(box, JSON.stringify(this.#eventOf(box, datapoint)));
    this.boxes = plant.callBoxes.flatMap(({ id, kisme }) => {
      if (!kisme) return [];
      const { assetId, urn = `urn:rafi:sbox:${assetId}` } = kisme;
      return new EmulatedBox({ id, assetId, urn, dialect, colours, onValue });
    });
    if (this.boxes.length === 0)
      throw new InputError("no call box has a kisme key, so there is none to emulate", ["callBoxes"]);
  }

  get link(): LinkState {
    return this.#link;
  }

  setLink(state: LinkState): void {
    this.#link = state;
    if (state === "cut") this.broker.dropAll();
    if (state === "silent") this.broker.freeze();
  }

  /** A secret that the emulator's own environment gives must match; any other need only be there. */
  admits(headers: IncomingHttpHeaders): boolean {
    return SECRETS[this.dialect].every(({ variable, header, prefix }) => {
      const [given, expected] = [String(headers[header.toLowerCase()] ?? ""), this.#environment[variable]?.trim()];
      return expected ? given === prefix + expected : given.startsWith(prefix) && given.length > prefix.length;
    });
  }

  subscribe(assetIds: readonly (string | number)[]): string {
    const id = randomUUID();
    this.subscriptions.set(id, new Set(assetIds.map(String)));
    const [oldest = id] = this.subscriptions.keys();
    if (this.subscriptions.size > SUBSCRIPTIONS_KEPT) this.subscriptions.delete(oldest);
    return id;
  }

  publish(box: EmulatedBox, body: string): void {
    const id = String(box.setUp.assetId);
    if (this.dialect === "paper") this.broker.publish(fillTopic(ROUTES.paper.topic, { id }), body);
    for (const [subscription, assets] of this.subscriptions) {
      if (assets.has(id)) this.broker.publish(fillTopic(ROUTES.kisapi.topic, { subscription }), body);
    }
    this.emit("event", box, body);
  }

  #eventOf({ setUp: { assetId } }: EmulatedBox, { datapointId, value, timestamp }: Datapoint): object {
    if (this.dialect === "paper") return { assetId, datapointId, value, timestamp };
    return {
      type: "datapointValuesReceived",
      nodeId: assetId,
      timestamp,
      info: { key: datapointId, value, timestamp },
    };
  }
}
