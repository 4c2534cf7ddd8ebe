import { pointOfNode, poseAlong } from "../../src/drawing/hall.ts";
import { metresApart, type Point } from "../../src/drawing/plan.ts";
import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import { item } from "../../src/support/item.ts";
import { least } from "../../src/support/least.ts";
import { connection, snapshot } from "../data/connection.ts";
import { type Between, laneName } from "../data/lanes.ts";
import type { Robot, Site, Snapshot } from "../data/snapshot.ts";
import { percent } from "../ui/format.ts";
import { type Palette, palette } from "../ui/theme.ts";
import type { Blocks } from "./blocks.ts";
import { buildingOf } from "./building.ts";
import { Chargers } from "./chargers.ts";
import { HeatMarks } from "./heat-marks.ts";
import { type Label, Labels } from "./labels.ts";
import { LaneMarkings } from "./lane-markings.ts";
import { gapToLine } from "./lanes.ts";
import { type Fixture, fixturesOf, seenFixture, seenRobot } from "./outlines.ts";
import { PlaceDots } from "./place-dots.ts";
import { TrafficMarks } from "./traffic-marks.ts";
import { Vehicles } from "./vehicles.ts";
import { Viewer } from "./viewer.ts";
import { roomForEach, zoomStep } from "./zoom.ts";

export interface Thing {
  readonly kind: "robot" | "station" | "loading station" | "charger" | "lane";
  readonly id: string;
  /** Of a lane. */
  readonly between?: Between;
}

const PICKING_PIXELS = 36;
/** Shares of a lane's length, since either end may be out of sight. */
const LANE_SAMPLES = [0.05, 0.25, 0.5, 0.75, 0.95];
/** With more in sight, only those that need attention have a label. */
const MOST_NAMED = { robots: 24, places: 100 };
/** Of the floor as it is seen, so that from afar the names do not bury it. */
const SHARE_FOR_NAMES = 0.16;
/** From this length of the hall's spacing on the canvas, labels have their usual size. */
const CLOSE_PIXELS = 30;
/** Beyond this, the page stops guessing how the plant has moved on since it was read. */
const LONGEST_GUESS_MS = 3000;
/** Without a graphics card frames are slow, and would leave no time for the rest of the page. */
const SLOW_FRAME_MS = 40;

