import { type Drive, endOf } from "../model/drive.ts";
import { hasDelivered, type Mission } from "../model/mission.ts";
import { handlingTime, type PlantModel, speedOf } from "../model/plant-model.ts";
import type { TimedDrive, TimedPass } from "../model/timed-drive.ts";
import type { DispatchEvent, DriveReport } from "./messages.ts";
import type { Transition } from "./transition.ts";

/** A drive that is being timed. */
interface Lap {
  drive: Drive;
  readonly head: Omit<TimedDrive, "end" | "passes" | "handling">;
  readonly passes: TimedPass[];
  reached: number;
  /** Since when the robot has been both at that node and free to go on, or to work. Undefined if that is not known. */
  since: number | undefined;
  hasStood: boolean;
}

/**
 * Times each edge, pick and drop for the diagnosis, from the commands and reports of the transitions that it is shown.
 * No decision rests on it, so a run that needs no diagnosis does without.
 */
export class Stopwatch {
  readonly #model: PlantModel;
  readonly #laps = new Map<string, Lap>();
  readonly #onDrive: (drive: TimedDrive) => void;

  constructor(model: PlantModel, onDrive: (drive: TimedDrive) => void) {
    this.#model = model;
    this.#onDrive = onDrive;
  }

  observe({ events, commands, state }: Transition): void {
    // The reports that come with a restart have waited for it, and so have the drives that are sent again.
    const isRestart = events.some(({ type }) => type === "restarted");
    if (isRestart) this.#laps.clear();
    for (const event of events) this.#hear(event, state.now);
    for (const command of commands) {
      if (command.type !== "drive") continue;
      const { mission } = state.robots[this.#model.robots.indexOf(command.robot)] ?? {};
      const lap = this.#tell(command.robot, command.drive, mission, state.now);
      if (isRestart) lap.since = undefined;
    }
  }

  #tell(robot: string, drive: Drive, mission: Mission | undefined, now: number): Lap {
    const known = this.#laps.get(robot);
    let lap = known;
    // Under traffic control a drive may be given another purpose on the way.
    if (lap?.drive.id !== drive.id || lap.drive.step !== drive.step || lap.drive.mission !== drive.mission) {
      if (known) this.#finish(known, now);
      lap = newLap(robot, drive, mission, now);
      this.#laps.set(robot, lap);
      if (known?.drive.id !== drive.id) return lap;
      Object.assign(lap, { drive: known.drive, reached: known.reached, since: undefined, hasStood: false });
    }
    const stands = lap.reached === lap.drive.released && !lap.drive.mayAct;
    if (stands && lap.since === now && !lap.hasStood) {
      // It may go on in the instant in which it arrived, so it has not halted after all.
      const last = drive.released > lap.reached ? lap.passes.pop() : undefined;
      if (last) lap.passes.push({ ...last, halts: Math.max(0, last.halts - 1) });
    } else if (stands) Object.assign(lap, { since: now, hasStood: true });
    lap.drive = drive;
    return lap;
  }

  #hear(event: DispatchEvent, now: number): void {
    if (event.type !== "drive-reported" && event.type !== "fault-changed") return;
    const lap = this.#laps.get(event.robot);
    if (!lap) return;
    if (event.type === "fault-changed") {
      if (event.fault !== undefined) lap.since = undefined;
    } else if (event.drive === lap.drive.id) this.#hearReport(lap, event, now);
  }

  #hearReport(lap: Lap, report: DriveReport, now: number): void {
    const [{ step, released }, { stations, loadingStations }] = [lap.drive, this.#model];
    // A drive from before a restart may lead to a place that is no longer in the plant file.
    const place = [lap.drive.place].find((id = "") => stations.has(id) || loadingStations.has(id));
    const nominal = place === undefined ? 0 : handlingTime(this.#model, place, step === "drop" ? "unload" : "load");
    const reached = Math.min(released, report.reached);
    const hasMoved = reached > lap.reached;
    // An arrival that is heard of only with the end of the work has that work in it.
    if (report.isDisturbed || (hasMoved && report.action && nominal > 0)) lap.since = undefined;
    if (hasMoved) {
      if (lap.since !== undefined) lap.passes.push(this.#passTo(reached, lap, now - lap.since));
      Object.assign(lap, { reached, since: now, hasStood: false });
    }
    if (!report.action && !report.end) return;
    const hasWorked =
      report.action && report.action.failure === undefined && lap.reached === endOf(lap.drive) && !lap.drive.hasActed;
    const measured = hasWorked && !hasMoved && lap.since !== undefined ? now - lap.since : undefined;
    this.#finish(lap, now, place === undefined || measured === undefined ? undefined : { place, nominal, measured });
  }

  #passTo(reached: number, { drive, head, reached: from, hasStood }: Lap, measured: number): TimedPass {
    const { nodes, edges } = drive.route;
    const offset = from === 0 ? drive.route.offset : 0;
    let metres = -offset;
    for (let edge = from; edge < reached; edge++) metres += edges[edge] ?? 0;
    return {
      nodes: nodes.slice(from, reached + 1),
      offset: offset || undefined,
      nominal: metres / speedOf(this.#model, head.robot),
      measured,
      halts: Number(hasStood) + Number(reached === drive.released),
    };
  }

  #finish({ head, passes }: Lap, end: number, handling?: TimedDrive["handling"]): void {
    this.#laps.delete(head.robot);
    if (passes.length > 0 || handling) this.#onDrive({ ...head, end, passes, handling });
  }
}

function newLap(robot: string, drive: Drive, mission: Mission | undefined, now: number): Lap {
  const { step, order } = drive;
  const own = mission?.number === drive.mission ? mission : undefined;
  const route = own && (step === "drop" || (step === "park" && hasDelivered(own))) ? own : undefined;
  return {
    drive,
    head: { robot, step, order, station: route?.order.station, loadStart: route?.seenAt.loading, start: now },
    passes: [],
    reached: Math.max(0, drive.reached),
    since: now,
    hasStood: true,
  };
}
