import type { Thresholds } from "../../model/battery.ts";
import type { Budget } from "./budget.ts";
import type { Strategy } from "./strategy.ts";

/**
 * The rule of openTCS, as the baseline. At or below `critical` a robot takes no order and must charge. It may leave
 * the charger for an order from `sufficient` on. An idle robot charges if it is below `good`.
 */
export function thresholdStrategy({ critical, sufficient, good }: Thresholds): Strategy {
  const reaches = ({ charge, top }: Budget, level: number) => charge >= Math.min(level, top);
  return {
    allowanceOf: (budget) => ({ covers: () => budget.chargeWhenFree > critical, reluctance: 0, priceOfDriving: 0 }),
    mustCharge: (budget) =>
      budget.chargeWhenFree <= critical ||
      (budget.robot.charging?.phase === "charging" && !reaches(budget, sufficient)),
    wants: (budget, _charger, isForced) => isForced || !reaches(budget, good),
    hasEnough: (budget) => budget.robot.charging?.phase === "charging" && reaches(budget, sufficient),
    givesWay: (holder) => holder.robot.charging?.phase === "charging" && reaches(holder, good),
    staysWhenFull: () => true,
    secondsBackToWork: () => 0,
    sparesIdleDrives: false,
    changesAt: Infinity,
    savesFor: () => undefined,
    staysUntil: () => -Infinity,
    turnsBack: () => false,
  };
}
