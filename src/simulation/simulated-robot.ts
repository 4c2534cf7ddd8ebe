import type { Clock } from "../dispatch/loop.ts";
import type { DriveEnd, DriveReport } from "../dispatch/messages.ts";
import { type Drive, endOf } from "../model/drive.ts";
import type { Spot } from "../model/ways/ways.ts";
import { item } from "../support/item.ts";
import { Body } from "./body.ts";

/** One edge driven, by node IDs. */
export interface Move {
  readonly robot: string;
  readonly from: string;
  readonly to: string;
  readonly start: number;
  readonly end: number;
}

/** What one robot meets in the simulated plant. */
export interface Surroundings {
  readonly clock: Clock;
  /** The true seconds for a metre. Asked as a drive begins, and when it is given another purpose. */
  paceOf(drive: Drive): number;
  /** A factor on the time of an edge that is begun now. */
  stretchOf(from: string, to: string): number;
  /** The true seconds of a pick or a drop. Asked once, as it begins. */
  beginAction(drive: Drive, place: string): number;
  report(report: DriveReport): void;
  onMove(move: Move): void;
  /** Absent for a robot without a battery. */
  readonly power?: Power | undefined;
}

/** What a robot's driving has to do with its battery. */
export interface Power {
  readonly charge: number;
  /** It is about to drive, or to work. */
  unplug(): void;
  /** `share` gives how much of the edge is driven, until `endEdge`. */
  beginEdge(from: string, to: string, seconds: number, share: () => number): void;
  endEdge(): void;
}

interface Progress {
  drive: Drive;
  pace: number;
  reached: number;
  hasActed: boolean;
  end?: DriveEnd;
}

/** Carries out the dispatcher's drives with a body, and reports as a vehicle would. */
export class SimulatedRobot {
  readonly #id: string;
  readonly #surroundings: Surroundings;
  readonly #body: Body;
  #progress: Progress | undefined;
  /** The node that it last set off from, while it has not reached another. */
  #departure: { readonly from: string; readonly start: number } | undefined;

  constructor(id: string, surroundings: Surroundings) {
    this.#id = id;
    this.#surroundings = surroundings;
    this.#body = new Body(surroundings.clock);
  }

  /** The node on which it stands with no drive, once it has had one. */
  get restsOn(): Spot | undefined {
    return this.#progress ? (this.#progress.end?.spot ?? { node: "" }) : undefined;
  }

  set isStopped(isStopped: boolean) {
    this.#body.halted = isStopped;
  }

  /** `since` is for a drive from before a restart: when it was at the node that it had reached. */
  take(drive: Drive, since = this.#surroundings.clock.now): void {
    const known = this.#progress;
    if (drive.number > (known?.drive.number ?? 0)) this.#begin(drive, since);
    else if (known?.drive.id !== drive.id || drive.revision < known.drive.revision) return;
    else if (known.end) this.#report(known);
    else {
      if (drive.step !== known.drive.step || drive.mission !== known.drive.mission)
        known.pace = this.#surroundings.paceOf(drive);
      known.drive = drive;
      if (drive.isHalted) this.#halt(known);
      else if (!this.#body.isBusy) this.#goOn(known);
    }
  }

  #begin(drive: Drive, since: number): void {
    const { clock, paceOf } = this.#surroundings;
    const progress = { drive, pace: paceOf(drive), reached: Math.max(0, drive.reached), hasActed: drive.hasActed };
    this.#progress = progress;
    this.#surroundings.power?.unplug();
    this.#stop();
    const offset = progress.reached === 0 ? drive.route.offset : 0;
    // Even with no way to go, a robot that is stopped has not come.
    if (progress.reached === endOf(drive)) this.#body.work(0, () => this.#arrive(progress));
    else {
      this.#goOn(progress, offset * progress.pace + (clock.now - since));
      if (!drive.isHalted && since === clock.now) this.#report(progress);
    }
    if (drive.isHalted) this.#halt(progress);
  }

  #goOn(progress: Progress, alreadyDone = 0): void {
    const { clock, stretchOf, onMove, power } = this.#surroundings;
    if (progress.reached === endOf(progress.drive)) {
      this.#arrive(progress);
      return;
    }
    // The route may change beyond what is released, so it is read anew at each node.
    const nextEdge = () => {
      const { reached, drive, pace } = progress;
      if (reached >= drive.released) return undefined;
      const { nodes, edges } = drive.route;
      this.#departure ??= { from: item(nodes, reached), start: clock.now };
      const [from, to, metres] = [item(nodes, reached), item(nodes, reached + 1), item(edges, reached)];
      const seconds = metres * pace * stretchOf(from, to);
      const begun = reached === 0 && metres > 0 ? drive.route.offset / metres : 0;
      power?.beginEdge(from, to, seconds, () =>
        Math.max(0, (progress.reached > reached ? 1 : this.#body.share) - begun),
      );
      return seconds;
    };
    const reachNode = () => {
      const to = item(progress.drive.route.nodes, ++progress.reached);
      power?.endEdge();
      if (this.#departure) onMove({ robot: this.#id, ...this.#departure, to, end: clock.now });
      this.#departure = undefined;
      if (progress.reached === endOf(progress.drive)) this.#arrive(progress, true);
      else this.#report(progress);
    };
    this.#body.follow({ nextEdge, reachNode }, alreadyDone);
  }

  /** Work that takes no time is reported with the arrival, so that the dispatcher decides on that instant only once. */
  #arrive(progress: Progress, hasJustDriven = false): void {
    const { drive } = progress;
    if (drive.place === undefined || progress.hasActed) {
      this.#finish(progress, "done", { node: item(drive.route.nodes, progress.reached) });
      return;
    }
    if (drive.mayAct) {
      const seconds = this.#surroundings.beginAction(drive, drive.place);
      const finish = () => {
        progress.hasActed = true;
        this.#arrive(progress);
      };
      if (seconds === 0 && hasJustDriven) {
        finish();
        return;
      }
      this.#body.work(seconds, finish);
    }
    this.#report(progress);
  }

  #halt(progress: Progress): void {
    const { nodes, edges } = progress.drive.route;
    const [node, toward] = [item(nodes, progress.reached), nodes[progress.reached + 1]];
    const metres = (edges[progress.reached] ?? 0) * this.#body.share;
    this.#stop();
    if (metres === 0) this.#departure = undefined;
    this.#finish(progress, "halted", metres > 0 ? { node, toward, metres } : { node });
  }

  #stop(): void {
    this.#surroundings.power?.endEdge();
    this.#body.abandon();
  }

  #finish(progress: Progress, cause: DriveEnd["cause"], spot: Spot): void {
    progress.end = { cause, spot, isActionUndone: !progress.hasActed };
    this.#report(progress);
  }

  #report({ drive, reached, hasActed, end }: Progress): void {
    const isLoaded = drive.step === "pick" ? hasActed : drive.step !== "park" && !hasActed;
    const told = { robot: this.#id, drive: drive.id, reached, confirmed: drive.revision };
    const { report, power } = this.#surroundings;
    const action = hasActed ? {} : undefined;
    report({ type: "drive-reported", ...told, action, end, isLoaded, ...(power && { charge: power.charge }) });
  }
}
