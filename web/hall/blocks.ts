import {
  type BufferGeometry,
  CircleGeometry,
  Color,
  InstancedMesh,
  type Material,
  MeshBasicMaterial,
  Object3D,
  PlaneGeometry,
} from "three";
import { metresApart, type Point } from "../../src/drawing/plan.ts";

/** A place on the floor and a direction, in radians from the hall's x axis. */
export interface Pose extends Point {
  readonly heading: number;
}

/** A shape beside a pose. Lengths are in the hall's spacing, so that every plant looks alike at any scale. */
export interface Block {
  /** Along the heading, across it, and upward. */
  readonly size: readonly [length: number, width: number, height: number];
  /** Of the middle of its underside. */
  readonly at?: readonly [ahead: number, left: number, above: number];
}

/** Paint on the floor. Both lengths are in the hall's spacing. */
export interface Mark {
  readonly width: number;
  readonly above: number;
}

const placer = new Object3D();
const paint = new Color();

/** Many copies of one shape of unit size, drawn in one call. The hall's north is the scene's -z. */
export class Blocks {
  readonly mesh: InstancedMesh;
  /** Of the blocks that are added from now on. */
  magnification = 1;
  readonly #spacing: number;

  constructor(shape: BufferGeometry, material: Material, capacity: number, spacing: number) {
    this.mesh = new InstancedMesh(shape, material, capacity);
    this.mesh.frustumCulled = false;
    this.mesh.setColorAt(0, paint);
    this.#spacing = spacing;
    this.clear();
  }

  clear(): void {
    this.mesh.count = 0;
    this.mesh.instanceMatrix.needsUpdate = true;
    if (this.mesh.instanceColor) this.mesh.instanceColor.needsUpdate = true;
  }

  add({ x, y, heading }: Pose, { size: [length, width, height], at = [0, 0, 0] }: Block, colour: string): void {
    if (this.mesh.count === this.mesh.instanceMatrix.count) return;
    const spacing = this.#spacing * this.magnification;
    const [ahead, left, above] = at;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    placer.position.set(ahead * cos - left * sin, above + height / 2, -(ahead * sin + left * cos));
    placer.position.multiplyScalar(spacing).add({ x, y: 0, z: -y });
    placer.rotation.y = heading;
    placer.scale.set(length, height, width).multiplyScalar(spacing);
    placer.updateMatrix();
    this.mesh.setMatrixAt(this.mesh.count, placer.matrix);
    this.mesh.setColorAt(this.mesh.count++, paint.set(colour));
  }

  /** Returns its middle. */
  addStrip(start: Point, end: Point, { width, above }: Mark, colour: string): Pose {
    const heading = Math.atan2(end.y - start.y, end.x - start.x);
    const pose = { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2, heading };
    this.add(pose, { size: [metresApart(start, end) / this.#spacing, width, 0.001], at: [0, 0, above] }, colour);
    return pose;
  }

  addDisc({ x, y }: Point, { width, above }: Mark, colour: string): void {
    this.add({ x, y, heading: 0 }, { size: [width, width, 0.001], at: [0, 0, above] }, colour);
  }

  dispose(): void {
    this.mesh.geometry.dispose();
    for (const material of [this.mesh.material].flat()) material.dispose();
    this.mesh.dispose();
  }
}

export function strips(capacity: number, spacing: number): Blocks {
  return new Blocks(new PlaneGeometry().rotateX(-Math.PI / 2), new MeshBasicMaterial(), capacity, spacing);
}

export function discs(capacity: number, spacing: number): Blocks {
  return new Blocks(new CircleGeometry(0.5, 16).rotateX(-Math.PI / 2), new MeshBasicMaterial(), capacity, spacing);
}
