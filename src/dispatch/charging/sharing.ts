import { FULL } from "../../model/battery.ts";
import { pointsFor, together } from "../../model/charge-needs.ts";
import { isHeldOnCharger } from "../../model/robot.ts";
import { item } from "../../support/item.ts";
import { least } from "../../support/least.ts";
import type { Draft } from "../draft.ts";
import type { Robot } from "../state.ts";
import { anchorOf } from "../traffic/position.ts";
import type { Budget, Moment } from "./budget.ts";
import { chargingOf } from "./state.ts";
import type { Strategy } from "./strategy.ts";
import { endVisit, isFitToCharge, queuesFor, sendToCharger } from "./visits.ts";

/** A robot that cannot keep its reserve anyway may spend this share of its charge to get to a charger that is free. */
const SHARE_AT_RISK = 0.5;

/** The emptiest robot chooses first. It takes the nearest free charger, or else that of the fullest who gives way. */
export function giveOutChargers(draft: Draft, strategy: Strategy, budgets: readonly Budget[]): void {
  const { chargers, nodes } = chargingOf(draft.model);
  const holders = new Map<number, Budget>();
  const waiters: Budget[] = [];
  for (const budget of budgets) {
    const { id, charging } = budget.robot;
    const charger = charging && chargers.indexOf(charging.charger);
    if (charger !== undefined && staysAt(draft, strategy, budget, charger)) {
      if (!holders.has(charger) || charging?.phase === "driving") holders.set(charger, budget);
    } else {
      endVisit(draft, id);
      if (isFreeToGo(budget.robot)) waiters.push(budget);
    }
  }
  const sent = new Set<Budget>();
  const urgencyOf = (budget: Budget) => budget.charge - budget.lastCall;
  const isForced = ({ robot }: Budget) => robot.watch.mustCharge === true;
  waiters.sort(
    (first, second) => Number(isForced(second)) - Number(isForced(first)) || urgencyOf(first) - urgencyOf(second),
  );
  for (const waiter of waiters) {
    const wanted = chargersWithinRange(draft, waiter).filter((each) => strategy.wants(waiter, each, isForced(waiter)));
    const yielded = (charger: number) => {
      const holder = holders.get(charger);
      if (!holder || sent.has(holder) || !isFitToCharge(holder.robot)) return [];
      return strategy.givesWay(holder, waiter, isForced(waiter)) ? [{ charger, holder }] : [];
    };
    const free = least(
      wanted.filter((charger) => !holders.has(charger)),
      (charger) => waiter.wayTo(item(nodes, charger)).seconds + strategy.secondsBackToWork(waiter, charger),
    );
    const taken = free === undefined ? least(wanted.flatMap(yielded), ({ holder }) => -holder.charge) : undefined;
    const charger = free ?? taken?.charger;
    if (charger === undefined) {
      waitWhereItIs(draft, waiter, strategy.sparesIdleDrives);
      continue;
    }
    // Without traffic control, it goes on charging until the other has come.
    if (taken && (draft.model.traffic || taken.holder.robot.charging?.phase !== "charging"))
      endVisit(draft, taken.holder.robot.id);
    sendToCharger(draft, waiter.robot.id, chargers.idAt(charger), isForced(waiter));
    holders.set(charger, waiter);
    sent.add(waiter);
  }
}

/** A full robot stays while orders wait, since one of them may need it full. */
function staysAt(draft: Draft, strategy: Strategy, budget: Budget, charger: number): boolean {
  const [{ state }, { robot }] = [draft, budget];
  if (!isFitToCharge(robot)) return true;
  if (!isHeldOnCharger(robot) && isInTheWay(draft, charger)) return false;
  if (robot.watch.mustCharge && !strategy.wants(budget, charger, true)) return false;
  if (robot.charging?.phase === "driving") return isOpenTo(draft, budget, charger);
  if (!budget.isFull || state.queue.size > 0) return true;
  // A battery that never says 100, or must not get there, is told to stop.
  return budget.top === FULL && strategy.staysWhenFull(budget, charger);
}

/** Whether a vehicle that is bound elsewhere waits to pass the charger's node, or to work there. */
function isInTheWay(moment: Moment, charger: number): boolean {
  const id = chargingOf(moment.model).chargers.idAt(charger);
  return moment.state.robots.some((robot) => robot.charging?.charger !== id && queuesFor(moment, robot, id));
}

function isFreeToGo(robot: Robot): boolean {
  const { mission, booked, watch } = robot;
  const { contact = "heard", canDrive = true, obstacles = [] } = watch.condition ?? {};
  return !mission && !booked && isFitToCharge(robot) && contact === "heard" && canDrive && obstacles.length === 0;
}

/** Whether no closed lane or stuck robot cuts it off. */
export function isOpenTo({ model, state }: Moment, { index, robot }: Budget, charger: number): boolean {
  if (!model.traffic) return true;
  const [itinerary, node] = [state.traffic.itineraries[index], item(chargingOf(model).nodes, charger)];
  const roads = item(model.traffic.roads, index);
  return itinerary !== undefined && state.traffic.blockage.reach.leads(roads, anchorOf(itinerary, robot), node);
}

/** The nearest first. That one is always allowed, however low the battery. */
function chargersWithinRange(moment: Moment, budget: Budget): number[] {
  const { nodes } = chargingOf(moment.model);
  const { charge, reserve, rates, ahead } = budget;
  const ways = budget.chargers
    .filter((charger) => isOpenTo(moment, budget, charger) && !isInTheWay(moment, charger))
    .map((charger) => ({ charger, way: together(ahead, budget.wayTo(item(nodes, charger))) }))
    .filter(({ way }) => way.metres < Infinity)
    .sort((first, second) => first.way.metres - second.way.metres);
  const isLost = ways[0] !== undefined && pointsFor(rates, ways[0].way) > charge - reserve;
  const spendable = isLost ? SHARE_AT_RISK * charge : charge - reserve;
  return ways
    .filter(({ way }, rank) => rank === 0 || budget.safePoints(way) <= spendable)
    .map(({ charger }) => charger);
}

/** Without traffic control, one that has just delivered does not park if it cannot afford to, or charge is scarce. */
function waitWhereItIs(draft: Draft, budget: Budget, isChargeScarce: boolean): void {
  const { id, isParking, drive } = budget.robot;
  if (draft.model.traffic || draft.model.returnsHome || !isParking || drive) return;
  // Only once: if it then turns out to be in another's way, it has to park after all.
  const hasJustEnded = draft.changes.some((change) => "trip" in change && change.trip.robot === id);
  if (!hasJustEnded) return;
  if (isChargeScarce || (budget.chargers.length > 0 && budget.spare < 0))
    draft.updateRobot(id, { isParking: undefined }, "stored");
}
