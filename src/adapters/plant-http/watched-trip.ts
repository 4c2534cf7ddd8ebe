import type { RobotState } from "../../model/robot.ts";
import type { Milestone } from "../../model/trip.ts";
import type { Call } from "./client.ts";
import type { Follower, FollowerParts, Sighting } from "./follower.ts";

/**
 * A trip in a plant that has only the paper's API: all that is known of it comes from the robot's state. Its command
 * is never sent again, since such a plant could not tell the repetition from a second order.
 */
export class WatchedTrip implements Follower {
  readonly trouble = undefined;
  readonly wasRepeated = false;
  readonly call: Call;
  readonly #parts: FollowerParts;
  #setOff: boolean;
  #dockedSinceMs = performance.now();
  /** No gap between polls could have hidden a whole trip. */
  #alwaysInSight = true;

  constructor(parts: FollowerParts) {
    this.#parts = parts;
    this.call = parts.call;
    this.#setOff = parts.progress.hasReached("loading");
  }

  /** Until the robot moves, the command may turn out to be lost. */
  get canRecall(): boolean {
    return !this.#setOff;
  }

  sent(): void {}

  see(sighting: Sighting): void {
    const { progress } = this.#parts;
    const { robot, blur, afterOutage } = sighting;
    // The robot may yet set off, and then the order would be carried twice.
    if (progress.recallWanted === "withdraw") progress.refuseRecall();
    if (afterOutage || blur > progress.nominal.out) this.#alwaysInSight = false;
    if (afterOutage || robot.state !== "docked") this.#dockedSinceMs = performance.now();
    if (robot.state === undefined) progress.disturb();
    else if (robot.state === "docked") this.#seeDocked(sighting);
    else if (robot.state !== "fault" && !progress.settled) {
      this.#setOff = true;
      progress.refuseRecall();
      const milestone = this.#milestoneOf(robot.state);
      if (milestone) progress.reach(milestone, blur);
    }
  }

  #milestoneOf(state: Exclude<RobotState, "docked" | "fault">): Milestone | undefined {
    const { progress } = this.#parts;
    if (state === "loading") return "loading";
    if (state === "unloading") return "arrived";
    if (state === "returning" || progress.hasReached("arrived")) return "unloaded";
    // Before loading has been seen, `moving` may be the way to the loading station.
    return progress.hasReached("loading") || progress.nominal.beforeDriving === 0 ? "loaded" : undefined;
  }

  #seeDocked({ robot, blur, afterOutage }: Sighting): void {
    const { progress, patience } = this.#parts;
    const cameBackUnseen = progress.hasReached("arrived") && !afterOutage && blur >= progress.nominal.back / 2;
    if (progress.settled || cameBackUnseen) {
      progress.reach("back", blur);
      return;
    }
    const isEmpty = robot.loaded === false;
    if (this.#setOff) {
      progress.lose("The robot is docked again, but was not seen to unload. Check where the load is.", isEmpty);
    } else if (performance.now() - this.#dockedSinceMs < patience.departure) {
      return;
    } else if (progress.recallWanted && this.#alwaysInSight) {
      progress.drop("The robot never set off.");
    } else {
      progress.lose("The robot was not seen to set off, and the plant cannot say whether it got the command.", isEmpty);
    }
    progress.end();
  }
}
