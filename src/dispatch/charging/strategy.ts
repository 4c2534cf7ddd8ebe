import type { Allowance } from "../../model/battery-status.ts";
import type { Budget } from "./budget.ts";

/** Decides when robots charge, at one moment. Getting them there and all that can go wrong is the same for every one. */
export interface Strategy {
  allowanceOf(budget: Budget): Allowance;
  /** The order for which a robot keeps its charge. */
  savesFor(budget: Budget): string | undefined;
  /** Whether a robot that is free should charge before the policy may give it an order. */
  mustCharge(budget: Budget): boolean;
  /** Whether a robot that has no order, and is forced or not, would go to this charger. */
  wants(budget: Budget, charger: number, isForced: boolean): boolean;
  /** Whether a robot that had to charge may work again. */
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
