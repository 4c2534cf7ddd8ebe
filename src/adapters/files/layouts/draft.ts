import { type Layout, type Network, networkOf } from "../../../model/layout/layout.ts";
import type { PlantInput } from "../../../model/plant.ts";
import { parsePlant } from "../../../model/plant-checks.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { NO_STATIONS } from "./chosen-stations.ts";
import { freeOf, offeredParking, type Parking, parkingFor } from "./parking.ts";
import { isWithin, type Reach } from "./reach.ts";
import type { Site, SiteStation, SiteVehicle } from "./site.ts";

const ASSUMED = { handlingTime: 5, speed: 1, robots: 3 };

/** A plant made from a layout, with what its engineer must be told. */
export interface PlantDraft {
  readonly plant: PlantInput & { readonly layout: Layout };
  /** By entry of the plant's lists. */
  readonly remarks: ReadonlyMap<object, string>;
  readonly warnings: readonly string[];
}

export type Placed = SiteStation & { readonly node: string };

export interface Charger {
  readonly id: string;
  readonly node: string;
}

/** The robots of one type, or all where the lanes know no types. */
export interface Crew {
  readonly type?: string;
  readonly reach: Reach;
}

/** The entries of a plant file in the making, with the remarks and warnings that go with them. */
export class Draft {
  readonly #remarks = new Map<object, string>();
  readonly warnings: string[];
  readonly #site: Site;
  readonly #network: Network;

  constructor(site: Site) {
    this.#site = site;
    this.#network = networkOf(site.layout);
    this.warnings = [...site.warnings];
  }

  /** Puts a station on its first usable node, or says why it has none. */
  place(station: SiteStation, reach: Reach): Placed | string {
    const [first] = station.nodes;
    if (first === undefined) return "is on no node of the layout";
    const node = station.nodes.find((candidate) => !reach(candidate));
    if (node === undefined) return reach(first) ?? "";
    if (node !== first) {
      this.warnings.push(`station ${quote(station.id)} is put on ${quote(node)}, as its first node is cut off`);
    }
    return { ...station, node };
  }

