import type { LedColour } from "../../dispatch/box-device.ts";
import { colourOf } from "./colours.ts";

/** An LED, by the datapoint that reports its colour. */
export type Lamp = "ledColor" | "button1Color" | "button2Color";

/** One value of a datapoint that we act on. */
export type Sample = (
  | { readonly datapoint: "button1" | "button2"; readonly value: boolean }
  | { readonly datapoint: "button1Color" | "button2Color"; readonly value: LedColour }
  | { readonly datapoint: "ledColor"; readonly value: LedColour }
  | { readonly datapoint: "deviceStatus"; readonly value: "online" | "offline" }
) & { readonly stamp: number | undefined };

/** A selection comes before the press that confirms it. */
export const DATAPOINTS = ["deviceStatus", "ledColor", "button1", "button2", "button2Color", "button1Color"] as const;

/** Its message repeats nothing of what was sent, which could hold a secret. */
export class Malformed extends Error {}

/** Undefined for the many datapoints that are not our concern. */
export function sampleOf(datapoint: unknown, value: unknown, timestamp: unknown): Sample | undefined {
  switch (datapoint) {
    case "button1":
    case "button2": {
      const pressed = BUTTON_STATES.get(value);
      if (pressed === undefined) throw new Malformed(`${datapoint} is neither true nor false`);
      return { datapoint, value: pressed, stamp: stampOf(timestamp) };
    }
    case "ledColor":
    case "button1Color":
    case "button2Color": {
      const colour = colourOf(value);
      if (colour === undefined) throw new Malformed(`${datapoint} is none of the eight colours`);
      return { datapoint, value: colour, stamp: stampOf(timestamp) };
    }
    case "deviceStatus":
      if (typeof value !== "string") throw new Malformed("deviceStatus is not text");
      return { datapoint, value: value.toLowerCase() === "offline" ? "offline" : "online", stamp: stampOf(timestamp) };
    default:
      if (typeof datapoint !== "string") throw new Malformed("it names no datapoint");
      return undefined;
  }
}

const BUTTON_STATES = new Map<unknown, boolean>([
  [true, true],
  ["true", true],
  [false, false],
  ["false", false],
]);

function stampOf(timestamp: unknown): number | undefined {
  if (timestamp === undefined || timestamp === null) return undefined;
  const stamp = typeof timestamp === "string" ? Date.parse(timestamp) : timestamp;
  if (typeof stamp !== "number" || !Number.isFinite(stamp)) throw new Malformed("its timestamp is no date");
  return stamp;
}

export function fieldsOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

/** No source shows how replies are wrapped, so a list is taken bare or from under any one key. */
export function listIn(reply: unknown): readonly unknown[] | undefined {
  return Array.isArray(reply) ? reply : Object.values(fieldsOf(reply)).find(Array.isArray);
}
