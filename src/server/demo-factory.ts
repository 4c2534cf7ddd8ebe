import { type DispatchState, orderInHand, queuedCount, type Robot } from "../dispatch/state.ts";
import { occupationOf } from "../dispatch/time-account/occupation.ts";
import type { Transition } from "../dispatch/transition.ts";
import { holdsAt } from "../simulation/fault.ts";
import type { Flow } from "../simulation/flows.ts";
import type { LivePlant } from "./live-plant.ts";
import type { SimulatedFleet } from "./simulated-fleet.ts";
import type { StoryView } from "./views/story.ts";

/** Six minutes of the plant fit the first real one, and a robot can still be followed by eye. */
export const FACTORY_TIME_SCALE = 6;

// The names are those of examples/factory-plant.yaml, and times are the plant's seconds.
const SINGLE_LANE = ["g1", "g2", "g3", "yard", "paint", "oven"];
const AISLE = ["a1", "a2"];
const AISLE_ENDS = ["n4", "s4"];
const THROUGH_THE_AISLE = { from: "Lathe", station: "Assembly", priority: 1 };
const OUT_OF_THE_LANE = { from: "Oven", station: "Assembly", priority: 1 };
/** Two robots meet in the single lane, and two are left with time to charge. */
const OPENING_ORDERS = [
  OUT_OF_THE_LANE,
  { from: "Drill", station: "Paint", priority: 1 },
  { from: "Store", station: "Saw" },
];
/** Long enough to see the plant healthy first. */
const CALM = 150;
/** At these times, orders are placed that give a part of the story another chance to happen. */
const CUES = { takingTurns: [80, 160], aisle: [CALM - 20, CALM + 20, CALM + 60, CALM + 100] };
/** What has lasted no longer than this is not yet part of the story. */
const NOTICED = 5;
/** From passing a node to standing well within the lane. */
const ROLLING_OUT = 2;
/** If no operator sees to the robot, it is repaired where it stands after this long. */
export const REPAIRED_AFTER = 1800;

/**
 * Plays the world around the demo's factory: it places orders, breaks a robot, and repairs it. The dispatcher hears of the
 * breakdown only from the robot, as it would of a real one. What the story shows is only ever what has happened.
 */
export class FactoryStory {
  readonly view: StoryView = { delivered: 0 };
  readonly #live: LivePlant;
  readonly #fleet: SimulatedFleet;
  readonly #start: number;

  constructor(live: LivePlant, fleet: SimulatedFleet) {
    this.#live = live;
    this.#fleet = fleet;
    this.#start = live.clock.now;
  }

  /** Undoes what a visitor may have left behind that would keep robots from their work or from the aisle. */
  async begin(flows: readonly Flow[]): Promise<void> {
    const [live, { orders }] = [this.#live, this.#fleet];
    await live.request({ type: "pause-changed", robots: live.model.robots.ids, isPaused: false });
    for (const { id } of live.state.traffic.closures) await live.request({ type: "lane-opened", closure: id });
    live.on("recorded", (transition) => this.#follow(transition));
    // Work that is left from the last start takes their place, or no robot would have time to charge.
    const leftOver = queuedCount(live.state) + live.state.robots.filter(orderInHand).length;
    await orders.place(...OPENING_ORDERS.slice(0, Math.max(0, OPENING_ORDERS.length - leftOver)));
    await orders.follow(flows);
    this.#cue(CUES.takingTurns, () => !this.view.tookTurns && orders.place(OUT_OF_THE_LANE, OUT_OF_THE_LANE));
    this.#cue(CUES.aisle, () => !this.view.breakdown?.wentRound && orders.place(THROUGH_THE_AISLE));
  }

  #cue(times: readonly number[], act: () => Promise<void> | false): void {
    for (const time of times) this.#live.clock.schedule(this.#start + time, () => this.#aside(Promise.resolve(act())));
  }

  #follow({ state, changes }: Transition): void {
    const { view } = this;
    view.delivered += changes.filter((each) => each.type === "order" && each.order.status === "delivered").length;
    view.tookTurns ??= this.#waitAtSingleLane(state);
    view.charged ??= state.robots.flatMap(({ id, charging, battery }) =>
      charging && battery?.session && state.now >= Math.max(battery.session.start, this.#start) + NOTICED
        ? { robot: id, charger: charging.charger }
        : [],
    )[0];
    if (view.breakdown) this.#followBreakdown(view.breakdown, state);
    else if (state.now >= this.#start + CALM) this.#breakRobotInAisle(state);
  }

  #waitAtSingleLane(state: DispatchState): StoryView["tookTurns"] {
    for (const [index, { id }] of state.robots.entries()) {
      const { activity, behind = -1 } = occupationOf(this.#live.model, state, index);
      const other = state.robots[behind];
      const isInLane = other && edgeOf(other).some((node) => SINGLE_LANE.includes(node));
      if (activity === "waiting" && isInLane) return { robot: id, behind: other.id };
    }
    return undefined;
  }

  /** Between the aisle's two inner nodes, a robot cuts off no station. */
  #breakRobotInAisle({ robots, now }: DispatchState): void {
    const robot = robots.find(
      (each) => each.mission?.load === "loaded" && AISLE.every((node) => edgeOf(each).includes(node)),
    );
    if (!robot) return;
    const [from, until] = [now + ROLLING_OUT, now + REPAIRED_AFTER];
    this.view.breakdown = { robot: robot.id, repairedAt: until, isOver: false };
    this.#aside(this.#fleet.strike({ kind: "stop", robot: robot.id, from, until, reported: true }));
    this.#aside(this.#fleet.orders.place(THROUGH_THE_AISLE));
  }

  #followBreakdown(breakdown: NonNullable<StoryView["breakdown"]>, { robots, now }: DispatchState): void {
    const robot = robots.find(({ id }) => id === breakdown.robot);
    if (!robot || breakdown.isOver) return;
    const stop = this.#fleet.faults.find((fault) => fault.kind === "stop" && fault.until === breakdown.repairedAt);
    const isBroken = stop !== undefined && holdsAt(stop, now - NOTICED);
    if (isBroken && !robot.cleared) breakdown.wentRound ??= robots.find(goesRoundAisle)?.id;
    // Whoever has pushed it off the lanes repairs it too.
    if (stop && robot.cleared) this.#aside(this.#fleet.removeFault(stop.id));
    const hasBegun = now > breakdown.repairedAt - REPAIRED_AFTER + ROLLING_OUT;
    breakdown.isOver = hasBegun && !stop && robot.fault === undefined && robot.inService && !robot.cleared;
  }

  #aside(work: Promise<unknown>): void {
    work.catch((error) => this.#live.log.warn(`A step of the demo was left out: ${error}`));
  }
}

/** The node that a robot is at or has last passed, and the next if that is released to it. */
function edgeOf({ drive }: Robot): readonly string[] {
  if (!drive) return [];
  const reached = Math.max(0, drive.reached);
  return drive.route.nodes.slice(reached, Math.min(reached + 1, drive.released) + 1);
}

/** It has just passed one end of the aisle, on its way to the other by the ring. */
function goesRoundAisle({ drive }: Robot): boolean {
  if (!drive || drive.route.nodes.some((node) => AISLE.includes(node))) return false;
  const ends = AISLE_ENDS.map((node) => drive.route.nodes.indexOf(node));
  return !ends.includes(-1) && drive.reached === Math.min(...ends) + 1;
}
