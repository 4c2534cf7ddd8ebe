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
