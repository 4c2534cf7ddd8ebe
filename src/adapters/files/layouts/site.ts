import type { Layout, LayoutEdge, LayoutNode } from "../../../model/layout/layout.ts";
import { listOf, quote } from "../../../support/wording.ts";

/** What a layout file says, whatever its format. */
export interface Site {
  readonly layout: Layout;
  readonly stations: readonly SiteStation[];
  /** One that has a station's ID is that station. */
  readonly chargers: readonly Pick<SiteStation, "id" | "nodes">[];
  /** The nodes that the file marks for parking. */
  readonly parkingNodes: readonly string[];
  readonly vehicles: readonly SiteVehicle[];
  /** What each type sees of a file that mixes several. */
  readonly byVehicleType?: () => ReadonlyMap<string, Site>;
  /** Read only for a plant with traffic control, so that its flaws trouble no other. */
  readonly traffic?: () => SiteTraffic;
  readonly warnings: readonly string[];
}

export interface SiteTraffic {
  readonly zones: { readonly id: string; readonly nodes: readonly string[] }[];
  /** By vehicle, the metres that it sweeps as it turns on the spot. */
  readonly radii: readonly (number | undefined)[];
  readonly warnings: readonly string[];
}

export interface SiteStation {
  readonly id: string;
  /** LIF's name for people, or openTCS's location type. */
  readonly description: string | undefined;
  /** Where a robot can stand to serve it. All are in the layout. */
  readonly nodes: readonly string[];
  readonly use: "loads" | "charging" | "parking";
}

export interface SiteVehicle {
  readonly id: string;
  readonly speed: number | undefined;
  readonly parking: string | undefined;
  readonly vda5050: { readonly manufacturer?: string; readonly serialNumber?: string } | undefined;
}

/** Within ±π, as VDA 5050 wants it. */
export function wrapped(radians: number): number {
  return Math.abs(radians) <= Math.PI ? radians : Math.atan2(Math.sin(radians), Math.cos(radians));
}

/** Gathers a layout, and one warning for each kind of flaw in it, however often that occurs. */
export class SiteBuilder {
  readonly nodes = new Map<string, LayoutNode>();
  readonly #edges: LayoutEdge[] = [];
  readonly #edgeIds = new Set<string>();
  readonly #stations = new Map<string, SiteStation>();
  readonly #chargers = new Map<string, Site["chargers"][number]>();
  readonly #flaws = new Map<string, Set<string>>();

  warn(flaw: string, name: string): void {
    this.#flaws.set(flaw, (this.#flaws.get(flaw) ?? new Set<string>()).add(quote(name)));
  }

  addEdge(edge: LayoutEdge): void {
    const { id, ...unnamed } = edge;
    if (!this.nodes.has(edge.from) || !this.nodes.has(edge.to)) {
      this.warn("edges with an end that the file lacks are left out", id ?? `${edge.from}-${edge.to}`);
    } else if (id !== undefined && this.#edgeIds.has(id)) {
      this.warn("edges that repeat an ID are kept without it", id);
      this.#edges.push(unnamed);
    } else {
      if (id !== undefined) this.#edgeIds.add(id);
      this.#edges.push(edge);
    }
  }

  /** A robot can charge on each of `chargingNodes`. */
  addStation(station: SiteStation, chargingNodes?: readonly string[]): void {
    const { id } = station;
    if (this.#stations.has(id)) {
      this.warn("of stations that share an ID, only the first is kept", id);
      return;
    }
    const inLayout = (nodes: readonly string[]) => nodes.filter((node) => this.nodes.has(node));
    this.#stations.set(id, { ...station, nodes: inLayout(station.nodes) });
    if (chargingNodes) this.#chargers.set(id, { id, nodes: inLayout(chargingNodes) });
  }

  hasStation(id: string): boolean {
    return this.#stations.has(id);
  }

  site(parkingNodes: readonly string[] = [], vehicles: readonly SiteVehicle[] = []): Site {
    return {
      layout: { nodes: [...this.nodes.values()], edges: this.#edges },
      stations: [...this.#stations.values()],
      chargers: [...this.#chargers.values()],
      parkingNodes,
      vehicles,
      warnings: [...this.#flaws].map(([flaw, names]) => `${flaw}: ${listOf([...names])}`),
    };
  }
}
