import { isNews, isOutdated, type Reading } from "../../dispatch/box-device.ts";
import { buttonLedsOf, ledOf } from "../../dispatch/call-boxes.ts";
import type { DispatcherPort } from "../../dispatch/ports.ts";
import type { CallBoxStatus } from "../../dispatch/state.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { ClockWatch } from "./clock-watch.ts";
import type { Lamp, Sample } from "./datapoints.ts";
import type { Asset, Dialect } from "./dialect.ts";
import { LedKeeper } from "./led-keeper.ts";
import type { Timing } from "./timing.ts";

export interface BoxParts {
  readonly port: DispatcherPort;
  readonly dialect: Dialect;
  readonly timing: Timing;
}

/** One physical box: takes what it says to the core, and the core's truth to its LEDs. */
export class BoxLink {
  readonly id: string;
  readonly asset: Asset;
  readonly #parts: BoxParts;
  readonly #keepers = new Map<Lamp, LedKeeper>();
  readonly #clock = new ClockWatch();
  /** Present from the reading of the box's state until the connection ends. */
  #session: AbortSignal | undefined;
  /** What the stream brought while the state was being read. */
  #early: Sample[] = [];
  /** Of the last deviceStatus, against a replayed one. */
  #statusStamp = -Infinity;

  constructor(id: string, asset: Asset, parts: BoxParts) {
    this.id = id;
    this.asset = asset;
    this.#parts = parts;
    const heard = this.#status.device?.heard;
    for (const lamp of parts.dialect.lamps) this.#keeperOf(lamp);
    for (const lamp of ["button1Color", "button2Color"] as const) if (heard?.[lamp]) this.#keeperOf(lamp);
  }

  get trouble(): string | undefined {
    if (!this.#status.online) return "offline";
    return [...this.#keepers.values()].find(({ trouble }) => trouble)?.trouble;
  }

  /** Throws if the store does. */
  hear(sample: Sample): void {
    if (!this.#session) {
      this.#early.push(sample);
      return;
    }
    this.#take(sample, "event");
    this.#show();
  }

  /** Takes up the box's present state. No LED is set before, since that would wipe a press that we have missed. */
  resume(present: readonly Sample[], session: AbortSignal): void {
    const early = this.#early.splice(0);
    const streamed = ({ datapoint, stamp = Infinity }: Sample) =>
      early.filter((event) => event.datapoint === datapoint && (event.stamp ?? -Infinity) <= stamp);
    const isNewest = (sample: Sample) =>
      streamed(sample).every(({ stamp = Infinity }) => stamp < (sample.stamp ?? -Infinity));
    this.#reach(!present.some(({ value }) => value === "offline"));
    for (const sample of present) if (streamed(sample).length === 0) this.#take(sample, "lookup");
    for (const sample of early) this.#take(sample, "event");
    for (const sample of present) if (streamed(sample).length > 0 && isNewest(sample)) this.#take(sample, "lookup");
    for (const keeper of this.#keepers.values()) keeper.doubt();
    this.#session = session;
    this.#show();
  }

  suspend(): void {
    this.#session = undefined;
    this.#early = [];
    this.#statusStamp = -Infinity;
  }

  #show(): void {
    const { model } = this.#parts.port;
    const status = this.#status;
    const leds = { ledColor: ledOf(model, status), ...buttonLedsOf(model, status) };
    for (const [lamp, keeper] of this.#keepers) keeper.want(leds[lamp]);
  }

  /** An order may end before its acknowledgement is sent, and the core must still learn that the LED is white. */
  follow({ order }: CallBoxStatus): void {
    if (order !== undefined && this.#status.order !== order) this.#keepers.get("button1Color")?.doubt();
    this.#show();
  }

  get #status(): CallBoxStatus {
    const { state, model } = this.#parts.port;
    return item(state.callBoxes, model.callBoxes.indexOf(this.id));
  }

  #take(sample: Sample, origin: "event" | "lookup"): void {
    switch (sample.datapoint) {
      case "deviceStatus":
        if ((sample.stamp ?? Infinity) < this.#statusStamp) return;
        this.#statusStamp = sample.stamp ?? this.#statusStamp;
        this.#reach(sample.value === "online");
        return;
      case "ledColor":
        this.#keeperOf(sample.datapoint).hear(sample.value);
        return;
      case "button1":
      case "button2":
        this.#tell({ ...sample, origin });
        return;
      default:
        this.#tell({ ...sample, origin: this.#keeperOf(sample.datapoint).hear(sample.value) ? "echo" : origin });
    }
  }

  #tell(reading: Reading): void {
    const { port } = this.#parts;
    if (isOutdated(this.#status.device, reading) && !this.#acceptsEarlierClock(reading)) return;
    const { device, order, selected } = this.#status;
    if (!isNews(device, reading, order !== undefined)) return;
    const refusal = port.request({ type: "box-heard", box: this.id, reading, orderId: port.freshOrderId() });
    if (refusal !== undefined) port.log.info(`KIS.ME: a press on box ${quote(this.id)} did nothing. ${refusal}`);
    if (reading.origin !== "event" || (this.#status.selected === selected && this.#status.order === order)) return;

    // An operator is at work: the box is online, its clock runs on, and echoes that never came will not come now.
    this.#reach(true);
    this.#clock.reset();
    const echoes = [...this.#keepers.values()].map((keeper) => keeper.echoes);
    if (order === undefined && !echoes.some(({ everHeard }) => everHeard)) for (const each of echoes) each.expectNone();
  }

  #acceptsEarlierClock({ stamp = 0, origin }: Reading): boolean {
    const { port } = this.#parts;
    if (origin === "lookup" || !this.#clock.wasSetBack(stamp, performance.now())) return false;
    port.log.warn(`KIS.ME: the clock of box ${quote(this.id)} was set back; its presses count again`);
    this.#statusStamp = -Infinity;
    port.request({ type: "box-clock-set-back", box: this.id });
    return true;
  }

  #reach(online: boolean): void {
    if (this.#status.online === online) return;
    this.#parts.port.request({ type: "boxes-reached", boxes: [this.id], online });
    // It may have lost its power, and with it its colours.
    for (const keeper of this.#keepers.values()) keeper.doubt();
  }

  #keeperOf(lamp: Lamp): LedKeeper {
    const { port, dialect, timing } = this.#parts;
    const keeper =
      this.#keepers.get(lamp) ??
      new LedKeeper({
        timing,
        session: () => (this.#session?.aborted === false && this.#status.online ? this.#session : undefined),
        send: (led, signal) => dialect.setLed(this.asset, lamp, led, signal),
        onShown: (value) =>
          lamp === "ledColor" || this.#tell({ datapoint: lamp, value, stamp: undefined, origin: "echo" }),
        onTrouble: (cause) => port.log.warn(`KIS.ME: an LED of box ${quote(this.id)} is not right yet: ${cause}`),
      });
    this.#keepers.set(lamp, keeper);
    return keeper;
  }
}
