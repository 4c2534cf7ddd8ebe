import type { StatusView } from "../../src/server/routes/plant.ts";
import type { ChargerView } from "../../src/server/views/charging.ts";
import type { RobotView } from "../../src/server/views/views.ts";

/** What a robot without a trip is doing for its battery, if anything. */
export function chargingActivityOf({ charging, heldForCharging, batteryTrouble }: RobotView): string | undefined {
  if (batteryTrouble === "no-charger") return "Needs a charger";
  if (!charging) return heldForCharging ? "Waiting for a charger" : undefined;
  const { phase, charger } = charging;
  if (phase === "driving") return `Driving to charger ${charger}`;
  return `${phase === "starting" ? "Starting to charge" : "Charging"}${charger === undefined ? "" : ` at ${charger}`}`;
}

export function stateOfCharger({ robot, phase }: ChargerView): string {
  if (robot === undefined) return "Free";
  return phase === "driving"
    ? `${robot} is on its way`
    : `${phase === "starting" ? "Starting on" : "Charging"} ${robot}`;
}

const MOST_NAMED = 5;

function named(entries: readonly { readonly id: string }[]): string {
  const names = entries.slice(0, MOST_NAMED).map(({ id }) => id);
  const rest = entries.length - names.length;
  return new Intl.ListFormat("en-GB").format(rest > 0 ? [...names, `${rest} more`] : names);
}

/** What needs someone to see to it. There is one sentence for each kind, however large the fleet. */
export function chargingTroubles({ robots, chargers }: Pick<StatusView, "robots" | "chargers">): string[] {
  const flat = robots.filter(({ batteryTrouble }) => batteryTrouble === "flat");
  const stranded = robots.filter(({ batteryTrouble }) => batteryTrouble === "no-charger");
  const failed = chargers.filter(({ fault }) => fault !== undefined);
  const say = (entries: readonly { readonly id: string }[], one: string, several: string) =>
    entries.length === 0 ? [] : `${named(entries)} ${entries.length === 1 ? one : several}.`;
  return [
    say(flat, "has run flat. Bring it to a charger by hand", "have run flat. Bring them to a charger by hand"),
    say(stranded, "has to charge, and can use no charger", "have to charge, and can use no charger"),
    failed.length > 1
      ? `The chargers ${named(failed)} have failed.`
      : failed.map(({ id, fault }) => `Charger ${id} ${fault}.`),
  ].flat();
}
