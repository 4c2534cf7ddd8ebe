import { BoxGeometry, CircleGeometry, MeshBasicMaterial, MeshLambertMaterial, PlaneGeometry } from "three";
import { pointOfNode } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import { type Between, isSameLane } from "../data/lanes.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import type { Palette } from "../ui/theme.ts";
import { Blocks, type Pose } from "./blocks.ts";
import type { Thing } from "./twin.ts";

/** Widths, and heights above the floor's own markings, in the hall's spacing. */
const STRIPS = {
  chosenLane: { width: 0.62, above: 0.031 },
  closed: { width: 0.5, above: 0.033 },
  route: { width: 0.07, above: 0.035 },
  chosenRoute: { width: 0.12, above: 0.037 },
  released: { width: 0.36, above: 0.039 },
};
type Strip = (typeof STRIPS)["route"];
const BARRIER_PARTS = 5;
/** Where the hall's spacing is shorter than this on the canvas, marks are drawn wider, or they would vanish. */
const LEAST_PIXELS = 12;

/** What traffic control has decided, painted on the lanes. Only the released parts change from frame to frame. */
export class TrafficMarks {
  readonly layers: readonly [plans: Blocks, barriers: Blocks, released: Blocks, joints: Blocks];
  readonly #site: Site;
  #widening = 1;

  constructor(site: Site) {
    const { spacing, robots } = site.hall;
    const lanes = site.lanes.length;
    const strip = () => new PlaneGeometry().rotateX(-Math.PI / 2);
    this.#site = site;
    this.layers = [
      new Blocks(strip(), new MeshBasicMaterial(), 3 * lanes + 1, spacing),
      new Blocks(new BoxGeometry(), new MeshLambertMaterial(), BARRIER_PARTS * lanes, spacing),
      new Blocks(strip(), new MeshBasicMaterial(), 2 * (lanes + robots.length), spacing),
      new Blocks(
        new CircleGeometry(0.5, 12).rotateX(-Math.PI / 2),
        new MeshBasicMaterial(),
        2 * (lanes + robots.length),
        spacing,
      ),
    ];
  }

  /** Returns whether the plans must be laid again. */
  fitTo(spacingInPixels: number): boolean {
    const before = this.#widening;
    this.#widening = Math.max(1, Math.round(LEAST_PIXELS / Math.max(1, spacingInPixels)));
    return this.#widening !== before;
  }

  layPlans({ robots, status }: Snapshot, selected: Thing | undefined, colour: Palette): void {
    const [plans, barriers] = this.layers;
    plans.clear();
    barriers.clear();
    const lay = (lanes: readonly Between[], strip: Strip, paint: string) =>
      this.#distinct(lanes).map(([start, end]) => this.#lay(plans, start, end, strip, colour(paint)));
    const routesOf = (some: Snapshot["robots"]) =>
      some.flatMap(({ progress }) => {
        const nodes = progress?.nodes.slice(progress.released) ?? [];
        return nodes.slice(1).map((node, index) => [item(nodes, index), node]);
      });
    // A closure may outlast its lane, if the plant file is edited.
    const closed = this.#site.lanes.filter((lane) => status.closures.some(({ between }) => isSameLane(lane, between)));
    for (const pose of lay(closed, STRIPS.closed, "hall-closed")) {
      for (let part = 0; part < BARRIER_PARTS; part++) {
        const left = 0.14 * (part - (BARRIER_PARTS - 1) / 2);
        barriers.add(pose, { size: [0.1, 0.14, 0.26], at: [0, left, 0] }, part % 2 ? "#fff" : colour("paint-alarm"));
      }
    }
    lay(routesOf(robots), STRIPS.route, "hall-route");
    if (selected?.between) lay([selected.between], STRIPS.chosenLane, "ink");
    if (selected?.kind === "robot")
      lay(routesOf(robots.filter(({ id }) => id === selected.id)), STRIPS.chosenRoute, "ink");
  }

  layReleased(ways: readonly (readonly Point[])[], colour: Palette): void {
    const [, , released, joints] = this.layers;
    const [width, above] = [STRIPS.released.width * this.#widening, STRIPS.released.above];
    const paint = colour("hall-released");
    released.clear();
    joints.clear();
    for (const way of ways) {
      for (const [index, end] of way.slice(1).entries()) {
        this.#lay(released, item(way, index), end, STRIPS.released, paint);
        joints.add({ ...end, heading: 0 }, { size: [width, width, 0.001], at: [0, 0, above] }, paint);
      }
    }
  }

  /** Many routes share a lane, and one strip does for them all. */
  #distinct(lanes: readonly Between[]): (readonly [Point, Point])[] {
    const { hall } = this.#site;
    const byEnds = new Map(lanes.map((between) => [between.toSorted().join("\n"), between]));
    return [...byEnds.values()].map((ends) => [pointOfNode(hall, item(ends, 0)), pointOfNode(hall, item(ends, 1))]);
  }

  #lay(blocks: Blocks, start: Point, end: Point, { width, above }: Strip, paint: string): Pose {
    const heading = Math.atan2(end.y - start.y, end.x - start.x);
    const pose = { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2, heading };
    const length = metresApart(start, end) / this.#site.hall.spacing;
    blocks.add(pose, { size: [length, width * this.#widening, 0.001], at: [0, 0, above] }, paint);
    return pose;
  }
}
