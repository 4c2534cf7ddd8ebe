import type { Ways } from "../../../model/ways/ways.ts";
import { item } from "../../../support/item.ts";
import { quote } from "../../../support/wording.ts";
import type { SiteStation } from "./site.ts";

/** Why a node is of no use to a robot that works at a certain station, if it is not. */
export type Reach = (node: string) => string | undefined;

type Lanes = Pick<Ways, "nodes" | "from" | "to">;

/** Measured from the loading station's first node, unless only another leads to a station and back. */
export function reachOf(lanes: Lanes, loading: SiteStation, destinations: readonly SiteStation[]): Reach {
  const reaches = loading.nodes.map((root) => reachFrom(lanes, root, loading.id));
  const serves = (reach: Reach) => destinations.some((station) => isWithin(reach, station));
  return reaches.find(serves) ?? reaches[0] ?? (() => undefined);
}

/** The largest group of stations that ways join to one another, so that a cut-off first station costs only itself. */
export function largestGroupOf<Station extends SiteStation>(lanes: Lanes, stations: readonly Station[]) {
  let largest: { reach: Reach; stations: Station[] } = { reach: () => undefined, stations: [] };
  const covered = new Set<string>();
  for (const { id, nodes } of stations) {
    for (const root of nodes) {
      if (covered.has(root)) continue;
      const reach = reachFrom(lanes, root, id);
      const group = stations.filter((station) => isWithin(reach, station));
      for (const node of group.flatMap((station) => station.nodes)) if (!reach(node)) covered.add(node);
      if (group.length > largest.stations.length) largest = { reach, stations: group };
    }
  }
  return largest;
}

function reachFrom(lanes: Lanes, root: string, station: string): Reach {
  const { nodes } = lanes;
  const [out, back] = [lanes.from(nodes.indexOf(root)), lanes.to(nodes.indexOf(root))];
  return (node) => {
    if (item(out, nodes.indexOf(node)) === Infinity) return `cannot be reached from ${quote(station)}`;
    return item(back, nodes.indexOf(node)) === Infinity ? `has no way back to ${quote(station)}` : undefined;
  };
}

export function isWithin(reach: Reach, { nodes }: SiteStation): boolean {
  return nodes.some((node) => !reach(node));
}
