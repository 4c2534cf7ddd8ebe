import type { Floor } from "../../../model/floor/floor.ts";
import type { Station } from "../../../model/floor/station-access.ts";
import { clearParking, type Parker } from "./clear-parking.ts";
import type { Parking } from "./parking.ts";

/** Of the places on offer, those that further robots could take without being in anybody's way. */
export function spareParking(
  floor: Floor,
  parked: readonly Parker[],
  offered: readonly Parking[],
  open: readonly Station[],
): string[] {
  const kinds = new Map(parked.map(({ kind }) => [kind, { ...kind, places: [] }]));
  const reachable = [...kinds].map(([{ places }, kind]) => ({ kind, nodes: new Set(places.map(({ node }) => node)) }));
  const further = offered.flatMap((named) => {
    const kind = reachable.find(({ nodes }) => nodes.has(named.node))?.kind;
    return kind ? [{ kind, named }] : [];
  });
  if (further.length === 0) return [];
  const robots = [...parked.map(({ kind, named }) => ({ kind: kinds.get(kind) ?? kind, named })), ...further];
  const places = clearParking(floor, robots, open);
  if (parked.some(({ named }, robot) => places[robot]?.node !== named?.node)) return [];
  return places.slice(parked.length).flatMap((place) => place?.node ?? []);
}
