import type { Network } from "../../../model/layout/layout.ts";
import { item } from "../../../support/item.ts";
import type { Reach } from "./reach.ts";
import type { Site, SiteStation, SiteVehicle } from "./site.ts";

/** Where thousands of stations load, the ways from this many cover the lanes well enough. */
const MOST_SEARCHES = 200;

export interface Parking {
  readonly node: string;
  /** The file marks too few places, so this one is a guess. */
  readonly assumed: boolean;
}

type Served = Readonly<Record<"loading" | "others", readonly string[]>>;

export function markedParking({ parkingNodes, stations }: Site): Set<string> {
  return new Set([...parkingNodes, ...stations.flatMap(({ use, nodes }) => (use === "parking" ? nodes : []))]);
}

/**
 * Parking places, dead ends and nodes off the ways that robots take, and last the chargers that the file does not mark
 * for parking. In each group, the nearest to the first loading node comes first.
 *
 * `uncheckedRobots` is the size of a fleet whose places no check will keep out of the way. If each can park on a charger
 * that is marked for it, those come before parking places on the ways.
 */
export function offeredParking(site: Site, network: Network, served: Served, uncheckedRobots = Infinity): Parking[] {
  const metres = metresToLoading(network, served);
  const marked = markedParking(site);
  const chargers = new Set(site.chargers.flatMap(({ nodes }) => nodes));
  const offTheWays = nodesOffTheWays(network, served.loading, [...served.others, ...chargers]);
  const markedChargers = [...marked].filter((node) => chargers.has(node) && metres(node) < Infinity);
  const preferred = markedChargers.length >= uncheckedRobots ? new Set(offTheWays) : marked;
  const groups = [
    [...marked].filter((node) => !chargers.has(node) && preferred.has(node)),
    markedChargers,
    [...marked],
    deadEndsOf(network).filter((node) => !chargers.has(node)),
    offTheWays,
    [...chargers],
  ];
  const inOrder = groups.flatMap((nodes) =>
    nodes
      .filter((node) => network.nodes.has(node) && !site.throughNodes.has(node) && metres(node) < Infinity)
      .sort((first, second) => metres(first) - metres(second)),
  );
  return [...new Set(inOrder)].map((node) => ({ node, assumed: !marked.has(node) }));
}

/** The nodes that are not offered. Loads pass over them, so the farthest from the first loading node come first. */
export function otherNodes(site: Site, network: Network, served: Served, offered: readonly Parking[]): Parking[] {
  const metres = metresToLoading(network, served);
  const known = new Set([...offered.map(({ node }) => node), ...site.throughNodes]);
  return network.nodes.ids
    .filter((node) => !known.has(node) && metres(node) < Infinity)
    .sort((first, second) => metres(second) - metres(first))
    .map((node) => ({ node, assumed: true }));
}

function metresToLoading({ nodes, graph }: Network, { loading }: Served): (node: string) => number {
  const metres = graph.metresTo(nodes.indexOf(item(loading, 0)));
  return (node) => item(metres, nodes.indexOf(node));
}

/** A place of its own for each vehicle, while they last: the one that it names, or else the first on offer. */
export function parkingFor(
  vehicles: readonly SiteVehicle[],
  offered: readonly Parking[],
  isFree: (node: string, vehicle: number) => boolean,
): (Parking | undefined)[] {
  const taken = new Set<string>();
  const take = (parking: Parking | undefined) => {
    if (!parking || taken.has(parking.node)) return undefined;
    taken.add(parking.node);
    return parking;
  };
  return vehicles
    .map(({ parking: node }, vehicle) =>
      node !== undefined && isFree(node, vehicle) ? take({ node, assumed: false }) : undefined,
    )
    .map((named, vehicle) => named ?? take(offered.find(({ node }) => !taken.has(node) && isFree(node, vehicle))));
}

/** Those on no shortest way from a loading node to another place, or back. */
function nodesOffTheWays({ nodes, graph }: Network, loading: readonly string[], others: readonly string[]): string[] {
  const ends = [...loading, ...others].map((id) => nodes.indexOf(id));
  const used = new Set(loading.slice(0, MOST_SEARCHES).flatMap((id) => graph.nodesBetween(nodes.indexOf(id), ends)));
  return nodes.ids.filter((_, node) => !used.has(node));
}

/** A robot that stands there is in nobody's way. */
function deadEndsOf({ nodes, arcs }: Network): string[] {
  const neighbours = nodes.ids.map(() => new Set<number>());
  for (const { from, to } of arcs) {
    item(neighbours, from).add(to);
    item(neighbours, to).add(from);
  }
  return nodes.ids.filter((_, node) => item(neighbours, node).size === 1);
}

/** Whether a node is within a robot's reach, and is none at which these stations are served. */
export function freeOf({ nodes }: Network, stations: readonly SiteStation[]): (node: string, reach: Reach) => boolean {
  const busy = new Set(stations.flatMap((station) => station.nodes));
  return (node, reach) => nodes.has(node) && !busy.has(node) && !reach(node);
}
