import { computed, signal } from "@preact/signals";
import type { StationColour } from "../../src/model/plant.ts";

type Theme = "light" | "dark";

const KEY = "tropifleet-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

export const theme = signal<Theme>("light");

function apply(): void {
  const chosen = localStorage.getItem(KEY) ?? (system.matches ? "dark" : "light");
  document.documentElement.dataset.theme = chosen;
  theme.value = chosen === "dark" ? "dark" : "light";
}

/** A choice that agrees with the system's is dropped, so the page follows the system again. */
export function toggleTheme(): void {
  const isToBeDark = theme.value === "light";
  if (isToBeDark === system.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, isToBeDark ? "dark" : "light");
  apply();
}

system.addEventListener("change", apply);
apply();

export type Palette = (name: string) => string;

/** The style sheet's colours, for what is drawn on a canvas. It is a new function for each theme. */
export const palette = computed((): Palette => {
  const known = new Map([["theme", theme.value as string]]);
  return (name) => {
    const value = known.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
    known.set(name, value);
    return value;
  };
});

/** The name of a station's colour in the style sheet. */
export function paintOf(colour: StationColour | undefined): string {
  return `station-${colour ?? "plain"}`;
}
