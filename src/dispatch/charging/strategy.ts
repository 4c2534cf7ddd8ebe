import type { Allowance } from "../../model/battery-status.ts";
import type { Budget } from "./budget.ts";

/**
 * Decides when robots charge, at one moment. Getting them there and all that can go wrong is the same for every
 * strategy. A robot is forced if it has to charge, and takes no order until it has enough.
 */
export interface Strategy {
  /** Robots that get no charger wait where they are, rather than drive to park or nearer to the likely orders. */
  readonly sparesIdleDrives: boolean;
  /** From then on it may decide otherwise, even if nothing has happened. */
  readonly changesAt: number;
  allowanceOf(budget: Budget): Allowance;
  /** The order for which a robot keeps its charge. */
  savesFor(budget: Budget): string | undefined;
  /** Whether a robot that is free is forced. */
  mustCharge(budget: Budget): boolean;
  /** Whether a robot that has no order would go to this charger. */
  wants(budget: Budget, charger: number, isForced: boolean): boolean;
  /** What counts against a charger beside the way there. */
  secondsBackToWork(budget: Budget, charger: number): number;
  /** Whether a robot that was forced may work again. */
  hasEnough(budget: Budget): boolean;
  /** Whether a robot that has a charger should leave it to another that wants it. */
  givesWay(holder: Budget, waiter: Budget, isForced: boolean): boolean;
  /** Whether a full robot waits for its next order on the charger, as long as no other wants that. */
  staysWhenFull(budget: Budget, charger: number): boolean;
  /** Until then, a robot that has begun to charge takes no order. */
  staysUntil(budget: Budget): number;
  /** Whether a robot on its way to a pick should give the order back. */
  turnsBack(budget: Budget): boolean;
}
