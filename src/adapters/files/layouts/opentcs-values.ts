import { quote } from "../../../support/wording.ts";
import { faultIn } from "../source.ts";
import type { XmlElement } from "./xml.ts";

export const MILLIMETRES = 1000;

export function textOf(element: XmlElement, attribute: string): string {
  return element.attributes[attribute]?.normalize() || missing(element, attribute);
}

/** Metres, or metres a second. */
export function metresOf(element: XmlElement, attribute: string): number | undefined {
  const text = element.attributes[attribute]?.trim();
  if (!text) return undefined;
  if (Number.isFinite(Number(text))) return Number(text) / MILLIMETRES;
  throw faultIn(element.place, `${element.name}: ${attribute}: must be a number, not ${quote(text)}`);
}

export function isLocked({ attributes }: XmlElement): boolean {
  return /^\s*(true|1)\s*$/i.test(attributes.locked ?? "");
}

export function missing(element: XmlElement, attribute: string): never {
  throw faultIn(element.place, `${element.name}: ${attribute}: is missing`);
}