const SLOW_ROUTE = { word: "Slow route", tone: "warning" } as const;
const FAILED = { word: "Failed", tone: "alarm" } as const;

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
  readonly #lanes: LaneMarkings;
  readonly #dots: PlaceDots;
  readonly #heat: HeatMarks;
  readonly #fixtures: readonly Fixture[];
  readonly #labels: Labels;
  readonly #observers: readonly (ResizeObserver | IntersectionObserver)[];
  #building: Blocks[] = [];
  #colours: Palette | undefined;
  #selected: Thing | undefined;
  #waiting: WaitingView | undefined;
  /** The one that the lanes were last laid for. */
  #zoom: number | undefined;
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
    this.#lanes = new LaneMarkings(site);
    this.#dots = new PlaceDots(site);
    this.#heat = new HeatMarks(site);
    this.#marks = site.plant.traffic ? new TrafficMarks(site) : undefined;
    this.viewer.scene.add(...this.#layers.map(({ mesh }) => mesh));
    this.#labels = new Labels(overlay);
    this.#fixtures = fixturesOf(site, this.#chargers.poses);
    this.#observers = [
      new ResizeObserver(() => {
        this.viewer.resize(canvas.clientWidth, canvas.clientHeight);
        redraw();
        // That has wiped the canvas, and the next frame may be a while coming.
        if (this.#last) this.#draw(this.#last.present);
      }),
      new IntersectionObserver((entries) => {
        const isInSight = entries.at(-1)?.isIntersecting ?? true;
        // The first report may come after the first frame, whose labels would then blink.
        if (isInSight === this.#isInSight) return;
        this.#isInSight = isInSight;
        // Back in sight, robots are put in their places at once.
        this.#last = undefined;
        this.#labels.clear();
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

  /** Without it, the hall shows the robots' routes. */
  showWaiting(waiting: WaitingView | undefined): void {
    this.#waiting = waiting;
    this.#arePlansStale = true;
    this.#isStale = true;
  }

  /** What is at a point of the canvas, or near enough for a finger. A thing counts by its label too. */
  thingAt(pixel: Point): Thing | undefined {
    const { robots, spacing } = this.#site.hall;
    const points = [
      ...this.#vehicles.motions.flatMap((point, index) =>
        point.isAway ? [] : { thing: { kind: "robot", id: item(robots, index).id } as const, point },
      ),
      // A charger counts by its post alone, so that a click on the pad is for the robot there.
      ...this.#fixtures.flatMap(({ thing, pose, outline }) =>
        (thing.kind === "charger" ? [outline.ahead] : [0, outline.ahead]).map((ahead) => ({
          thing,
          point: {
            x: pose.x + ahead * spacing * Math.cos(pose.heading),
            y: pose.y + ahead * spacing * Math.sin(pose.heading),
          },
        })),
      ),
    ];
    const hits = points.flatMap(({ thing, point }) => {
      const seen = this.viewer.onScreen(point, 0.15);
      return seen && metresApart(seen, pixel) < PICKING_PIXELS ? { ...thing, gap: metresApart(seen, pixel) } : [];
    });
    return (
      this.#labels.thingAt(pixel) ??
      least<Thing & { gap: number }>([...hits, ...this.#lanesAt(pixel)], ({ gap }) => gap)
    );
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
    const onFloor = [...this.#lanes.layers, this.#dots.layer, ...this.#heat.layers, ...(this.#marks?.layers ?? [])];
    return [...onFloor, ...this.#vehicles.layers, this.#chargers.layer];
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
      robots.map((robot) => [wordsOn(robot), robot.alarm?.robot]),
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
    this.#zoom = undefined;
    this.#isStale = true;
  }

  #draw(present: Snapshot): void {
    const [{ robots, status }, selected, colour] = [present, this.#selected, palette.peek()];
    const zoom = zoomStep(this.viewer.spacingInPixels);
    if (zoom !== this.#zoom) {
      this.#lanes.lay(zoom, colour);
      this.#dots.lay(zoom, colour);
    }
    if (zoom !== this.#zoom || this.#arePlansStale) {
      this.#marks?.layPlans(present, { selected, zoom, showsRoutes: !this.#waiting }, colour);
      this.#heat.lay(this.#waiting, zoom, colour);
    }
    this.#zoom = zoom;
    this.#arePlansStale = false;
    this.#marks?.layReleased(this.#waiting ? [] : this.#vehicles.releasedWays, zoom, colour);
    // Robots that are drawn larger than they are would hide the very spots where they wait.
    this.#vehicles.enlarges = !this.#waiting;
    this.#vehicles.arrange(robots, selected?.kind === "robot" ? selected.id : undefined, zoom, colour);
    this.#chargers.arrange(status.chargers, colour);
    this.viewer.draw();
    this.#label(present, zoom);
    this.#isStale = false;
  }

  #label({ robots, status }: Snapshot, zoom: number): void {
    const { viewer } = this;
    const { hall } = this.#site;
    const isSelected = ({ kind, id }: Thing) => this.#selected?.kind === kind && this.#selected.id === id;
    const slowRoutes = new Set(
      status.estimates.findings.filter(({ kind }) => kind === "route").map(({ station }) => station),
    );
    const failed = new Set(status.chargers.filter(({ fault }) => fault !== undefined).map(({ id }) => id));
    const onPlaces = this.#fixtures.flatMap((fixture): Label | [] => {
      const [{ thing }, seen] = [fixture, seenFixture(viewer, fixture, hall.spacing)];
      const [flagged, flag] = thing.kind === "charger" ? [failed, FAILED] : [slowRoutes, SLOW_ROUTE];
      return seen
        ? { ...seen, thing, flag: flagged.has(thing.id) ? flag : undefined, isSelected: isSelected(thing) }
        : [];
    });
    const onRobots = robots.flatMap((robot, index): Label | [] => {
      const [motion, thing] = [item(this.#vehicles.motions, index), { kind: "robot", id: robot.id } as const];
      const seen = !motion.isAway && seenRobot(viewer, motion, this.#vehicles.lengthAt(zoom));
      return seen ? { ...seen, thing, ...wordsOn(robot), isSelected: isSelected(thing) } : [];
    });
    const thinned = (labels: readonly Label[], most: number) =>
      labels.filter(({ flag, isSelected }) => labels.length <= most || flag || isSelected);
    const canvas = viewer.openArea;
    const floor = Math.min((roomForEach(hall, 1) * zoom) ** 2, canvas.right * canvas.bottom);
    this.#labels.show(
      [...thinned(onPlaces, MOST_NAMED.places), ...thinned(onRobots, this.#waiting ? 0 : MOST_NAMED.robots)],
      {
        canvas,
        places: onPlaces.map(({ around }) => around),
        robots: onRobots.map(({ around }) => around),
        budget: SHARE_FOR_NAMES * floor,
        isClose: zoom >= CLOSE_PIXELS,
      },
    );
  }
}
