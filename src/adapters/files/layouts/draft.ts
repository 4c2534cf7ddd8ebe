import type { Floor } from "../../../model/floor/floor.ts";
import { type Layout, type Network, networkOf } from "../../../model/layout/layout.ts";
import type { PlantInput } from "../../../model/plant.ts";
import { parsePlant } from "../../../model/plant-checks.ts";
import { item } from "../../../support/item.ts";
import { counted, listOf, quote } from "../../../support/wording.ts";
import { assumedStations } from "./assumed-stations.ts";
import { freeOf, offeredParking, type Parking, parkingFor } from "./parking.ts";
import type { Placed } from "./placing.ts";
import type { Reach } from "./reach.ts";
import { parametersOf } from "./roles.ts";
import { ASSUMED_SPEED, type Site, type SiteStation, type SiteVehicle, warningOn } from "./site.ts";

const ASSUMED = { handlingTime: 5, robots: 3, id: "R" };

/** A plant made from a layout, with what its engineer must be told. */
export interface PlantDraft {
  readonly plant: PlantInput & { readonly layout: Layout };
  /** By entry of the plant's lists. */
  readonly remarks: ReadonlyMap<object, string>;
  readonly warnings: readonly string[];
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

  /** Nodes to stand in for the stations that a map of ROS lacks. */
  assumedStations(floor: Floor, given: readonly SiteStation[]): SiteStation[] {
    const stations = assumedStations(this.#site, floor, given, this.vehicles().length);
    const made = `${stations.length} of its ${counted(floor.nodes.ids.length, "node")}`;
    this.warnings.push(
      `the map marks too few stations, so the import makes stations of ${made}; name your own with --station NODE`,
    );
    return stations;
  }

  loadingStation(station: Placed) {
    const { id, node } = station;
    const entry = { id, node, loadTime: ASSUMED.handlingTime, ...parametersOf(station, "pick") };
    return this.remarked(entry, ["loadTime"], station.description && quote(station.description));
  }

  /** One that only unloads. It shows its distances from the given loading stations. */
  station(station: Placed, loadingStations: readonly Placed[] = []) {
    const { id, node } = station;
    const { graph, nodes } = this.#network;
    const toMillimetres = (metres: ArrayLike<number>) => Number(item(metres, nodes.indexOf(node)).toFixed(3));
    const legs = loadingStations.map((loading) => {
      const root = nodes.indexOf(loading.node);
      return [loading.id, { out: toMillimetres(graph.metresFrom(root)), back: toMillimetres(graph.metresTo(root)) }];
    });
    const distance = legs.length > 0 ? Object.fromEntries(legs) : undefined;
    const entry = { id, node, distance, unloadTime: ASSUMED.handlingTime, ...parametersOf(station, "drop") };
    return this.remarked(entry, ["unloadTime"], remarkOn(station));
  }

  twoWayStation(station: Placed) {
    const times = { loadTime: ASSUMED.handlingTime, unloadTime: ASSUMED.handlingTime };
    const entry = { id: station.id, node: station.node, ...times, ...parametersOf(station, "pick", "drop") };
    return this.remarked(entry, ["loadTime", "unloadTime"], remarkOn(station));
  }

  /** The file's own, or else assumed ones: `least` or more. */
  vehicles(least = 1): readonly SiteVehicle[] {
    if (this.#site.vehicles.length > 0) return this.#site.vehicles;
    return numberedVehicles(Math.max(ASSUMED.robots, least));
  }

  /** One entry for as many robots as there are places, which must come first in `parkingPlaces`. */
  equalRobots({ speed }: SiteVehicle, places: readonly Parking[]) {
    const guessed = listOf(places.filter(({ assumed }) => assumed).map(({ node }) => quote(node)));
    const assumed = [...(speed === undefined ? ["speed"] : []), ...(guessed ? [`parking on ${guessed}`] : [])];
    return this.remarked({ id: ASSUMED.id, count: places.length, speed: speed ?? ASSUMED_SPEED }, assumed);
  }

  robot({ id, speed, vda5050 }: SiteVehicle, place: Parking | undefined, type?: string) {
    const guesses = { id: this.#site.vehicles.length === 0, speed: speed === undefined, type, parking: place?.assumed };
    const assumed = Object.entries(guesses).flatMap(([key, guessed]) => (guessed ? [key] : []));
    const typed = type === undefined ? {} : { type };
    return this.remarked({ id, speed: speed ?? ASSUMED_SPEED, ...typed, parking: place?.node, vda5050 }, assumed);
  }

  /** For a plant without traffic control. Robots keep off the stations, or wait at the first loading station. */
  fleet(loading: readonly Placed[], others: readonly Placed[], reach: Reach) {
    const vehicles = this.vehicles();
    const served = { loading: loading.map(({ node }) => node), others: others.map(({ node }) => node) };
    const isFreeWithin = freeOf(this.#network, [...loading, ...others]);
    const isFree = (node: string) => isFreeWithin(node, reach);
    const offered = offeredParking(this.#site, this.#network, served, vehicles.length);
    const parking = parkingFor(vehicles, offered, isFree);
    const taken = new Set([
      ...parking.map((place) => place?.node),
      ...this.#site.chargers.flatMap(({ nodes }) => nodes),
    ]);
    const spare = offered.filter(({ node, assumed }) => !assumed && !taken.has(node) && isFree(node));
    const homeless = vehicles.filter((_, robot) => !parking[robot]).map(({ id }) => id);
    const home = quote(item(loading, 0).id);
    this.warnings.push(...warningOn(`robots for which there is no parking place wait at ${home}`, homeless));
    return {
      robots: vehicles.map((vehicle, robot) => this.robot(vehicle, parking[robot])),
      parkingPlaces: spare.map(({ node }) => node),
    };
  }

  /** Leaves out the lists that are empty. Throws an InputError if the plant would not load. */
  finish({ layout, ...parts }: PlantDraft["plant"]): PlantDraft {
    const filled = Object.entries(parts).filter(([, part]) => !Array.isArray(part) || part.length > 0);
    const plant = { ...(Object.fromEntries(filled) as typeof parts), layout };
    parsePlant(plant);
    return { plant, remarks: this.#remarks, warnings: this.warnings };
  }

  remarked<Entry extends object>(entry: Entry, assumed: readonly string[], remark?: string): Entry {
    const parts = [assumed.length > 0 && `ASSUMED: ${assumed.join(", ")}`, remark].filter(Boolean);
    if (parts.length > 0) this.#remarks.set(entry, parts.join("; "));
    return entry;
  }
}

export function numberedVehicles(count: number, speed?: number): SiteVehicle[] {
  return Array.from({ length: count }, (_, index) => ({
    id: `${ASSUMED.id}${index + 1}`,
    speed,
    parking: undefined,
    vda5050: undefined,
  }));
}

function remarkOn({ use, description }: SiteStation): string | undefined {
  return use === "charging" ? "a charger, and a station for want of others" : description && quote(description);
}
