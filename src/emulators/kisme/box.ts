import { HEX_CODES, LED_COLOURS } from "../../adapters/kisme/colours.ts";
import type { Lamp } from "../../adapters/kisme/datapoints.ts";
import type { LedColour } from "../../dispatch/box-device.ts";
import type { Led } from "../../dispatch/call-boxes.ts";
import type { KismeSettings } from "../../model/call-box.ts";

export interface Datapoint {
  readonly datapointId: string;
  readonly value: unknown;
  readonly timestamp: string;
}

export interface BoxSetUp {
  readonly id: string;
  readonly assetId: number | string;
  readonly urn: string;
  readonly dialect: KismeSettings["dialect"];
  /** What the cloud's rule for button 2 steps through. */
  readonly colours: readonly LedColour[];
  onValue(box: EmulatedBox, datapoint: Datapoint): void;
}

const IDLE: Led = { colour: "white", flashing: false };

/** A KIS.BOX as the cloud knows it. In the paper's dialect it reports its buttons, and in kisapi their colours. */
export class EmulatedBox {
  readonly setUp: BoxSetUp;
  readonly datapoints = new Map<string, Datapoint>();
  readonly #leds = new Map<Lamp, Led>();
  #online = true;
  #lastStamp = 0;

  constructor(setUp: BoxSetUp) {
    this.setUp = setUp;
    this.setOnline(true);
    if (setUp.dialect === "paper") {
      for (const button of ["button1", "button2"]) this.#report(button, false);
      this.setLed("ledColor", IDLE);
    } else {
      for (const lamp of ["button1Color", "button2Color"] as const) this.setLed(lamp, IDLE);
    }
  }

  get online(): boolean {
    return this.#online;
  }

  get view() {
    const { id, assetId, urn } = this.setUp;
    const names = { ledColor: "led", button1Color: "led1", button2Color: "led2" };
    const leds = [...this.#leds].map(([lamp, { colour, flashing }]) => [
      names[lamp],
      flashing ? `flashing ${colour}` : colour,
    ]);
    return { id, assetId, urn, online: this.#online, leds: Object.fromEntries(leds) };
  }

  select(): void {
    const { dialect, colours } = this.setUp;
    if (dialect === "paper") this.#click("button1");
    else
      this.setLed("button2Color", {
        colour: colours[(colours.indexOf(this.#colourOf("button2Color")) + 1) % colours.length],
      });
  }

  confirm(): void {
    if (this.setUp.dialect === "paper") this.#click("button2");
    else if (this.#colourOf("button1Color") === "white")
      this.setLed("button1Color", { colour: this.#colourOf("button2Color") });
  }

  setOnline(online: boolean): void {
    this.#online = online;
    this.#report("deviceStatus", online ? "online" : "offline");
  }

  /** Every change is reported, whoever made it. */
  setLed(
    lamp: Lamp,
    { colour = this.#colourOf(lamp), flashing = this.#leds.get(lamp)?.flashing ?? false }: Partial<Led>,
  ): void {
    this.#leds.set(lamp, { colour, flashing });
    this.#report(lamp, this.setUp.dialect === "paper" ? LED_COLOURS.indexOf(colour) : HEX_CODES[colour]);
  }

  setLedMode(flashing: boolean): void {
    this.#leds.set("ledColor", { colour: this.#colourOf("ledColor"), flashing });
    this.#report("ledMode", flashing ? 1 : 0);
  }

  #colourOf(lamp: Lamp): LedColour {
    return this.#leds.get(lamp)?.colour ?? "white";
  }

  #click(button: string): void {
    for (const pressed of [true, false]) this.#report(button, pressed);
  }

  #report(datapointId: string, value: unknown): void {
    // A script presses faster than the clock ticks.
    this.#lastStamp = Math.max(Date.now(), this.#lastStamp + 1);
    const datapoint = { datapointId, value, timestamp: new Date(this.#lastStamp).toISOString() };
    this.datapoints.set(datapointId, datapoint);
    this.setUp.onValue(this, datapoint);
  }
}
