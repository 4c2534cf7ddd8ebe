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
  /** The nodes on which the file lets no robot stop. */
  readonly throughNodes: ReadonlySet<string>;
  /** In the maps of ROS, a robot can be sent to any node, so few or none are marked as stations. */
  readonly hasGoalsAnywhere?: boolean;
  readonly vehicles: readonly SiteVehicle[];
  readonly zones: readonly { readonly id: string; readonly nodes: readonly string[] }[];
  /** What each type sees of a file that mixes several. */
  readonly byVehicleType?: () => ReadonlyMap<string, Site>;
  /** Read only for a plant with traffic control, so that its flaws trouble no other. */
  readonly traffic?: () => SiteTraffic;
  readonly warnings: readonly string[];
}

export interface SiteTraffic {
  /** By vehicle, the metres that it sweeps as it turns on the spot. */
  readonly radii: readonly (number | undefined)[];
  readonly warnings: readonly string[];
}

export const ROLES = ["pick", "drop"] as const;
export type Role = (typeof ROLES)[number];
export type ActionParameters = Record<string, string | number | boolean>;

/** How loads are handled on one node of a station. */
export interface Handling {
  /** Empty where the file does not say. */
  readonly roles: readonly Role[];
  readonly parameters: Partial<Record<Role, ActionParameters>>;
}

export interface SiteStation {
  readonly id: string;
  /** LIF's name for people, openTCS's location type, or Open-RMF's dispenser or ingestor. */
  readonly description: string | undefined;
  /** Where a robot can stand to serve it. All are in the layout. */
  readonly nodes: readonly string[];
  /** A device is a door or a lift. */
  readonly use: "loads" | "charging" | "parking" | "device" | "locked";
  /** By node. */
  readonly handling?: ReadonlyMap<string, Handling>;
}

export interface SiteVehicle {
  readonly id: string;
  readonly speed: number | undefined;
  readonly parking: string | undefined;
  readonly vda5050: { readonly manufacturer?: string; readonly serialNumber?: string } | undefined;
}

/** Of a robot whose file gives none, in metres a second. */
export const ASSUMED_SPEED = 1;

/** Within ±π, as VDA 5050 wants it. */
export function wrapped(radians: number): number {
  return Math.abs(radians) <= Math.PI ? radians : Math.atan2(Math.sin(radians), Math.cos(radians));
}

/** For metres that are worked out, not read: to a tenth of a millimetre. */
export function rounded(metres: number): number {
  return Number(metres.toFixed(4)) + 0;
}

/** One warning that names them all, or none. */
export function warningOn(flaw: string, names: Iterable<string>): string[] {
  const list = listOf([...names].map(quote));
  return list ? [`${flaw}: ${list}`] : [];
}

/** Gathers a layout, and one warning for each kind of flaw in it, however often that occurs. */
export class SiteBuilder {
  readonly nodes = new Map<string, LayoutNode>();
  readonly parkingNodes = new Set<string>();
  readonly throughNodes = new Set<string>();
  readonly #edges: LayoutEdge[] = [];
  readonly #edgeIds = new Set<string>();
  readonly #stations = new Map<string, SiteStation>();
  readonly #chargers: Site["chargers"][number][] = [];
  readonly #zones = new Map<string, Set<string>>();
  readonly #flaws = new Map<string, Set<string>>();

  warn(flaw: string, name: string): void {
    this.#flaws.set(flaw, (this.#flaws.get(flaw) ?? new Set<string>()).add(name));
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
    const nodes = inLayout(station.nodes);
    // One that has no node left is named where it is placed.
    if (nodes.length > 0 && nodes.length < station.nodes.length)
      this.warn("these stations name a node that the layout lacks, and keep only their others", id);
    this.#stations.set(id, { ...station, nodes });
    if (chargingNodes) this.#chargers.push({ id, nodes: inLayout(chargingNodes) });
  }

  hasStation(id: string): boolean {
    return this.#stations.has(id);
  }

  addToZone(id: string, nodes: readonly string[]): void {
    const zone = this.#zones.get(id) ?? new Set<string>();
    for (const node of nodes) zone.add(node);
    this.#zones.set(id, zone);
  }

  site(vehicles: readonly SiteVehicle[] = []): Site {
    return {
      layout: { nodes: [...this.nodes.values()], edges: this.#edges },
      stations: [...this.#stations.values()],
      chargers: this.#chargers,
      parkingNodes: [...this.parkingNodes],
      throughNodes: this.throughNodes,
      vehicles,
      zones: [...this.#zones].flatMap(([id, nodes]) => (nodes.size > 0 ? [{ id, nodes: [...nodes] }] : [])),
      warnings: [...this.#flaws].flatMap(([flaw, names]) => warningOn(flaw, names)),
    };
  }
}
