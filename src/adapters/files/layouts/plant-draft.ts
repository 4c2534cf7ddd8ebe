import { type Layout, type Network, networkOf } from "../../../model/layout/layout.ts";
import { type PlantInput, parsePlant } from "../../../model/plant.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { counted, listOf, quote } from "../../../support/wording.ts";
import { type Choice, chosenStations, NO_STATIONS } from "./chosen-stations.ts";
import { parkingFor } from "./parking.ts";
import type { Site, SiteStation, SiteVehicle } from "./site.ts";

const ASSUMED = { handlingTime: 5, speed: 1, robots: ["R1", "R2", "R3"] };

/** A plant made from a layout, with what its engineer must be told. */
export interface PlantDraft {
  readonly plant: PlantInput & { readonly layout: Layout };
  /** By entry of the plant's lists. */
  readonly remarks: ReadonlyMap<object, string>;
  readonly warnings: readonly string[];
}

type Placed = SiteStation & { readonly node: string };

/** Throws an InputError where the layout and the choice make no plant. */
export function draftPlant(site: Site, choice: Choice): PlantDraft {
  const draft = new Draft(site);
  const { loading, others } = chosenStations(site, choice);
  const destinations = others.filter(({ use }) => use !== "parking");
  const first = item(loading, 0);
  const reach = reachOf(networkOf(site.layout), first, destinations);
  const loadingStations = loading.map((station) => {
    const placed = draft.place(station, reach);
    if (typeof placed === "string") throw new InputError(`loading station ${quote(station.id)} ${placed}`);
    return placed;
  });
  const outcomes = destinations.map((station) => ({ id: station.id, placed: draft.place(station, reach) }));
  const stations = outcomes.flatMap(({ placed }) => (typeof placed === "string" ? [] : [placed]));
  const lost = outcomes.flatMap(({ id, placed }) => (typeof placed === "string" ? [`${quote(id)} ${placed}`] : []));
  if (stations.length === 0) throw new InputError(whyNoStation(site, lost));
  draft.warnings.push(...lost.map((reason) => `station ${reason}; it is left out`));
  const parked = others.filter(({ use }) => use === "parking").map(({ id }) => quote(id));
  if (parked.length > 0)
    draft.warnings.push(`taken by their names as parking places, not as stations: ${listOf(parked)}`);

  const robots = draft.robots(loadingStations, stations, reach);
  const isParkedOn = ({ node }: Placed) => robots.some(({ parking }) => parking === node);
  const taken = stations.filter(isParkedOn).map(({ id }) => quote(id));
  if (taken.length > 0) draft.warnings.push(`chargers on which robots park are no stations: ${listOf(taken)}`);
  const fastest = Math.max(...robots.map(({ speed }) => speed));
  const limited = site.layout.edges.filter(({ maxSpeed = Infinity }) => maxSpeed < fastest).length;
  if (limited > 0) {
    draft.warnings.push(
      `nominal times ignore speed limits, and a robot is faster than the limit of ${counted(limited, "edge")}`,
    );
  }

  const plant = {
    loadingStations: loadingStations.map((station) => draft.loadingStation(station)),
    stations: stations
      .filter((station) => !isParkedOn(station))
      .map((station) => draft.station(station, loadingStations)),
    robots,
    layout: site.layout,
  };
  parsePlant(plant);
  return { plant, remarks: draft.remarks, warnings: draft.warnings };
}

function whyNoStation(site: Site, lost: readonly string[]): string {
  // A flaw that the reader met, such as a locked path, may be the true cause.
  if (lost.length > 0) return [`leaves no station to deliver to: ${listOf(lost)}`, ...site.warnings].join("; ");
  if (site.stations.length === 0) return NO_STATIONS;
  return "has no station to deliver to besides the loading stations; make a node one with --station NODE";
}

/** Why a node is of no use to a robot that loads at the first loading station, if it is not. */
type Reach = (node: string) => string | undefined;

