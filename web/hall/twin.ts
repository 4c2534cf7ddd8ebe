import { placeNamed, pointOfNode, poseAlong } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import { item } from "../../src/support/item.ts";
import { least } from "../../src/support/least.ts";
import { connection, snapshot } from "../data/connection.ts";
import { type Between, laneName } from "../data/lanes.ts";
import type { Robot, Site, Snapshot } from "../data/snapshot.ts";
import { percent } from "../ui/format.ts";
import { type Palette, palette } from "../ui/theme.ts";
import type { Blocks, Pose } from "./blocks.ts";
import { buildingOf, facingAway } from "./building.ts";
import { Chargers, POST_AHEAD } from "./chargers.ts";
import { LABEL_HEIGHT, type Label, Labels } from "./labels.ts";
import { gapToLine } from "./lanes.ts";
import { TrafficMarks } from "./traffic-marks.ts";
import { Vehicles } from "./vehicles.ts";
import { Viewer } from "./viewer.ts";

export interface Thing {
  readonly kind: "robot" | "station" | "loading station" | "charger" | "lane";
  readonly id: string;
  /** Of a lane. */
  readonly between?: Between;
}

interface Anchor extends Thing {
  readonly point: Point & { readonly isAway?: boolean };
  /** Where its label stands: over this point, by this many of the hall's spacings. */
  readonly sign: Point;
  readonly height: number;
}

const PICKING_PIXELS = 36;
/** Shares of a lane's length, since either end may be out of sight. */
const LANE_SAMPLES = [0.05, 0.25, 0.5, 0.75, 0.95];
/** With more in sight, only those that need attention have a label. */
const MOST_NAMED = { robots: 24, places: 100 };
/** Beyond this, the page stops guessing how the plant has moved on since it was read. */
const LONGEST_GUESS_MS = 3000;
/** Without a graphics card frames are slow, and would leave no time for the rest of the page. */
const SLOW_FRAME_MS = 40;

const SLOW_ROUTE = { word: "Slow route", tone: "warning" } as const;
const FAILED = { word: "Failed", tone: "alarm" } as const;

function ahead({ x, y, heading }: Pose, metres: number): Point {
  return { x: x + metres * Math.cos(heading), y: y + metres * Math.sin(heading) };
}

function wordsOn({ flag, charging, battery }: Robot): Pick<Label, "flag" | "note"> {
  const isCharging = charging?.phase === "charging" && battery !== undefined;
  return { flag, note: isCharging ? `Charging ${percent(battery / 100)}` : undefined };
}

