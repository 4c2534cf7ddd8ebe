import type { AcceptedOrder } from "./order.ts";
import type { RunningTrip, TripStage } from "./trip.ts";

/** `return` puts a cancelled order's load back where it was picked. */
export type StepKind = "pick" | "drop" | "return" | "park";

/**
 * What a robot is doing for one order. The paper's trip is pick, drop, park. Where robots need not go home, a mission
 * ends with its drop. A mission that loses its order has the steps that are left replaced.
 */
export interface Mission extends Omit<RunningTrip, "stage"> {
  readonly steps: readonly StepKind[];
  /** The step in hand. */
  readonly cursor: number;
  /** `waiting` is at the step's place, for its turn there. */
  readonly phase: "driving" | "waiting" | "working";
  /** `unknown` needs a person to look. */
  readonly load: "empty" | "loaded" | "unknown";
  /** The seconds that it has stood before stations in this step. */
  readonly waited: number;
  /** How often its robot has lost or refused a drive. */
  readonly setbacks: number;
  /** Its place among all missions, by when loading began. Only for a station that keeps to that sequence. */
  readonly loadingTicket?: number | undefined;
}

export function stepOf({ steps, cursor }: Mission): StepKind {
  return steps[cursor] ?? "park";
}

/** Where a step is done; a robot parks at no station. */
export function placeOf(step: StepKind, { from, station }: AcceptedOrder): string | undefined {
  if (step === "park") return undefined;
  return step === "drop" ? station : from;
}

/** Until it is delivered or given up, the order is the robot's. */
export function hasOrderInHand(mission: Mission): boolean {
  return stepOf(mission) !== "park";
}

export function hasDelivered({ steps, cursor }: Mission): boolean {
  return steps.slice(0, cursor).includes("drop");
}

/** The mission as policies and the API see it. */
export function tripOf(mission: Mission): RunningTrip {
  const { number, order, since, seenAt, recalled, withdrawn, disturbed, predicted, approach } = mission;
  return { number, order, stage: stageOf(mission), since, seenAt, recalled, withdrawn, disturbed, predicted, approach };
}

export function stageOf(mission: Mission): TripStage {
  switch (stepOf(mission)) {
    case "pick":
      return mission.phase === "working" ? "loading" : "sent";
    case "drop":
      return mission.phase === "driving" ? "loaded" : "arrived";
    case "return":
      return "loaded";
    case "park":
      return hasDelivered(mission) ? "unloaded" : "dropped";
  }
}
