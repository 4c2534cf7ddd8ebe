import { item } from "../../support/item.ts";
import { least } from "../../support/least.ts";
import { type Arc, Graph } from "../layout/graph.ts";
import { type Place, type Places, statedMetres } from "../layout/places.ts";
import { type Roster, rosterOf } from "../roster.ts";
import { lengthOf, type Route, type Spot, type Ways } from "./ways.ts";

/**
 * The ways of a plant without a layout, where one edge joins each place to each other. Its length is the first of:
 * what the file states; between loading stations, the shortest way past one station; the shortest chain of stated
 * distances; the straight line between positions.
 */
export class PlaceDistances implements Ways {
  readonly nodes: Roster;
  readonly #places: readonly Place[];
  readonly #loadingStations: number;
  readonly #rowsFrom: Float64Array[] = [];
  readonly #rowsTo: Float64Array[] = [];
  #chains: Graph | undefined;

  constructor({ loadingStations, stations }: Places) {
    this.#places = [...loadingStations, ...stations];
    this.#loadingStations = loadingStations.length;
    this.nodes = rosterOf("place", this.#places);
  }

  from(start: number): Float64Array {
    this.#rowsFrom[start] ??= Float64Array.from(this.#places, (_, end) => this.#metres(start, end, "from"));
    return this.#rowsFrom[start];
  }

  to(end: number): Float64Array {
    this.#rowsTo[end] ??= Float64Array.from(this.#places, (_, start) => this.#metres(start, end, "to"));
    return this.#rowsTo[end];
  }

  edge(from: string, to: string): number | undefined {
    const { nodes } = this;
    return nodes.has(from) && nodes.has(to) ? item(this.to(nodes.indexOf(to)), nodes.indexOf(from)) : undefined;
  }

  metres(start: Spot, end: number): number {
    if (start.toward === undefined && this.nodes.has(start.node))
      return item(this.to(end), this.nodes.indexOf(start.node));
    const route = this.route(start, this.nodes.idAt(end));
    return route ? lengthOf(route) : Infinity;
  }

  /** A robot between two places goes on to the one, or turns back to the other, whichever is shorter in all. */
  route({ node, toward, metres = 0 }: Spot, end: string): Route | undefined {
    const whole = toward === undefined ? 0 : this.edge(node, toward);
    const [fromBehind, fromAhead] = [this.edge(node, end), this.edge(toward ?? node, end)];
    if (whole === undefined || fromBehind === undefined || fromAhead === undefined) return undefined;
    const onward = (via: string, rest: number) =>
      via === end ? { nodes: [], edges: [] } : { nodes: [end], edges: [rest] };
    if (toward === undefined)
      return { nodes: [node, ...onward(node, 0).nodes], edges: onward(node, fromBehind).edges, offset: 0 };
    const along = Math.min(metres, whole);
    const turnsBack = along + fromBehind < whole - along + fromAhead;
    const [first, via, offset] = turnsBack ? [toward, node, whole - along] : [node, toward, along];
    const rest = onward(via, turnsBack ? fromBehind : fromAhead);
    return { nodes: [first, via, ...rest.nodes], edges: [whole, ...rest.edges], offset };
  }

  /** `direction` says from which end to search, so that a whole row needs one search. */
  #metres(start: number, end: number, direction: "from" | "to"): number {
    const direct = start === end ? 0 : (this.#stated(start, end) ?? this.#pastAStation(start, end));
    if (direct < Infinity) return direct;
    this.#chains ??= new Graph(this.#places.length, this.#statedArcs());
    const chain =
      direction === "from" ? item(this.#chains.metresFrom(start), end) : item(this.#chains.metresTo(end), start);
    return chain < Infinity ? chain : this.#byPositions(this.#chains, start, end);
  }

  /** One number holds for every loading station or, in a plant that lists none, for every other place. */
  #stated(start: number, end: number): number | undefined {
    const [first, last] = [item(this.#places, start), item(this.#places, end)];
    const named = (place: Place, other: Place, leg: "out" | "back") =>
      typeof place.distance === "object" ? statedMetres(place, other.id, leg) : undefined;
    const flat = ({ distance }: Place, other: number) =>
      typeof distance === "number" && (other < this.#loadingStations || this.#loadingStations === 0) ? distance : -1;
    const everywhere = Math.max(flat(last, start), flat(first, end));
    return named(last, first, "out") ?? named(first, last, "back") ?? (everywhere < 0 ? undefined : everywhere);
  }

  #pastAStation(start: number, end: number): number {
    if (Math.max(start, end) >= this.#loadingStations) return Infinity;
    let shortest = Infinity;
    for (let station = this.#loadingStations; station < this.#places.length; station++) {
      shortest = Math.min(
        shortest,
        (this.#stated(start, station) ?? Infinity) + (this.#stated(station, end) ?? Infinity),
      );
    }
    return shortest;
  }

  #statedArcs(): Arc[] {
    const hubs = this.nodes.ids.slice(0, this.#loadingStations || undefined);
    return this.#places.flatMap(({ distance = {} }, place) =>
      (typeof distance === "number" ? hubs : Object.keys(distance)).flatMap((id) => {
        const other = this.nodes.indexOf(id);
        const arc = (from: number, to: number) => ({ from, to, length: this.#stated(from, to) ?? Infinity });
        return [arc(place, other), arc(other, place)];
      }),
    );
  }

  /** A place without a position is reached through the nearest that has one. */
  #byPositions(chains: Graph, start: number, end: number): number {
    const anchorOf = (place: number, metres: () => ArrayLike<number>) => {
      const { position } = item(this.#places, place);
      if (position) return { ...position, metres: 0 };
      const row = metres();
      const anchors = this.#places.flatMap((other, index) =>
        other.position ? { ...other.position, metres: item(row, index) } : [],
      );
      return least(anchors, (anchor) => anchor.metres);
    };
    const [first, last] = [anchorOf(start, () => chains.metresFrom(start)), anchorOf(end, () => chains.metresTo(end))];
    return first && last ? first.metres + Math.hypot(last.x - first.x, last.y - first.y) + last.metres : Infinity;
  }
}
