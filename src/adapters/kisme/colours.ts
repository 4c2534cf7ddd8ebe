import type { LedColour } from "../../dispatch/box-device.ts";

/** The paper's Table 3: a colour's number is its place here. */
export const LED_COLOURS: readonly LedColour[] = [
  "blue",
  "turquoise",
  "black",
  "green",
  "purple",
  "red",
  "white",
  "yellow",
];

export const HEX_CODES: Readonly<Record<LedColour, string>> = {
  blue: "#0000FF",
  turquoise: "#00FFFF",
  black: "#000000",
  green: "#00FF00",
  purple: "#FF00FF",
  red: "#FF0000",
  white: "#FFFFFF",
  yellow: "#FFFF00",
};

const SPELLINGS = new Map<string, LedColour>([
  ...LED_COLOURS.flatMap((colour, number) =>
    [colour, String(number), HEX_CODES[colour].toLowerCase()].map((spelling) => [spelling, colour] as const),
  ),
  ["magenta", "purple"],
  ["#800080", "purple"],
  ["#40e0d0", "turquoise"],
]);

/** Reads a number, a hex code or a name, in either dialect. */
export function colourOf(value: unknown): LedColour | undefined {
  return typeof value === "string" || typeof value === "number"
    ? SPELLINGS.get(String(value).toLowerCase())
    : undefined;
}
