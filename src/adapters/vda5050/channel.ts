import { type Dialect, dialectOf } from "./dialect.ts";
import type { Factsheet } from "./factsheet.ts";
import { objectionTo } from "./objections.ts";
import { orderMessageOf, type Start } from "./order-message.ts";
import { asSeparateOrder, asUpdatedOrder } from "./separate-orders.ts";
import { topicPrefixesOf, type VehicleSettings } from "./settings.ts";
import type { Site } from "./site.ts";
import type { VehicleOrder } from "./vehicle-order.ts";
import { referenceOf, type VehicleError, type VehicleState } from "./vehicle-state.ts";
import type { InstantActionType, OrderMessage } from "./wire/messages.ts";
import { WireIds } from "./wire-ids.ts";

/** In bytes: room for what is not known when an order is measured, such as the digits of its counters and its start. */
const SLACK = 64;
/** In bytes: MQTT's own framing of a message, beside its topic. */
const FRAMING = 16;

/** What a vehicle's own messages have shown of it. */
export interface Identity {
  readonly topicPrefix?: string | undefined;
  readonly manufacturer?: string | undefined;
  readonly version?: string | undefined;
  readonly map?: string | undefined;
}

export interface ChannelParts {
  readonly settings: VehicleSettings;
  readonly site: Site;
  uniqueId(): string;
  publish(topic: string, message: object): void;
  /** The bytes of the largest packet that the broker takes, where that is known. */
  brokerLimit?(): number | undefined;
}

/** Words our messages for one vehicle, and reads its states as if it kept to the standard and had our IDs. */
export class Channel {
  readonly #parts: ChannelParts;
  readonly #headerIds = { order: 0, instantActions: 0 };
  #identity: Identity;
  #factsheet: Factsheet | undefined;
  #dialect: Dialect;
  #ids: WireIds;
  #changes = 0;

  constructor(parts: ChannelParts, identity: Identity = {}, factsheet?: Factsheet) {
    this.#parts = parts;
    this.#identity = identity;
    this.#factsheet = factsheet;
    this.#dialect = dialectOf(parts.settings, identity.version, factsheet ?? {});
    this.#ids = new WireIds(factsheet ?? {}, parts.site.nodeIds);
  }

  get identity(): Identity {
    return this.#identity;
  }

  set identity(identity: Identity) {
    this.#identity = identity;
    this.#reviseDialect();
  }

  get factsheet(): Factsheet | undefined {
    return this.#factsheet;
  }

  set factsheet(factsheet: Factsheet | undefined) {
    this.#factsheet = factsheet;
    this.#ids = new WireIds(factsheet ?? {}, this.#parts.site.nodeIds);
    this.#reviseDialect();
  }

  get dialect(): Dialect {
    return this.#dialect;
  }

  get manufacturer(): string | undefined {
    return this.#parts.settings.manufacturer ?? this.#identity.manufacturer;
  }

  /** Where it was heard, or else where a vehicle of its version is likeliest to listen. */
  get topicPrefix(): string {
    const prefixes = topicPrefixesOf(this.#parts.settings);
    const usual = prefixes.at(this.#dialect.version.startsWith("3") ? -1 : 0) ?? "";
    return prefixes.find((prefix) => prefix === this.#identity.topicPrefix) ?? usual;
  }

  /** Changes whenever `objectionTo` may answer otherwise than before. */
  get limitsStamp(): string {
    return `${this.#changes} ${this.#parts.brokerLimit?.()}`;
  }

  /** Why the vehicle or the broker could not take this message. */
  objectionTo(order: VehicleOrder): string | undefined {
    const message = this.#messageOf(order, { lastNodeId: "" });
    if (!message) return undefined;
    const { settings, brokerLimit } = this.#parts;
    const framing = FRAMING + Buffer.byteLength(this.#topic("order"));
    const [most, whose] = [
      [this.#factsheet?.messageBytes ?? Infinity, "its factsheet"] as const,
      [(brokerLimit?.() ?? Infinity) - framing, "the broker"] as const,
      [settings.maxMessageBytes ?? Infinity, "maxMessageBytes"] as const,
    ].reduce((least, other) => (other[0] < least[0] ? other : least));
    const objection = objectionTo(message, this.#dialect);
    if (objection !== undefined || most === Infinity) return objection;
    const bytes = SLACK + Buffer.byteLength(JSON.stringify({ ...this.#header("order"), ...this.#onWire(message) }));
    const stretch = order.nodes.slice(order.joint, order.last + 1).join(" to ");
    return bytes > most ? `${stretch} takes ${bytes} bytes, and ${whose} allows ${most}` : undefined;
  }

  sendOrder(order: VehicleOrder, start: Start): void {
    const message = this.#messageOf(order, start);
    if (message) this.#send("order", this.#onWire(message));
  }

  /** Section 6.9. Returns the action's ID, as states are read. */
  sendInstantAction(actionType: InstantActionType, orderId?: string): string {
    const actionId = `${this.#parts.uniqueId()}.${actionType}`;
    const action = { actionId: this.#ids.own(actionId), actionType, orderId: orderId && this.#ids.own(orderId) };
    this.#send("instantActions", this.#dialect.wire.instantActions(action));
    return actionId;
  }

  /** So that an order which was sent before a restart is known again. */
  expect({ orderId, action }: Pick<VehicleOrder, "orderId" | "action">): void {
    for (const id of [orderId, action?.actionId ?? orderId]) this.#ids.own(id);
  }

  understand(heard: VehicleState): VehicleState {
    const { corrected, takes } = this.#dialect.profile;
    const own = this.#ids.readBack(heard);
    const state = own.errors.some(refusesRequest)
      ? { ...own, errors: own.errors.filter((one) => !refusesRequest(one)) }
      : own;
    const standard = corrected?.(state) ?? state;
    return takes === "orders" ? asUpdatedOrder(standard) : standard;
  }

  #reviseDialect(): void {
    this.#dialect = dialectOf(this.#parts.settings, this.#identity.version, this.#factsheet ?? {});
    this.#changes++;
  }

  #messageOf(order: VehicleOrder, start: Start): OrderMessage | undefined {
    const { settings, site } = this.#parts;
    const wording = { settings, site, dialect: this.#dialect, ids: this.#ids, map: this.#identity.map };
    return orderMessageOf(order, start, wording);
  }

  #onWire(message: OrderMessage): object {
    const { wire, profile } = this.#dialect;
    return wire.order(profile.takes === "orders" ? asSeparateOrder(message) : message);
  }

  #topic(name: string): string {
    return `${this.topicPrefix}/${this.manufacturer}/${this.#parts.settings.serialNumber}/${name}`;
  }

  #header(topic: "order" | "instantActions") {
    const [{ version }, { manufacturer }, { serialNumber }] = [this.#dialect, this, this.#parts.settings];
    const timestamp = new Date().toISOString();
    return { headerId: this.#headerIds[topic], timestamp, version, manufacturer, serialNumber };
  }

  #send(topic: "order" | "instantActions", body: object): void {
    if (this.manufacturer === undefined) return;
    const message = { ...this.#header(topic), ...body };
    this.#headerIds[topic]++;
    this.#parts.publish(this.#topic(topic), message);
  }
}

/** That a vehicle has no factsheet to give is nothing for an operator to look at, and no refusal of an order. */
function refusesRequest(error: VehicleError): boolean {
  return error.errorLevel === "WARNING" && referenceOf(error, "actionId")?.endsWith(".factsheetRequest") === true;
}
