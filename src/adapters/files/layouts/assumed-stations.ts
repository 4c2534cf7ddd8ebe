import type { Floor } from "../../../model/floor/floor.ts";
import { type Roads, roadsOf } from "../../../model/floor/roads.ts";
import { findObstruction } from "../../../model/floor/well-formed.ts";
import { networkOf } from "../../../model/layout/layout.ts";
import { LayoutWays } from "../../../model/ways/layout-ways.ts";
import { item } from "../../../support/item.ts";
import type { Site, SiteStation } from "./site.ts";

const MOST_STATIONS = 500;
/** Each node that is tried for parking costs a few searches of the layout. */
const MOST_NODES_SEARCHED = 1_000_000;

/**
 * For a map that marks too few stations: nodes in their stead. All that lanes join to the given stations, but for
 * chargers, and for as few as must be given up so that the robots can park.
 */
export function assumedStations(
  site: Site,
  floor: Floor,
  given: readonly SiteStation[],
  robots: number,
): SiteStation[] {
  const { nodes } = floor;
  const network = networkOf(site.layout);
  const roads = roadsOf(network, new LayoutWays(network, undefined));
  const indicesOf = (ids: Iterable<string>) => [...ids].map((id) => nodes.indexOf(id));
  const fixed = indicesOf(given.flatMap((station) => station.nodes));
  const chargers = indicesOf(site.chargers.flatMap((charger) => charger.nodes));
  const through = indicesOf(site.throughNodes);
  const roots = fixed.length > 0 ? fixed : evenShare([...nodes.ids.keys()], MOST_NODES_SEARCHED / nodes.ids.length);
  let open = largestJoined(roads, () => true, roots);

  const named = indicesOf(site.vehicles.flatMap(({ parking }) => parking ?? []));
  const marked = new Set([...named, ...indicesOf(site.parkingNodes)]);
  const taboo = new Set([...fixed, ...through, ...chargers.filter((node) => !marked.has(node))]);
  const lanesAt = (node: number) => item(roads.exits, node).length + item(roads.entries, node).length;
  const joined = new Set(open);
  const places = [
    ...new Set([...marked, ...open.toSorted((first, second) => lanesAt(first) - lanesAt(second))]),
  ].filter((node) => joined.has(node) && !taboo.has(node));

  const homes: number[] = [];
  const leftWith = (home: number) => {
    const parked = [...homes, home];
    const blocked = new Set(parked.flatMap((node) => floor.lanesBlockedBy([node])));
    const spread = [0, 0.5, 0.999].map((share) => item(open, Math.floor(share * open.length)));
    const left = largestJoined(roads, (lane) => !blocked.has(lane), fixed.length > 0 ? fixed : spread);
    const needed = [item(left, 0), ...fixed].map((node) => ({ id: nodes.idAt(node), node }));
    const passes =
      left.length >= 2 &&
      !findObstruction(
        floor,
        parked.map((node) => ({ node, roads })),
        needed,
      );
    return passes ? left : [];
  };
  const mostTried = Math.max(3, MOST_NODES_SEARCHED / nodes.ids.length / robots);
  while (homes.length < robots) {
    let best = { home: -1, left: [] as number[] };
    for (const home of places.filter((node) => !homes.includes(node)).slice(0, mostTried)) {
      const left = leftWith(home);
      if (left.length > best.left.length) best = { home, left };
      const isOwn = named.includes(home) && left.length > open.length / 2;
      if (isOwn) best = { home, left };
      if (isOwn || left.length >= open.length - 1) break;
    }
    // A robot that would shut off most of the map is not worth it.
    if (best.left.length < Math.max(2, open.length / 2)) break;
    homes.push(best.home);
    open = best.left;
  }

  const taken = new Set([...fixed, ...chargers, ...through]);
  const free = open.filter((node) => !taken.has(node));
  return evenShare(free, MOST_STATIONS).map((node) => ({
    id: nodes.idAt(node),
    description: undefined,
    nodes: [nodes.idAt(node)],
    use: "loads",
  }));
}

function evenShare(nodes: readonly number[], most: number): number[] {
  const stride = Math.ceil(nodes.length / most);
  return nodes.filter((_, index) => index % stride === 0);
}

/** Of the groups of nodes that open lanes join both ways, the largest that holds one of the roots. */
function largestJoined(roads: Roads, isOpen: (lane: number) => boolean, roots: readonly number[]): number[] {
  const seen = new Set<number>();
  let largest: number[] = [];
  for (const root of roots) {
    if (seen.has(root) || largest.length >= roads.exits.length - seen.size) continue;
    const [out, back] = [roads.reach(root, isOpen), roads.reach(root, isOpen, "entries")];
    const group: number[] = [];
    for (let node = 0; node < out.length; node++) if (out[node] && back[node]) group.push(node);
    for (const node of group) seen.add(node);
    if (group.length > largest.length) largest = group;
  }
  return largest;
}
