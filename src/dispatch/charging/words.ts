import type { ChargingStrategy } from "../../model/battery.ts";
import { canCarry } from "../../model/capability.ts";
import { stepOf } from "../../model/mission.ts";
import type { Order } from "../../model/order.ts";
import { hasChargeFor, isIdle, robotsWhere } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { least } from "../../support/least.ts";
import { listOf } from "../../support/wording.ts";
import type { Robot } from "../state.ts";
import { withAllowances } from "./allowances.ts";
import { type Budget, budgetOf, type Moment } from "./budget.ts";
import { chargersToStartFrom, covers } from "./long-orders.ts";
import { isOpenTo } from "./sharing.ts";
import { chargingOf } from "./state.ts";
import { isFitToCharge } from "./visits.ts";

/** Why a robot takes no order for its battery's sake. */
export function whyHeldBack(moment: Moment, robot: Robot): string {
  const { charging, battery } = robot;
  if (charging && charging.phase !== "driving") return `charging at ${charging.charger}`;
  if (battery?.charge === 0) return `has run flat; bring ${robot.id} to a charger by hand`;
  if (charging) return `on its way to charger ${charging.charger}`;
  const budget = budgetOf(moment, robot);
  return `low on charge, and ${(budget && whyNoCharger(moment, budget)) ?? "waiting for a charger"}`;
}

/** Undefined if it only has to wait its turn. */
export function whyNoCharger(moment: Moment, budget: Budget): string | undefined {
  const { chargers, usable } = chargingOf(moment.model);
  const own = item(usable, budget.index);
  if (own.length === 0) return "the plant has no charger";
  const troubles = own.map((charger) => {
    const id = chargers.idAt(charger);
    if (!budget.chargers.includes(charger)) return `${id} ${moment.state.chargerFaults.get(id)?.reason}`;
    const blocker = moment.state.robots.find((robot) => robot.charging?.charger === id && !isFitToCharge(robot));
    if (blocker && blocker.id !== budget.robot.id) return `${blocker.id} cannot leave ${id}`;
    return isOpenTo(moment, budget, charger) ? undefined : `${id} cannot be reached`;
  });
  return troubles.includes(undefined) ? undefined : `no charger can be used: ${listOf(troubles.map(String))}`;
}

/** In words that follow "waiting for". Undefined unless the range that has been learned is too short for it. */
export function whyBeyondRange(moment: Moment, order: Order): string | undefined {
  const { model, state } = moment;
  if (!model.charging) return undefined;
  const budgets = state.robots.flatMap((robot, index) =>
    canCarry(model, index, order) ? [budgetOf(moment, robot)] : [],
  );
  const short = budgets.filter(
    (budget): budget is Budget =>
      budget !== undefined && !covers(budget, order) && chargersToStartFrom(moment, budget, order).length === 0,
  );
  const best = short.length === budgets.length ? least(short, ({ rates }) => rates.perMetre) : undefined;
  if (!best) return undefined;
  const { robot, charge, top, reserve, rates } = best;
  if (model.charging.nodes.length === 0)
    return `a robot with enough charge: ${robot.id} has ${Math.round(charge)}%, and the plant has no charger`;
  const metres = Math.round((top - reserve) / rates.perMetre);
  return `a robot with enough range: as measured, the best is ${robot.id}, with ${metres} m above its reserve`;
}

/** The same for an order that no robot which is otherwise free has the charge for. */
export function whyTooLittleCharge(name: ChargingStrategy, moment: Moment, order: Order): string | undefined {
  const { model, state } = moment;
  if (!model.charging) return undefined;
  const shown = withAllowances(name, moment, state.robots);
  const idle = robotsWhere(shown, isIdle).filter((robot) => canCarry(model, robot, order));
  if (idle.some((robot) => hasChargeFor(item(shown, robot), order))) return undefined;
  const inWords = ({ id, battery, watch: { savesFor = order.id } }: Robot) => {
    if (!battery) return `${id} has not said how full it is`;
    return `${id} has ${Math.round(battery.charge)}%${savesFor === order.id ? "" : `, and keeps it for order ${savesFor}`}`;
  };
  return `a robot with enough charge: ${listOf(idle.map((robot) => inWords(item(state.robots, robot))))}`;
}

/** For a loaded robot whose order is to be cancelled. Undefined if it can take the load back. */
export function whyNoChargeToReturn(moment: Moment, robot: Robot): string | undefined {
  const { mission } = robot;
  if (!mission || stepOf(mission) !== "drop") return undefined;
  const onward = budgetOf(moment, robot);
  const back = budgetOf(moment, { ...robot, mission: { ...mission, steps: ["return", "park"], cursor: 0 } });
  if (!onward || !back || back.spare >= Math.min(0, onward.spare)) return undefined;
  return `${robot.id} has too little charge to take the load back to ${mission.order.from}, and will deliver it`;
}
