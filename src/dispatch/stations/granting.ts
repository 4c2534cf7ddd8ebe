import { copyOfDrive } from "../copies.ts";
import type { Draft } from "../draft.ts";
import { noteArrival } from "../drives/progress.ts";
import { haltDrive } from "../drives/routing.ts";
import type { Robot } from "../state.ts";
import { excuse } from "../vehicles/fitness.ts";
import { keepingClear } from "./keeping-clear.ts";
import { type Blocker, Reservations } from "./reservations.ts";
import type { StationRule, Wish } from "./rule.ts";
import { takingTurns } from "./taking-turns.ts";

function ruleOf({ dispatcher }: Draft): StationRule {
  return dispatcher.fleet.kind === "vehicles" ? keepingClear : takingTurns;
}

/** Releases to each robot what it needs next, if that is free. A station goes to whoever has wanted it longest. */
export function grantStations(draft: Draft): void {
  const [rule, reservations] = [ruleOf(draft), new Reservations()];
  // Those whose reports have just come are first, so that tickets follow the sequence of the reports.
  for (const id of draft.touched) noteWish(draft, rule, draft.robot(id), reservations);
  for (const robot of draft.state.robots) {
    if (!draft.touched.has(robot.id)) noteWish(draft, rule, robot, reservations);
  }
  const wishes = [...reservations.wishes];
  if (wishes.some(([, { stations }]) => stations.length > 0)) noteHoldings(draft, reservations);
  const ticketOf = (id: string) => draft.robot(id).watch.ticket ?? 0;
  for (const [id, wish] of wishes.sort(([first], [second]) => ticketOf(first) - ticketOf(second))) {
    const blocker = blockerOf(draft, reservations, id, wish);
    if (blocker) wait(draft, id, wish, blocker);
    else {
      release(draft, rule, id, wish);
      reservations.wishes.delete(id);
      reservations.holdings.set(id, rule.holdingOf(draft, draft.robot(id)));
    }
  }
}

function noteWish(draft: Draft, rule: StationRule, robot: Robot, { wishes }: Reservations): void {
  const { id, drive, watch } = robot;
  const wish = drive && !drive.isHalted && robot.pausedAt === undefined ? rule.wishOf(draft, robot, drive) : undefined;
  if (wish) wishes.set(id, wish);
  if (wish && watch.ticket === undefined) draft.updateWatch(id, { ticket: ++draft.state.serial });
  if (!wish && watch.ticket !== undefined) endWait(draft, id);
}

function noteHoldings(draft: Draft, { holdings }: Reservations): void {
  for (const robot of draft.state.robots) {
    const holding = ruleOf(draft).holdingOf(draft, robot);
    if (holding.released.length > 0 || holding.standsOn !== undefined) holdings.set(robot.id, holding);
  }
}

/** Vehicles that stand on stations and wait for one another's would do so for ever, so the first is let through. */
function blockerOf(draft: Draft, reservations: Reservations, id: string, wish: Wish): Blocker | undefined {
  const blockers = reservations.blockersOf(id, wish.stations);
  const outsider = blockers.find(({ robot }) => !wish.isStanding || !reservations.waitsFor(robot, id));
  for (const { robot, station } of outsider ? [] : blockers) {
    draft.warnings.push(
      `${id} and ${robot} wait for each other, so station ${nameOf(draft, station)} is released to both`,
    );
  }
  return outsider;
}

function nameOf({ dispatcher, model }: Draft, station: string): string {
  return (dispatcher.fleet.kind === "vehicles" && model.stationNodes.get(station)) || station;
}

/** A robot that only stands in the way is sent to park. */
function wait(draft: Draft, id: string, { isStanding }: Wish, { robot, station }: Blocker): void {
  const holder = draft.robot(robot);
  if (holder.inService && !holder.mission && !holder.drive && !holder.isParking && !holder.charging) {
    draft.updateRobot(robot, { isParking: true }, "stored");
    draft.state.decideAt = draft.now;
  }
  const { queueing } = draft.robot(id).watch;
  const isNoted = queueing?.holder === robot && queueing.station === nameOf(draft, station);
  if (!isStanding || isNoted) return;
  // Whether one that charges makes room is for the planning of charging to say.
  if (holder.charging) draft.state.decideAt = draft.now;
  draft.updateWatch(id, {
    queueing: { since: queueing?.since ?? draft.now, station: nameOf(draft, station), holder: robot },
  });
}

function release(draft: Draft, rule: StationRule, id: string, wish: Wish): void {
  const robot = draft.robot(id);
  const { drive } = robot;
  if (!drive) return;
  const { reserved, ...granted } = rule.grant(draft, robot, drive, wish);
  const revised = Object.assign(copyOfDrive(drive), granted);
  revised.revision = drive.revision + 1;
  revised.joint = Math.max(0, drive.released);
  draft.updateRobot(id, { drive: revised, reserved }, "stored");
  endWait(draft, id);
  noteArrival(draft, id);
}

function endWait(draft: Draft, id: string): void {
  const { mission, watch } = draft.robot(id);
  if (watch.queueing && mission?.phase === "driving") {
    draft.updateMission(id, { waited: mission.waited + (draft.now - watch.queueing.since) }, "stored");
    excuse(draft, id);
  }
  draft.updateWatch(id, { ticket: undefined, queueing: undefined });
}

/** For a vehicle that was written off and is back. Its stations may have gone to others, and then it must stop. */
export function reclaimStations(draft: Draft, id: string): void {
  const reservations = new Reservations();
  noteHoldings(draft, reservations);
  const own = reservations.holdings.get(id)?.released ?? [];
  reservations.holdings.delete(id);
  if (reservations.blockersOf(id, own).length > 0) haltDrive(draft, id);
}