/** Measured from the loading station's first node, unless only another leads to a station and back. */
function reachOf({ nodes, graph }: Network, loading: SiteStation, destinations: readonly SiteStation[]): Reach {
  const reaches = loading.nodes.map((root): Reach => {
    const [out, back] = [graph.metresFrom(nodes.indexOf(root)), graph.metresTo(nodes.indexOf(root))];
    return (node) => {
      if (item(out, nodes.indexOf(node)) === Infinity) return `cannot be reached from ${quote(loading.id)}`;
      return item(back, nodes.indexOf(node)) === Infinity ? `has no way back to ${quote(loading.id)}` : undefined;
    };
  });
  const serves = (reach: Reach) => destinations.some((station) => station.nodes.some((node) => !reach(node)));
  return reaches.find(serves) ?? reaches[0] ?? (() => undefined);
}

class Draft {
  readonly remarks = new Map<object, string>();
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

  loadingStation({ id, node, description }: Placed) {
    return this.#remarked(
      { id, node, loadTime: ASSUMED.handlingTime },
      ["loadTime"],
      description && quote(description),
    );
  }

  station({ id, node, description, use }: Placed, loadingStations: readonly Placed[]) {
    const { graph, nodes } = this.#network;
    const toMillimetres = (metres: ArrayLike<number>) => Number(item(metres, nodes.indexOf(node)).toFixed(3));
    const legs = loadingStations.map((loading) => {
      const root = nodes.indexOf(loading.node);
      return [loading.id, { out: toMillimetres(graph.metresFrom(root)), back: toMillimetres(graph.metresTo(root)) }];
    });
    const remark =
      use === "charging" ? "a charger: remove it if no load goes there" : description && quote(description);
    const entry = { id, node, distance: Object.fromEntries(legs), unloadTime: ASSUMED.handlingTime };
    return this.#remarked(entry, ["unloadTime"], remark);
  }

  robots(loadingStations: readonly Placed[], stations: readonly Placed[], reach: Reach) {
    const unknown = { speed: undefined, parking: undefined, vda5050: undefined };
    const given = this.#site.vehicles;
    const vehicles: readonly SiteVehicle[] =
      given.length > 0 ? given : ASSUMED.robots.map((id) => ({ id, ...unknown }));
    // A charger gives way to a robot, unless the plant would then be left with no station.
    const forLoads = stations.filter(({ use }) => use === "loads");
    const kept = forLoads.length > 0 ? forLoads : stations;
    const busy = new Set([...loadingStations, ...kept].flatMap(({ nodes }) => nodes));
    const isFree = (node: string) => this.#network.nodes.has(node) && !busy.has(node) && !reach(node);
    const loading = item(loadingStations, 0);
    const served = { loading: loadingStations.map(({ node }) => node), others: kept.map(({ node }) => node) };
    const parking = parkingFor(vehicles, this.#site, this.#network, served, isFree);
    const homeless = vehicles.filter((_, index) => !parking[index]).map(({ id }) => quote(id));
    if (homeless.length > 0) {
      this.warnings.push(
        `robots for which there is no parking place wait at ${quote(loading.id)}: ${listOf(homeless)}`,
      );
    }
    return vehicles.map(({ id, speed, vda5050 }, index) => {
      const guesses = { id: given.length === 0, speed: speed === undefined, parking: parking[index]?.assumed };
      const assumed = Object.entries(guesses).flatMap(([key, guessed]) => (guessed ? [key] : []));
      return this.#remarked({ id, speed: speed ?? ASSUMED.speed, parking: parking[index]?.node, vda5050 }, assumed);
    });
  }

  #remarked<Entry extends object>(entry: Entry, assumed: readonly string[], remark?: string): Entry {
    const parts = [assumed.length > 0 && `ASSUMED: ${assumed.join(", ")}`, remark].filter(Boolean);
    if (parts.length > 0) this.remarks.set(entry, parts.join("; "));
    return entry;
  }
}
