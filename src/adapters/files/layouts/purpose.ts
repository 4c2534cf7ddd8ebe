import type { Role, SiteStation } from "./site.ts";

const CHARGER = /(?<![a-z])((re)?charg(e|er|ing)|ladestation)(?![a-z])|充电/i;
const PARKING = /(?<![a-z])(park(ing|platz|position)?|dwell(ing)?)(?![a-z])/i;

/** VDA 5050's `startCharging`, openTCS's `CHARGE` and makers' own names; but to discharge is to unload. */
export function isCharging(action: string): boolean {
  return /(?<!dis|stop[ _-]?)charg|充电/i.test(action);
}

/** What an action does with a load: VDA 5050's `pick` and `drop`, or an operation such as "Unload cargo". */
export function roleOf(action: string): Role | undefined {
  const words = action.replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  if (/^\s*(drop(off)?|unload(ing)?|discharge)(?![a-z])|卸货|放货/i.test(words)) return "drop";
  return /^\s*(pick(up)?|load(ing)?)(?![a-z])|装货|取货/i.test(words) ? "pick" : undefined;
}

export function speaksOfParking(...labels: readonly (string | undefined)[]): boolean {
  return PARKING.test(labels.join(" "));
}

/** What a station is for. The actions that it offers tell; where they do not, the words that people use must. */
export function purposeOf(
  actions: readonly string[],
  labels: readonly (string | undefined)[],
): Pick<SiteStation, "use"> & { readonly charges: boolean } {
  const charges = actions.some(isCharging);
  if (actions.some(roleOf)) return { use: "loads", charges };
  if (charges || CHARGER.test(labels.join(" "))) return { use: "charging", charges: true };
  return { use: speaksOfParking(...labels) ? "parking" : "loads", charges };
}