  /**
   * Those for loads that are within reach; chargers too, if the plant would otherwise have too few. Throws an InputError
   * if they are fewer than `needed`.
   */
  placeAll(stations: readonly SiteStation[], reach: Reach, needed: { count: number; otherwise: string }): Placed[] {
    const forLoads = stations.filter(({ use }) => use === "loads");
    const areEnough = forLoads.filter((station) => isWithin(reach, station)).length >= needed.count;
    const outcomes = (areEnough ? forLoads : stations.filter(({ use }) => use !== "parking")).map((station) => ({
      id: station.id,
      placed: this.place(station, reach),
    }));
    const kept = outcomes.flatMap(({ placed }) => (typeof placed === "string" ? [] : [placed]));
    const lost = outcomes.flatMap(({ id, placed }) => (typeof placed === "string" ? [`${quote(id)} ${placed}`] : []));
    if (kept.length < needed.count) throw new InputError(whyTooFew(this.#site, lost, needed.otherwise));
    this.warnings.push(...lost.map((reason) => `station ${reason}; it is left out`));
    const parked = listOf(stations.filter(({ use }) => use === "parking").map(({ id }) => quote(id)));
    if (parked) this.warnings.push(`taken by their names as parking places, not as stations: ${parked}`);
    return kept;
  }

  /** Those that are within reach, one to a node. */
  chargers(reach: Reach): Charger[] {
    const byNode = new Map<string, Charger>();
    for (const { id, nodes } of this.#site.chargers) {
      const [first] = nodes;
      const node = nodes.find((candidate) => !reach(candidate) && !byNode.has(candidate));
      if (node !== undefined) byNode.set(node, { id, node });
      else {
        const reason = first === undefined ? "is on no node of the layout" : reach(first);
        this.warnings.push(`charger ${quote(id)} ${reason ?? "shares its node with another"}; it is left out`);
      }
    }
    return [...byNode.values()];
  }

  loadingStation({ id, node, description }: Placed) {
    return this.remarked({ id, node, loadTime: ASSUMED.handlingTime }, ["loadTime"], description && quote(description));
  }

  station({ id, node, description, use }: Placed, loadingStations: readonly Placed[]) {
    const { graph, nodes } = this.#network;
    const toMillimetres = (metres: ArrayLike<number>) => Number(item(metres, nodes.indexOf(node)).toFixed(3));
    const legs = loadingStations.map((loading) => {
      const root = nodes.indexOf(loading.node);
      return [loading.id, { out: toMillimetres(graph.metresFrom(root)), back: toMillimetres(graph.metresTo(root)) }];
    });
    const entry = { id, node, distance: Object.fromEntries(legs), unloadTime: ASSUMED.handlingTime };
    return this.remarked(entry, ["unloadTime"], remarkOn(use, description));
  }

  twoWayStation({ id, node, description, use }: Placed) {
    const entry = { id, node, loadTime: ASSUMED.handlingTime, unloadTime: ASSUMED.handlingTime };
    return this.remarked(entry, ["loadTime", "unloadTime"], remarkOn(use, description));
  }

  /** The file's own, or else assumed ones: `least` or more. */
  vehicles(least = 1): readonly SiteVehicle[] {
    if (this.#site.vehicles.length > 0) return this.#site.vehicles;
    return Array.from({ length: Math.max(ASSUMED.robots, least) }, (_, index) => ({
      id: `R${index + 1}`,
      speed: undefined,
      parking: undefined,
      vda5050: undefined,
    }));
  }

  robot({ id, speed, vda5050 }: SiteVehicle, place: Parking | undefined, type?: string) {
    const guesses = { id: this.#site.vehicles.length === 0, speed: speed === undefined, type, parking: place?.assumed };
    const assumed = Object.entries(guesses).flatMap(([key, guessed]) => (guessed ? [key] : []));
    const typed = type === undefined ? {} : { type };
    return this.remarked({ id, speed: speed ?? ASSUMED.speed, ...typed, parking: place?.node, vda5050 }, assumed);
  }

  /** For a plant without traffic control. They keep off the stations, or wait at the first loading station. */
  robots(loading: readonly Placed[], others: readonly Placed[], reach: Reach) {
    const vehicles = this.vehicles();
    const served = { loading: loading.map(({ node }) => node), others: others.map(({ node }) => node) };
    const isFree = freeOf(this.#network, [...loading, ...others]);
    const offered = offeredParking(this.#site, this.#network, served);
    const parking = parkingFor(vehicles, offered, (node) => isFree(node, reach));
    const homeless = listOf(vehicles.filter((_, robot) => !parking[robot]).map(({ id }) => quote(id)));
    const home = quote(item(loading, 0).id);
    if (homeless) this.warnings.push(`robots for which there is no parking place wait at ${home}: ${homeless}`);
    return vehicles.map((vehicle, robot) => this.robot(vehicle, parking[robot]));
  }

  finish({ chargers, traffic, layout, ...rest }: PlantDraft["plant"]): PlantDraft {
    const plant = { ...rest, ...(chargers?.length ? { chargers } : {}), ...(traffic && { traffic }), layout };
    parsePlant(plant);
    return { plant, remarks: this.#remarks, warnings: this.warnings };
  }

  remarked<Entry extends object>(entry: Entry, assumed: readonly string[], remark?: string): Entry {
    const parts = [assumed.length > 0 && `ASSUMED: ${assumed.join(", ")}`, remark].filter(Boolean);
    if (parts.length > 0) this.#remarks.set(entry, parts.join("; "));
    return entry;
  }
}

function remarkOn(use: SiteStation["use"], description: string | undefined): string | undefined {
  return use === "charging" ? "a charger, and a station for want of others" : description && quote(description);
}

function whyTooFew(site: Site, lost: readonly string[], otherwise: string): string {
  // A flaw that the reader met, such as a locked path, may be the true cause.
  if (lost.length > 0) return [`leaves no station to deliver to: ${listOf(lost)}`, ...site.warnings].join("; ");
  return site.stations.length === 0 ? NO_STATIONS : `${otherwise}; make a node one with --station NODE`;
}
