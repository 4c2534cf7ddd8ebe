import { CircleGeometry, MeshBasicMaterial, MeshLambertMaterial, RingGeometry } from "three";
import { RoundedBoxGeometry } from "three/addons/geometries/RoundedBoxGeometry.js";
import type { Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import type { Robot, Site } from "../data/snapshot.ts";
import { type Palette, paintOf } from "../ui/theme.ts";
import { Blocks } from "./blocks.ts";
import { keepApart, LaneMotion } from "./lane-motion.ts";
import { Motion, type Tick } from "./motion.ts";
import { roomForEach } from "./zoom.ts";

const MOST_PARTS = 5;
/** In a larger fleet each robot is too small on the screen for round edges to show. */
const MOST_ROUNDED = 30;
/** From corner to corner, in the hall's spacing. */
const ROBOT_SIZE = 0.57;

const LENGTH = 0.46;
const LEAST_PIXELS = { robot: 13, halo: 52 };

/** The robots, with their loads. */
export class Vehicles {
  readonly motions: readonly (Motion | LaneMotion)[];
  readonly layers: readonly [bodies: Blocks, shadows: Blocks, rings: Blocks, halos: Blocks];
  enlarges = true;
  readonly #site: Site;
  readonly #onLanes: readonly LaneMotion[];

  constructor(site: Site) {
    const { robots, spacing } = site.hall;
    const body = new RoundedBoxGeometry(1, 1, 1, robots.length > MOST_ROUNDED ? 0 : 2, 0.16);
    const shadow = new MeshBasicMaterial({ transparent: true, opacity: 0.16, depthWrite: false });
    // Nothing may hide where the trouble is, not even a shelf.
    const halo = new MeshBasicMaterial({ transparent: true, opacity: 0.28, depthWrite: false, depthTest: false });
    this.#site = site;
    this.#onLanes = site.plant.traffic ? robots.map(() => new LaneMotion(site.hall)) : [];
    this.motions = site.plant.traffic ? this.#onLanes : robots.map((_, robot) => new Motion(site.hall, robot));
    this.layers = [
      new Blocks(body, new MeshLambertMaterial(), robots.length * MOST_PARTS, spacing),
      new Blocks(new CircleGeometry(0.5, 16).rotateX(-Math.PI / 2), shadow, robots.length, spacing),
      new Blocks(
        new RingGeometry(0.43, 0.5, 40).rotateX(-Math.PI / 2),
        new MeshBasicMaterial(),
        robots.length,
        spacing,
      ),
      new Blocks(new CircleGeometry(0.5, 32).rotateX(-Math.PI / 2), halo, robots.length, spacing),
    ];
  }

  /** Returns whether any has moved. */
  advance(robots: readonly Robot[], tick: Tick): boolean {
    const moved = robots.filter((robot, index) => item(this.motions, index).advance(robot, tick));
    if (moved.length > 0) keepApart(this.#onLanes, ROBOT_SIZE * this.#site.hall.spacing);
    return moved.length > 0;
  }

  get releasedWays(): Point[][] {
    return this.#onLanes.map((motion) => motion.releasedWay);
  }

  /** In the hall's spacing. From afar robots are drawn larger than they are, as far as the floor has room for them all. */
  lengthAt(spacingInPixels: number): number {
    const { hall } = this.#site;
    if (!this.enlarges) return LENGTH;
    return Math.max(LENGTH, Math.min(LEAST_PIXELS.robot / spacingInPixels, roomForEach(hall, hall.robots.length) / 5));
  }

  arrange(robots: readonly Robot[], selected: string | undefined, spacingInPixels: number, colour: Palette): void {
    const [bodies, shadows, rings, halos] = this.layers;
    const length = this.lengthAt(spacingInPixels);
    for (const layer of this.layers) layer.clear();
    bodies.magnification = length / LENGTH;
    shadows.magnification = length / LENGTH;
    for (const [index, { id, flag, alarm }] of robots.entries()) {
      const pose = item(this.motions, index);
      if (pose.isAway) continue;
      const paint = colour(`paint-${flag?.tone ?? "busy"}`);
      shadows.add(pose, { size: [0.62, 0.48, 0.002], at: [0, 0, 0.042] }, "#000");
      bodies.add(pose, { size: [0.43, 0.31, 0.07], at: [0, 0, 0.03] }, colour("hall-chassis"));
      bodies.add(pose, { size: [LENGTH, 0.33, 0.12], at: [0, 0, 0.08] }, paint);
      bodies.add(pose, { size: [0.3, 0.26, 0.025], at: [-0.045, 0, 0.195] }, colour("hall-deck"));
      bodies.add(pose, { size: [0.05, 0.2, 0.035], at: [0.17, 0, 0.19] }, "#fff");
      if (pose.carryingTo !== undefined) {
        const load = colour(paintOf(this.#site.colours.get(pose.carryingTo)));
        bodies.add(pose, { size: [0.25, 0.23, 0.21], at: [-0.045, 0, 0.215] }, load);
      }
      if (id === selected || (flag && flag.tone !== "quiet"))
        rings.addDisc(pose, { width: 1.7 * length, above: 0.046 }, id === selected ? colour("ink") : paint);
      if (flag && (flag.tone === "alarm" || alarm?.robot === id))
        halos.addDisc(
          pose,
          { width: Math.max(3.2 * length, LEAST_PIXELS.halo / spacingInPixels), above: 0.044 },
          paint,
        );
    }
  }
}
