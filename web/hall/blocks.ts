import { type BufferGeometry, Color, InstancedMesh, type Material, Object3D } from "three";
import type { Point } from "../../src/drawing/plan.ts";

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

const placer = new Object3D();
const paint = new Color();

/** Many copies of one shape of unit size, drawn in one call. The hall's north is the scene's -z. */
export class Blocks {
  readonly mesh: InstancedMesh;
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
    const spacing = this.#spacing;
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

  dispose(): void {
    this.mesh.geometry.dispose();
    for (const material of [this.mesh.material].flat()) material.dispose();
    this.mesh.dispose();
  }
}
