import type { Network } from "../../../model/layout.ts";
import { item } from "../../../support/item.ts";
import type { Site, SiteVehicle } from "./site.ts";

export interface Parking {
  readonly node: string;
  /** A dead end, where the file marks too few places. */
  readonly assumed: boolean;
}

/**
 * A place of its own for each vehicle, while they last: the one that it names, then parking places, chargers and dead
 * ends, each nearest to the loading node first.
 */
export function parkingFor(
  vehicles: readonly SiteVehicle[],
  site: Site,
  network: Network,
  loadingNode: string,
  isFree: (node: string) => boolean,
): (Parking | undefined)[] {
  const toLoading = network.graph.metresTo(network.nodes.indexOf(loadingNode));
  const metres = (node: string) => item(toLoading, network.nodes.indexOf(node));
  const nodesFor = (use: string) => site.stations.flatMap((station) => (station.use === use ? station.nodes : []));
  const deadEnds = deadEndsOf(network);
  const kinds = [[...site.parkingNodes, ...nodesFor("parking")], nodesFor("charging"), deadEnds];
  const offered = kinds.flatMap((nodes) =>
    nodes
      .filter(isFree)
      .sort((first, second) => metres(first) - metres(second))
      .map((node) => ({ node, assumed: nodes === deadEnds })),
  );

  const taken = new Set<string>();
  const take = (parking: Parking | undefined) => {
    if (!parking || taken.has(parking.node)) return undefined;
    taken.add(parking.node);
    return parking;
  };
  return vehicles
    .map(({ parking: node }) => (node !== undefined && isFree(node) ? take({ node, assumed: false }) : undefined))
    .map((named) => named ?? take(offered.find(({ node }) => !taken.has(node))));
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
