import { DirectionalLight, HemisphereLight, PerspectiveCamera, Scene, Spherical, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Hall } from "../../src/drawing/hall.ts";
import type { Point } from "../../src/drawing/plan.ts";
import type { Box } from "./label-layout.ts";

export type View = "3D" | "Top";

const TILT: Readonly<Record<View, number>> = { "3D": 0.9, Top: 0.001 };
/** A real hall has lanes behind its stations, which show only from higher up. */
const TILT_OVER_LAYOUT = 0.62;
/** Of the canvas's half width and height. */
const FILL = 0.97;
/** Above and below the floor's corners, in the hall's spacing. */
const HEADROOM = 0.3;
/** The pixels that the tools take up at the canvas's top, and the legend at its bottom. */
const COVERED = { top: 54, bottom: 38 };
const STEP = 0.12;

/** The camera, the light and the canvas, for one hall. */
export class Viewer {
  readonly scene = new Scene();
  readonly #renderer: WebGLRenderer;
  readonly #camera = new PerspectiveCamera(24);
  readonly #controls: OrbitControls;
  readonly #sun = new DirectionalLight("#fff", 1.5);
  readonly #hall: Hall;
  readonly #centre: Vector3;
  readonly #radius: number;
  readonly #scratch = new Vector3();
  #size = { width: 600, height: 400 };
  /** Undefined once the user has moved the camera. */
  #view: View | undefined = "3D";

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext, hall: Hall, onMove: () => void) {
    const { minX, minY, maxX, maxY } = hall.bounds;
    const radius = Math.hypot(maxX - minX, maxY - minY) / 2 + hall.spacing;
    this.#hall = hall;
    this.#radius = radius;
    this.#centre = new Vector3((minX + maxX) / 2, 0, -(minY + maxY) / 2);
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.shadowMap.enabled = true;
    this.#renderer.shadowMap.autoUpdate = false;

    const sun = this.#sun;
    sun.position
      .set(-0.45, 1, 0.55)
      .setLength(2 * radius)
      .add(this.#centre);
    sun.target.position.copy(this.#centre);
    sun.castShadow = true;
    sun.shadow.mapSize.set(1024, 1024);
    sun.shadow.intensity = 0.55;
    Object.assign(sun.shadow.camera, {
      left: -radius,
      right: radius,
      top: radius,
      bottom: -radius,
      near: radius / 2,
      far: 4 * radius,
    });
    this.scene.add(sun, sun.target, new HemisphereLight("#fff", "#9aa3ad", 1.9));

    this.#controls = Object.assign(new OrbitControls(this.#camera, canvas), {
      maxPolarAngle: 1.4,
      minDistance: 3 * hall.spacing,
      maxDistance: 20 * radius,
      screenSpacePanning: false,
      zoomToCursor: true,
    });
    // A finger that moves up or down scrolls the page, which would otherwise be trapped behind the hall.
    canvas.style.touchAction = "pan-y";
    this.#controls.addEventListener("change", onMove);
    this.#controls.addEventListener("start", () => {
      this.#view = undefined;
    });
  }

  resize(width: number, height: number): void {
    if (width === 0 || height === 0) return;
    this.#size = { width, height };
    this.#renderer.setPixelRatio(Math.min(2, devicePixelRatio));
    this.#renderer.setSize(width, height, false);
    this.#camera.aspect = width / height;
    this.#camera.updateProjectionMatrix();
    if (this.#view) this.show(this.#view);
  }

  /** Backs away until the whole floor is in sight, with its long side along the canvas's. */
  show(view: View): void {
    const { bounds, spacing } = this.#hall;
    const isCrosswise = bounds.maxY - bounds.minY > 1.3 * (bounds.maxX - bounds.minX) && this.#camera.aspect > 1.3;
    const isLayout = this.#hall.source === "layout";
    const turn = (isCrosswise ? -Math.PI / 2 : 0) + (view === "Top" ? 0 : isLayout ? -0.05 : -0.14);
    const margin = 0.3 * spacing;
    const corners = [bounds.minX - margin, bounds.maxX + margin].flatMap((x) =>
      [bounds.minY - margin, bounds.maxY + margin].flatMap((y) => [
        new Vector3(x, -HEADROOM * spacing, -y),
        new Vector3(x, HEADROOM * spacing, -y),
      ]),
    );
    const seat = new Spherical(5 * this.#radius, Math.min(TILT[view], isLayout ? TILT_OVER_LAYOUT : Infinity), turn);
    const target = this.#controls.target.copy(this.#centre);
    const [top, bottom] = [COVERED.top / this.#size.height, (isLayout ? COVERED.bottom : 0) / this.#size.height];
    for (let pass = 0; pass < 8; pass++) {
      this.#sit(seat);
      const seen = corners.map((corner) => corner.clone().project(this.#camera));
      const [xs, ys] = [seen.map(({ x }) => x), seen.map(({ y }) => y)];
      const middle = (values: number[]) => (Math.max(...values) + Math.min(...values)) / 2;
      const reach = (values: number[]) => Math.max(...values) - middle(values);
      const metres = seat.radius * Math.tan((this.#camera.fov * Math.PI) / 360);
      target.add(
        new Vector3(middle(xs) * metres * this.#camera.aspect, 0, -(middle(ys) + top - bottom) * metres).applyAxisAngle(
          this.#camera.up,
          turn,
        ),
      );
      seat.radius *= Math.max(reach(xs), reach(ys) / (1 - top - bottom)) / FILL;
    }
    this.#sit(seat);
    this.#view = view;
  }

  /** In steps, as keys and buttons give them. */
  nudge({ turn = 0, tilt = 0, zoom = 0 }): void {
    const seat = new Spherical().setFromVector3(this.#camera.position.clone().sub(this.#controls.target));
    this.#sit(
      seat.set(seat.radius * Math.exp(-2 * STEP * zoom), seat.phi + STEP * tilt, seat.theta + STEP * turn).makeSafe(),
    );
    this.#view = undefined;
  }

  /** In pixels from the canvas's top left corner; undefined out of sight. `above` is in the hall's spacing. */
  onScreen({ x, y }: Point, above: number): Point | undefined {
    const seen = this.#scratch.set(x, above * this.#hall.spacing, -y).project(this.#camera);
    if (Math.max(Math.abs(seen.x), Math.abs(seen.y), Math.abs(seen.z)) > 1) return undefined;
    return { x: ((1 + seen.x) / 2) * this.#size.width, y: ((1 - seen.y) / 2) * this.#size.height };
  }

  /** The part of the canvas that is free of tools. */
  get openArea(): Box {
    return { left: 2, top: COVERED.top, right: this.#size.width - 2, bottom: this.#size.height - COVERED.bottom };
  }

  /** How long the hall's spacing is on the canvas, where the camera looks. */
  get spacingInPixels(): number {
    const metresInSight = 2 * this.#controls.getDistance() * Math.tan((this.#camera.fov * Math.PI) / 360);
    return (this.#hall.spacing / metresInSight) * this.#size.height;
  }

  /** Only what stands still casts shadows, so they are worked out once. */
  recastShadows(): void {
    this.#renderer.shadowMap.needsUpdate = true;
  }

  draw(): void {
    // The planes hug the hall, or the markings on the floor would flicker from afar.
    const distance = this.#camera.position.distanceTo(this.#centre);
    this.#camera.near = Math.max(this.#hall.spacing / 2, distance - 1.2 * this.#radius);
    this.#camera.far = distance + 2 * this.#radius;
    this.#camera.updateProjectionMatrix();
    this.#renderer.render(this.scene, this.#camera);
  }

  dispose(): void {
    this.#controls.dispose();
    this.#sun.dispose();
    this.#renderer.dispose();
    this.#renderer.forceContextLoss();
  }

  #sit(seat: Spherical): void {
    this.#camera.position.setFromSpherical(seat).add(this.#controls.target);
    this.#controls.update();
    this.#camera.far = Math.max(this.#camera.far, seat.radius + 2 * this.#radius);
    this.#camera.updateProjectionMatrix();
    this.#camera.updateMatrixWorld();
  }
}
