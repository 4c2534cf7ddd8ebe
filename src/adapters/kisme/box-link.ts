import { isNews, isOutdated, type Reading } from "../../dispatch/box-device.ts";
import { buttonLedsOf, ledOf } from "../../dispatch/call-boxes.ts";
import type { DispatcherPort } from "../../dispatch/ports.ts";
import type { CallBoxStatus } from "../../dispatch/state.ts";
import { item } from "../../support/item.ts";
import { Turns } from "../../support/turns.ts";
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
  /** What a sample means depends on what the one before it has left in the core. */
  readonly #turns = new Turns();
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

  /** Rejects if the store fails. */
  hear(sample: Sample): Promise<void> {
    return this.#turns.take(async () => {
      if (!this.#session) {
        this.#early.push(sample);
        return;
      }
      await this.#take(sample, "event");
      this.#show();
    });
  }

  /** Takes up the box's present state. No LED is set before, since that would wipe a press that we have missed. */
  resume(present: readonly Sample[], session: AbortSignal): Promise<void> {
    return this.#turns.take(() => this.#resume(present, session));
  }

  async #resume(present: readonly Sample[], session: AbortSignal): Promise<void> {
    const early = this.#early.splice(0);
    const streamed = ({ datapoint, stamp = Infinity }: Sample) =>
      early.filter((event) => event.datapoint === datapoint && (event.stamp ?? -Infinity) <= stamp);
    const isNewest = (sample: Sample) =>
      streamed(sample).every(({ stamp = Infinity }) => stamp < (sample.stamp ?? -Infinity));
    await this.#reach(!present.some(({ value }) => value === "offline"));
    for (const sample of present) if (streamed(sample).length === 0) await this.#take(sample, "lookup");
    for (const sample of early) await this.#take(sample, "event");
    for (const sample of present)
      if (streamed(sample).length > 0 && isNewest(sample)) await this.#take(sample, "lookup");
    for (const keeper of this.#keepers.values()) keeper.doubt();
    if (!session.aborted) this.#session = session;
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

  async #take(sample: Sample, origin: "event" | "lookup"): Promise<void> {
    switch (sample.datapoint) {
      case "deviceStatus":
        if ((sample.stamp ?? Infinity) < this.#statusStamp) return;
        this.#statusStamp = sample.stamp ?? this.#statusStamp;
        await this.#reach(sample.value === "online");
        return;
      case "ledColor":
        this.#keeperOf(sample.datapoint).hear(sample.value);
        return;
      case "button1":
      case "button2":
        await this.#tell({ ...sample, origin });
        return;
      default:
        await this.#tell({ ...sample, origin: this.#keeperOf(sample.datapoint).hear(sample.value) ? "echo" : origin });
    }
  }

  async #tell(reading: Reading): Promise<void> {
    const { port } = this.#parts;
    if (isOutdated(this.#status.device, reading) && !(await this.#acceptsEarlierClock(reading))) return;
    const { device, order, selected } = this.#status;
    if (!isNews(device, reading, order !== undefined)) return;
    const refusal = await port.request({ type: "box-heard", box: this.id, reading });
    if (refusal !== undefined) port.log.info(`KIS.ME: a press on box ${quote(this.id)} did nothing. ${refusal}`);
    if (reading.origin !== "event" || (this.#status.selected === selected && this.#status.order === order)) return;

    // An operator is at work: the box is online, its clock runs on, and echoes that never came will not come now.
    await this.#reach(true);
    this.#clock.reset();
    const echoes = [...this.#keepers.values()].map((keeper) => keeper.echoes);
    if (order === undefined && !echoes.some(({ everHeard }) => everHeard)) for (const each of echoes) each.expectNone();
  }

  async #acceptsEarlierClock({ stamp = 0, origin }: Reading): Promise<boolean> {
    const { port } = this.#parts;
    if (origin === "lookup" || !this.#clock.wasSetBack(stamp, performance.now())) return false;
    port.log.warn(`KIS.ME: the clock of box ${quote(this.id)} was set back; its presses count again`);
    this.#statusStamp = -Infinity;
    await port.request({ type: "box-clock-set-back", box: this.id });
    return true;
  }

  async #reach(online: boolean): Promise<void> {
    if (this.#status.online === online) return;
    await this.#parts.port.request({ type: "boxes-reached", boxes: [this.id], online });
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
        onShown: (value, isUndoubted) =>
          this.#turns.take(async () => {
            if (lamp === "ledColor" || !isUndoubted()) return;
            await this.#tell({ datapoint: lamp, value, stamp: undefined, origin: "echo" });
          }),
        onTrouble: (cause) => port.log.warn(`KIS.ME: an LED of box ${quote(this.id)} is not right yet: ${cause}`),
      });
    this.#keepers.set(lamp, keeper);
    return keeper;
  }
}
