import Flatbush from "flatbush";
import { InputError, placedAt } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { checkUniqueIds } from "../fields.ts";
import { type Layout, type LayoutNode, networkOf } from "../layout/layout.ts";
import type { Roster } from "../roster.ts";
import { metresApart, type Placed } from "./geometry.ts";
import { type Lanes, lanesOf } from "./lanes.ts";
import type { TrafficRules } from "./traffic-rules.ts";

/** Where a robot may be: a point or a stretch. */
export type Extent = readonly [start: Placed, end: Placed];

/** Nodes that lie exactly the clearance apart are far enough, whatever the rounding. */
const ROUNDING = 1e-9;
const MOST_CLOSE_PAIRS = 2_000_000;

/**
 * The layout as resources, each of which one robot holds at a time. There is one for each node, one for each zone, and
 * one for each pair of nodes or lanes that lie closer than the clearance. A robot that stands holds the resources of
 * its node. One that drives holds those of the lane and of both its ends.
 */
export class Floor {
  readonly rules: TrafficRules;
  readonly nodes: Roster;
  readonly lanes: Lanes;
  /** A node's own resource has the node's index. */
  readonly ofNode: readonly number[][];
  /** Without those of its ends. */
  readonly ofLane: readonly number[][];
  /** By resource, the lanes that cannot be driven while another robot holds it. */
  readonly #lanesNeeding: number[][];
  readonly #points: readonly LayoutNode[];
  /** The nodes, and then the lanes. */
  readonly #extents: readonly Extent[];
  readonly #index: Flatbush;

  constructor(layout: Layout, rules: TrafficRules) {
    const network = networkOf(layout);
    this.rules = rules;
    this.nodes = network.nodes;
    this.lanes = lanesOf(network);
    this.#points = layout.nodes;
    this.#extents = [
      ...layout.nodes.map((node): Extent => [node, node]),
      ...this.lanes.ends.map(([from, to]): Extent => [this.pointOf(from), this.pointOf(to)]),
    ];
    this.#index = new Flatbush(this.#extents.length);
    for (const extent of this.#extents) this.#index.add(...boxOf(extent, 0));
    this.#index.finish();

    this.ofNode = layout.nodes.map((_, node) => [node]);
    this.ofLane = this.lanes.ends.map(() => []);
    this.#lanesNeeding = layout.nodes.map(() => []);
    this.#addZones();
    this.#addClosePairs();
    for (const [lane, ends] of this.lanes.ends.entries()) {
      const needed = [...item(this.ofLane, lane), ...ends.flatMap((end) => item(this.ofNode, end))];
      for (const resource of needed) item(this.#lanesNeeding, resource).push(lane);
    }
  }

  get resourceCount(): number {
    return this.#lanesNeeding.length;
  }

  pointOf(node: number): LayoutNode {
    return item(this.#points, node);
  }

  /** Those of a stretch of nodes and of the lanes between them. */
  resourcesAlong(nodes: readonly number[]): number[] {
    return nodes.flatMap((node, index) => {
      const lane = index > 0 ? this.lanes.joining(item(nodes, index - 1), node) : undefined;
      return [...item(this.ofNode, node), ...(lane === undefined ? [] : item(this.ofLane, lane))];
    });
  }

  /** The lanes that no other robot can drive while one holds this stretch. Some may be listed twice. */
  lanesBlockedBy(nodes: readonly number[]): number[] {
    return this.resourcesAlong(nodes).flatMap((resource) => item(this.#lanesNeeding, resource));
  }

  /** The lanes that pass within the clearance of an extent, or within `leastMetres` if that is more. */
  lanesNear(extent: Extent, leastMetres: number): number[] {
    const reach = Math.max(this.rules.clearance, leastMetres);
    return this.#near(extent, reach).flatMap((part) => (part < this.#points.length ? [] : part - this.#points.length));
  }

  areTooClose(first: Extent, second: Extent, clearance = this.rules.clearance): boolean {
    const shareAMap = first.some(({ map }) => second.some((other) => !map || !other.map || map === other.map));
    return shareAMap && metresApart(first, second) < clearance - ROUNDING;
  }

  #near(extent: Extent, metres: number): number[] {
    const isNear = (part: number) => this.areTooClose(extent, item(this.#extents, part), metres);
    return this.#index.search(...boxOf(extent, metres), isNear).sort((first, second) => first - second);
  }

  #addZones(): void {
    const { zones = [] } = this.rules;
    placedAt(["traffic", "zones"], () => checkUniqueIds(zones));
    for (const [zone, { nodes }] of zones.entries()) {
      const members = nodes.map((node, index) => this.nodes.indexOf(node, ["traffic", "zones", zone, "nodes", index]));
      this.#addResource(new Set(members));
    }
  }

  #addClosePairs(): void {
    if (this.rules.clearance === 0) return;
    let pairs = 0;
    for (const [part, extent] of this.#extents.entries()) {
      const near = this.#near(extent, this.rules.clearance).filter((other) => other > part);
      pairs += near.length;
      if (pairs > MOST_CLOSE_PAIRS) {
        const problem = "is so large that each node is too close to many others; is it in metres, like the layout?";
        throw new InputError(problem, ["traffic", "clearance"]);
      }
      for (const other of near) {
        if (!this.#isImplied(part, other) && !this.#isImplied(other, part)) this.#addResource([part, other]);
      }
    }
  }

  /** Whoever drives a lane holds its ends, so a pair is kept apart already if an end is too close to the other part. */
  #isImplied(part: number, other: number): boolean {
    const ends = this.lanes.ends[part - this.#points.length] ?? [];
    return ends.some((end) => this.areTooClose(item(this.#extents, end), item(this.#extents, other)));
  }

  #addResource(parts: Iterable<number>): void {
    const resource = this.#lanesNeeding.push([]) - 1;
    for (const part of parts) (this.ofNode[part] ?? item(this.ofLane, part - this.#points.length)).push(resource);
  }
}

function boxOf([start, end]: Extent, margin: number): [number, number, number, number] {
  const [xs, ys] = [
    [start.x, end.x],
    [start.y, end.y],
  ];
  return [Math.min(...xs) - margin, Math.min(...ys) - margin, Math.max(...xs) + margin, Math.max(...ys) + margin];
}

const kept = new WeakMap<Layout, { readonly rules: TrafficRules; readonly floor: Floor }>();

/** Throws an InputError for a zone that does not fit the layout. */
export function floorOf(layout: Layout, rules: TrafficRules): Floor {
  const known = kept.get(layout);
  if (known?.rules === rules) return known.floor;
  const floor = new Floor(layout, rules);
  kept.set(layout, { rules, floor });
  return floor;
}