/** The hall, drawn live on a canvas. It draws a frame only when something in it has changed. */
export class Twin {
  readonly viewer: Viewer;
  readonly #site: Site;
  readonly #vehicles: Vehicles;
  readonly #chargers: Chargers;
  readonly #marks: TrafficMarks | undefined;
  readonly #places: readonly Anchor[];
  readonly #robots: readonly Anchor[];
  readonly #labels: { readonly places: Labels; readonly robots: Labels };
  readonly #observers: readonly (ResizeObserver | IntersectionObserver)[];
  #building: Blocks[] = [];
  #colours: Palette | undefined;
  #selected: Thing | undefined;
  #looks = "";
  #isStale = true;
  #arePlansStale = true;
  #isInSight = true;
  #last: { readonly ms: number; readonly now: number; readonly present: Snapshot; readonly drew: boolean } | undefined;
  #restUntilMs = 0;
  #frame: number;

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext, overlay: HTMLElement, site: Site) {
    const { hall } = site;
    const redraw = () => {
      this.#isStale = true;
    };
    this.#site = site;
    this.viewer = new Viewer(canvas, context, hall, redraw);
    this.#vehicles = new Vehicles(site);
    this.#chargers = new Chargers(hall);
    this.#marks = site.plant.traffic ? new TrafficMarks(site) : undefined;
    this.viewer.scene.add(...this.#layers.map(({ mesh }) => mesh));
    this.#labels = { places: new Labels(overlay, "place"), robots: new Labels(overlay, "robot") };
    this.#robots = this.#vehicles.motions.map((point, index) => ({
      kind: "robot",
      id: item(hall.robots, index).id,
      point,
      sign: point,
      height: 0.56,
    }));
    this.#places = [
      ...hall.loadingStations.map(
        (point): Anchor => ({ kind: "loading station", id: point.id, point, sign: point, height: 1.15 }),
      ),
      ...hall.stations.map((point): Anchor => {
        const sign = ahead(facingAway(hall, point), 0.8 * hall.spacing);
        return { kind: "station", id: point.id, point, sign, height: 0.46 };
      }),
      ...hall.chargers.map(({ id }, index): Anchor => {
        // By its post, so that a click on the pad is for the robot there.
        const post = ahead(item(this.#chargers.poses, index), POST_AHEAD * hall.spacing);
        return { kind: "charger", id, point: post, sign: post, height: 0 };
      }),
    ];
    this.#observers = [
      new ResizeObserver(() => {
        this.viewer.resize(canvas.clientWidth, canvas.clientHeight);
        redraw();
      }),
      new IntersectionObserver((entries) => {
        this.#isInSight = entries.at(-1)?.isIntersecting ?? true;
        // Back in sight, robots are put in their places at once.
        this.#last = undefined;
        for (const labels of Object.values(this.#labels)) labels.show([]);
        redraw();
      }),
    ];
    for (const observer of this.#observers) observer.observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => {
      this.#colours = undefined;
    });
    this.#frame = requestAnimationFrame(this.#onFrame);
  }

  select(thing: Thing | undefined): void {
    this.#selected = thing;
    this.#arePlansStale = true;
    this.#isStale = true;
  }

  /** What is at a point of the canvas, or near enough for a finger. A place counts by its label too. */
  thingAt(pixel: Point): Thing | undefined {
    const shown = [...this.#robots, ...this.#places].filter(({ point }) => !point.isAway);
    const hits = shown.flatMap(({ kind, id, point, sign, height }) =>
      [this.viewer.onScreen(point, 0.15), this.viewer.onScreen(sign, height)].flatMap((seen) =>
        seen && metresApart(seen, pixel) < PICKING_PIXELS ? { kind, id, gap: metresApart(seen, pixel) } : [],
      ),
    );
    return least<Thing & { gap: number }>([...hits, ...this.#lanesAt(pixel)], ({ gap }) => gap);
  }

  /** A lane counts as a little further away than it is, so that a click on what stands on it is for that. */
  #lanesAt(pixel: Point): (Thing & { gap: number })[] {
    const { plant, hall, lanes } = this.#site;
    return (plant.traffic ? lanes : []).flatMap((between) => {
      const ends = between.map((node) => pointOfNode(hall, node));
      const seen = LANE_SAMPLES.flatMap((share) => this.viewer.onScreen(poseAlong(ends, share), 0) ?? []);
      const [start, end] = [seen[0], seen.at(-1)];
      const gap = start && end ? gapToLine(pixel, start, end) : Infinity;
      const handicap = Math.min(PICKING_PIXELS, 0.3 * this.viewer.spacingInPixels);
      return gap < PICKING_PIXELS ? { kind: "lane", id: laneName(between), between, gap: gap + handicap } : [];
    });
  }

  get #layers(): Blocks[] {
    return [...this.#vehicles.layers, this.#chargers.layer, ...(this.#marks?.layers ?? [])];
  }

  dispose(): void {
    cancelAnimationFrame(this.#frame);
    for (const observer of this.#observers) observer.disconnect();
    for (const blocks of [...this.#building, ...this.#layers]) blocks.dispose();
    this.viewer.dispose();
  }

  readonly #onFrame = (ms: number): void => {
    this.#frame = requestAnimationFrame(this.#onFrame);
    const [present, last] = [snapshot.peek(), this.#last];
    if (present?.site !== this.#site || !this.#isInSight || ms < this.#restUntilMs) return;
    if (last?.drew && ms - last.ms > SLOW_FRAME_MS) {
      this.#restUntilMs = ms + Math.min(250, ms - last.ms);
      this.#last = { ...last, drew: false };
      return;
    }
    const guessedMs = connection.peek() === "live" ? Math.min(LONGEST_GUESS_MS, Math.max(0, ms - present.readAtMs)) : 0;
    const now = present.schedule.now + (guessedMs / 1000) * present.status.timeScale;
    const realSeconds = last ? (ms - last.ms) / 1000 : Infinity;
    const hasMoved = this.#vehicles.advance(present.robots, {
      now,
      realSeconds,
      plantSeconds: now - (last?.now ?? now),
    });
    if (present !== last?.present) this.#noteLooks(present);
    if (this.#colours !== palette.peek()) this.#build(palette.peek());
    const drew = hasMoved || this.#isStale;
    if (drew) this.#draw(present);
    this.#last = { ms, now, present, drew };
  };

  #noteLooks({ robots, status }: Snapshot): void {
    const looks = JSON.stringify([
      robots.map(wordsOn),
      status.chargers,
      status.estimates.findings.map(({ station }) => station),
      this.#marks && [status.closures, robots.map(({ progress }) => [progress?.nodes, progress?.released])],
    ]);
    this.#isStale ||= looks !== this.#looks;
    this.#arePlansStale ||= looks !== this.#looks;
    this.#looks = looks;
  }

  #build(colours: Palette): void {
    for (const blocks of this.#building) {
      blocks.mesh.removeFromParent();
      blocks.dispose();
    }
    this.#colours = colours;
    this.#building = buildingOf(this.#site, colours);
    this.viewer.scene.add(...this.#building.map(({ mesh }) => mesh));
    this.viewer.recastShadows();
    this.#arePlansStale = true;
    this.#isStale = true;
  }

  #draw(present: Snapshot): void {
    const [{ robots, status }, selected] = [present, this.#selected];
    if (this.#marks?.fitTo(this.viewer.spacingInPixels) || this.#arePlansStale)
      this.#marks?.layPlans(present, selected, palette.peek());
    this.#arePlansStale = false;
    this.#marks?.layReleased(this.#vehicles.releasedWays, palette.peek());
    this.#vehicles.arrange(robots, selected?.kind === "robot" ? selected.id : undefined, palette.peek());
    this.#chargers.arrange(status.chargers, palette.peek());
    this.viewer.draw();
    this.#isStale = false;

    const slowRoutes = new Set(
      status.estimates.findings.filter(({ kind }) => kind === "route").map(({ station }) => station),
    );
    const failed = new Set(status.chargers.filter(({ fault }) => fault !== undefined).map(({ id }) => id));
    const onRobots = this.#labelled(this.#robots, (_, index) => wordsOn(item(robots, index)));
    const onPlaces = this.#labelled(this.#places, ({ kind, id }) => {
      const [flagged, flag] = kind === "charger" ? [failed, FAILED] : [slowRoutes, SLOW_ROUTE];
      return { flag: flagged.has(id) ? flag : undefined };
    });
    const thinned = (labels: readonly Label[], most: number) =>
      labels.filter(({ flag, isSelected }) => labels.length <= most || flag || isSelected);
    this.#labels.places.show(thinned(onPlaces, MOST_NAMED.places));
    this.#labels.robots.show(thinned(onRobots, MOST_NAMED.robots));
  }

  #below(charger: string): Point | undefined {
    const pad = this.viewer.onScreen(placeNamed(this.#site.hall.chargers, charger), 0);
    return pad && { x: pad.x, y: pad.y + 0.4 * this.viewer.spacingInPixels + LABEL_HEIGHT };
  }

  #labelled(
    anchors: readonly Anchor[],
    wordsOf: (thing: Thing, index: number) => Pick<Label, "flag" | "note">,
  ): Label[] {
    return anchors.flatMap(({ kind, id, point, sign, height }, index) => {
      if (point.isAway) return [];
      const [top, foot] = [this.viewer.onScreen(sign, height), this.viewer.onScreen(sign, 0)];
      // From straight above, height alone would put a label on the very thing that it names.
      const seen = top && { x: top.x, y: Math.min(top.y, (foot?.y ?? Infinity) - 0.3 * this.viewer.spacingInPixels) };
      const isSelected = this.#selected?.kind === kind && this.#selected.id === id;
      // A charger is named below its pad, since the robot on it is named above.
      const at = kind === "charger" ? this.#below(id) : seen;
      return at ? { ...at, kind, id, ...wordsOf({ kind, id }, index), isSelected } : [];
    });
  }
}
