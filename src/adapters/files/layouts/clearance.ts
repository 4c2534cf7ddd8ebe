import type { SiteTraffic } from "./site.ts";

const ASSUMED_METRES = 1;

export interface Clearance {
  readonly metres: number;
  /** Where it comes from, for the plant file. */
  readonly remark: string | undefined;
}

/** The one that the user gives, or else enough for the two largest vehicles to turn side by side. */
export function clearanceFor({ radii }: SiteTraffic, given: number | undefined): Clearance {
  if (given !== undefined) return { metres: given, remark: undefined };
  const known = radii.filter((radius) => radius !== undefined);
  if (known.length === 0) {
    return { metres: ASSUMED_METRES, remark: "ASSUMED: clearance, the least metres between two robots' centres" };
  }
  // A vehicle of no stated size may be as large as any.
  const [largest = 0, second = largest] = known.toSorted((first, other) => other - first);
  const metres = largest + (known.length < radii.length ? largest : second);
  return { metres: Math.ceil(metres * 100 - 1e-9) / 100, remark: "lets the two largest vehicles turn side by side" };
}
