import { InputError } from "../../../support/input-error.ts";
import { listOf, quote } from "../../../support/wording.ts";
import { NO_STATIONS } from "./chosen-stations.ts";
import { isWithin, type Reach } from "./reach.ts";
import { type Site, type SiteStation, warningOn } from "./site.ts";

export type Placed = SiteStation & { readonly node: string };

export interface Charger {
  readonly id: string;
  readonly node: string;
}

/** Puts stations and chargers on nodes that robots can reach and leave, and names those that have none. */
export class Placing {
  readonly #site: Site;
  readonly #reach: Reach;
  readonly #warnings: string[];

  constructor(site: Site, reach: Reach, warnings: string[]) {
    this.#site = site;
    this.#reach = reach;
    this.#warnings = warnings;
  }

  /** Puts a station on its first usable node, or says why it has none. */
  station(station: SiteStation): Placed | string {
    const [first] = station.nodes;
    if (first === undefined) return "is on no node of the layout";
    const node = station.nodes.find((candidate) => !this.#reach(candidate));
    if (node === undefined) return this.#reach(first) ?? "";
    if (node !== first) {
      this.#warnings.push(`station ${quote(station.id)} is put on ${quote(node)}, as its first node is cut off`);
    }
    return { ...station, node };
  }

  /**
   * Those for loads that are within reach; chargers too, if the plant would otherwise have too few. Throws an InputError
   * if they are fewer than `needed`.
   */
  stations(stations: readonly SiteStation[], needed: { count: number; otherwise: string }): Placed[] {
    const usedFor = (...uses: string[]) => stations.filter(({ use }) => uses.includes(use));
    const areEnough = usedFor("loads").filter((station) => isWithin(this.#reach, station)).length >= needed.count;
    const outcomes = (areEnough ? usedFor("loads") : usedFor("loads", "charging")).map((station) => ({
      id: station.id,
      placed: this.station(station),
    }));
    const kept = outcomes.flatMap(({ placed }) => (typeof placed === "string" ? [] : [placed]));
    const lost = outcomes.flatMap(({ id, placed }) => (typeof placed === "string" ? [`${quote(id)} ${placed}`] : []));
    if (kept.length < needed.count) throw new InputError(this.#whyTooFew(lost, needed.otherwise));
    this.#warnings.push(
      ...lost.map((reason) => `station ${reason}; it is left out`),
      ...warningOn(
        "taken by their names as parking places, not as stations",
        usedFor("parking").map(({ id }) => id),
      ),
    );
    return kept;
  }

  /** One to a node. */
  chargers(): Charger[] {
    const byNode = new Map<string, Charger>();
    for (const { id, nodes } of this.#site.chargers) {
      const [first] = nodes;
      const usable = nodes.filter((node) => !this.#reach(node) && !byNode.has(node));
      const [node] = usable;
      if (node !== undefined) byNode.set(node, { id, node });
      else {
        const reason = first === undefined ? "is on no node of the layout" : this.#reach(first);
        this.#warnings.push(`charger ${quote(id)} ${reason ?? "shares its node with another"}; it is left out`);
      }
    }
    return [...byNode.values()];
  }

  /** Names those of the plant's stations and chargers that the file lets robots serve from further nodes. */
  warnOfUnusedNodes(places: readonly Charger[]): void {
    const used = new Set(places.map(({ node }) => node));
    const ids = new Set(places.map(({ id }) => id));
    const hasMore = ({ id, nodes }: SiteStation) =>
      ids.has(id) && nodes.some((node) => !used.has(node) && !this.#reach(node));
    const names = this.#site.stations.filter(hasMore).map(({ id }) => id);
    this.#warnings.push(...warningOn("these have several nodes, of which only one is used", names));
  }

  #whyTooFew(lost: readonly string[], otherwise: string): string {
    const { stations, warnings } = this.#site;
    // A flaw that the reader met, such as a locked path, may be the true cause.
    if (lost.length > 0) return [`leaves no station to deliver to: ${listOf(lost)}`, ...warnings].join("; ");
    if (this.#site.hasGoalsAnywhere) return ["has no two nodes that lanes join both ways", ...warnings].join("; ");
    if (stations.length === 0) return NO_STATIONS;
    const locked = warningOn(
      "these are locked",
      stations.filter(({ use }) => use === "locked").map(({ id }) => id),
    );
    const hasLoads = stations.some(({ use }) => use === "loads");
    return [hasLoads ? otherwise : "has no station for loads", ...locked, "make a node one with --station NODE"].join(
      "; ",
    );
  }
}
