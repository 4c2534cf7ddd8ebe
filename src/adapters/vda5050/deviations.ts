import { metresBetween, metresOffSegment } from "../../model/floor/geometry.ts";
import type { PlantLayout } from "../../model/layout/places.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";

/** Nodes that lie exactly the clearance apart may be held at once, whatever the rounding. */
const ROUNDING = 1e-6;

/**
 * How far from each node a vehicle may pass it. Within that circle it cuts the corner, and reports the node as passed,
 * which frees the lane behind it. So under traffic control the whole circle must keep the clearance from every node and
 * lane that another robot may hold meanwhile, and from that robot's own circle.
 */
export class Deviations {
  readonly #model: PlantModel;
  readonly #layout: PlantLayout;
  /** Where a vehicle picks, drops, charges or parks, it must stand exactly. */
  readonly #stops: ReadonlySet<string>;
  readonly #shortestEdge = new Map<string, number>();
  readonly #known = new Map<string, number>();

  constructor(model: PlantModel, layout: PlantLayout) {
    const { plant, nodes } = model;
    this.#model = model;
    this.#layout = layout;
    this.#stops = new Set([
      ...model.stationNodes.keys(),
      ...nodes.waiting.map((node) => nodes.roster.idAt(node)),
      ...(plant.parkingPlaces ?? []),
      ...(plant.chargers?.map(({ node }) => node) ?? []),
    ]);
    for (const { from, to } of layout.edges) {
      const metres = metresBetween(layout.node(from), layout.node(to));
      for (const end of [from, to])
        this.#shortestEdge.set(end, Math.min(metres, this.#shortestEdge.get(end) ?? metres));
    }
  }

  /** In metres. A node's own `allowedDeviationXY` counts in place of `wanted`. */
  at(id: string, wanted: number): number {
    const { allowedDeviationXY, theta, actions = [] } = this.#layout.node(id);
    const isExact = this.#stops.has(id) || theta !== undefined || actions.length > 0;
    const most = allowedDeviationXY ?? (isExact ? 0 : Math.min(wanted, (this.#shortestEdge.get(id) ?? 0) / 2));
    if (most === 0) return 0;
    const key = `${most} ${id}`;
    const metres = this.#known.get(key) ?? Math.floor(this.#roomAt(id, most) * 1000 + ROUNDING) / 1000;
    this.#known.set(key, metres);
    return metres;
  }

  /** Whatever is nearer than the clearance, nobody else can hold together with this node. */
  #roomAt(id: string, most: number): number {
    if (!this.#model.traffic) return most;
    const { floor } = this.#model.traffic;
    const { clearance } = floor.rules;
    const node = floor.nodes.indexOf(id);
    const point = floor.pointOf(node);
    const gaps = floor.lanesNear([point, point], clearance + 2 * most).flatMap((lane) => {
      const ends = item(floor.lanes.ends, lane);
      const toEnds = ends.filter((end) => end !== node).map((end) => metresBetween(point, floor.pointOf(end)));
      if (ends.includes(node)) return toEnds;
      return [...toEnds, metresOffSegment(point, [floor.pointOf(ends[0]), floor.pointOf(ends[1])])];
    });
    return gaps
      .filter((gap) => gap >= clearance - ROUNDING)
      .reduce((room, gap) => Math.min(room, Math.max(0, gap - clearance) / 2), most);
  }
}
