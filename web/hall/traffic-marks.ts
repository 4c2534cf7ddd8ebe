import { BoxGeometry, MeshLambertMaterial } from "three";
import { pointOfNode } from "../../src/drawing/hall.ts";
import type { Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import { type Between, isSameLane } from "../data/lanes.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import type { Palette } from "../ui/theme.ts";
import { Blocks, discs, type Mark, strips } from "./blocks.ts";
import type { Thing } from "./twin.ts";
import { laneWidthAt } from "./zoom.ts";

/** Widths as shares of a lane's, the least in pixels, and heights above the floor's markings in the hall's spacing. */
const STRIPS = {
  chosenLane: { share: 1.2, pixels: 8, above: 0.031 },
  closed: { share: 1, pixels: 6, above: 0.0355 },
  route: { share: 0.14, pixels: 1.4, above: 0.036 },
  chosenRoute: { share: 0.3, pixels: 2.5, above: 0.037 },
  released: { share: 0.8, pixels: 4, above: 0.039 },
};
type Kind = keyof typeof STRIPS;
const BARRIER_PARTS = 5;

interface Showing {
  readonly selected: Thing | undefined;
  /** The hall's spacing in pixels. */
  readonly zoom: number;
  readonly showsRoutes: boolean;
}

/** What traffic control has decided, painted on the lanes. Only the released parts change from frame to frame. */
export class TrafficMarks {
  readonly layers: readonly [plans: Blocks, barriers: Blocks, released: Blocks, joints: Blocks];
  readonly #site: Site;

  constructor(site: Site) {
    const { spacing, robots } = site.hall;
    const lanes = site.lanes.length;
    this.#site = site;
    this.layers = [
      strips(3 * lanes + 1, spacing),
      new Blocks(new BoxGeometry(), new MeshLambertMaterial(), BARRIER_PARTS * lanes, spacing),
      strips(2 * (lanes + robots.length), spacing),
      discs(2 * (lanes + robots.length), spacing),
    ];
  }

  layPlans({ robots, status }: Snapshot, { selected, zoom, showsRoutes }: Showing, colour: Palette): void {
    const [plans, barriers] = this.layers;
    plans.clear();
    barriers.clear();
    const lay = (lanes: readonly Between[], kind: Kind, paint: string) =>
      this.#distinct(lanes).map(([start, end]) => plans.addStrip(start, end, this.#mark(kind, zoom), colour(paint)));
    const routesOf = (some: Snapshot["robots"]) =>
      some.flatMap(({ progress }) => {
        const nodes = progress?.nodes.slice(progress.released) ?? [];
        return nodes.slice(1).map((node, index) => [item(nodes, index), node]);
      });
    // A closure may outlast its lane, if the plant file is edited.
    const closed = this.#site.lanes.filter((lane) => status.closures.some(({ between }) => isSameLane(lane, between)));
    const part = 0.3 * this.#mark("closed", zoom).width;
    for (const pose of lay(closed, "closed", "hall-closed")) {
      for (let index = 0; index < BARRIER_PARTS; index++) {
        const block = {
          size: [0.7 * part, part, 2 * part],
          at: [0, part * (index - (BARRIER_PARTS - 1) / 2), 0],
        } as const;
        barriers.add(pose, block, index % 2 ? "#fff" : colour("paint-alarm"));
      }
    }
    if (showsRoutes) lay(routesOf(robots), "route", "hall-route");
    if (selected?.between) lay([selected.between], "chosenLane", "ink");
    if (selected?.kind === "robot") lay(routesOf(robots.filter(({ id }) => id === selected.id)), "chosenRoute", "ink");
  }

  layReleased(ways: readonly (readonly Point[])[], zoom: number, colour: Palette): void {
    const [, , released, joints] = this.layers;
    const [mark, paint] = [this.#mark("released", zoom), colour("hall-released")];
    released.clear();
    joints.clear();
    for (const way of ways) {
      for (const [index, end] of way.slice(1).entries()) {
        released.addStrip(item(way, index), end, mark, paint);
        joints.addDisc(end, mark, paint);
      }
    }
  }

  /** Many routes share a lane, and one strip does for them all. */
  #distinct(lanes: readonly Between[]): (readonly [Point, Point])[] {
    const { hall } = this.#site;
    const byEnds = new Map(lanes.map((between) => [between.toSorted().join("\n"), between]));
    return [...byEnds.values()].map((ends) => [pointOfNode(hall, item(ends, 0)), pointOfNode(hall, item(ends, 1))]);
  }

  #mark(kind: Kind, zoom: number): Mark {
    const { share, pixels, above } = STRIPS[kind];
    return { width: Math.max(share * laneWidthAt(this.#site.hall, zoom), pixels / zoom), above };
  }
}
