import type { Drive } from "../model/drive.ts";
import type { Mission } from "../model/mission.ts";
import type { DispatchState, Robot } from "./state.ts";

// A transition copies these records dozens of times. A spread of a copy of a copy takes V8's slowest path and yields
// objects of ever new shapes, which slows all that reads them. So the keys are written out, and tsc misses none.

/** With every optional key present, if only as undefined. */
type Copy<Original> = { -readonly [Key in keyof Original & string]: Original[Key] };

export function copyOfState(state: DispatchState): Copy<DispatchState> {
  return {
    now: state.now,
    ordersAccepted: state.ordersAccepted,
    tripsStarted: state.tripsStarted,
    serial: state.serial,
    queue: state.queue,
    deferred: state.deferred,
    robots: state.robots,
    callBoxes: state.callBoxes,
    estimates: state.estimates,
    traffic: state.traffic,
    chargerFaults: state.chargerFaults,
    holds: state.holds,
    decideAt: state.decideAt,
    wakeAt: state.wakeAt,
  };
}

export function copyOfRobot(robot: Robot): Copy<Robot> {
  return {
    id: robot.id,
    inService: robot.inService,
    awaitsInspection: robot.awaitsInspection,
    wasDisabled: robot.wasDisabled,
    fault: robot.fault,
    hindrances: robot.hindrances,
    trip: robot.trip,
    booked: robot.booked,
    tripsMade: robot.tripsMade,
    pausedAt: robot.pausedAt,
    dockedAt: robot.dockedAt,
    mission: robot.mission,
    drive: robot.drive,
    spot: robot.spot,
    expected: robot.expected,
    battery: robot.battery,
    charging: robot.charging,
    allowance: robot.allowance,
    drivesMade: robot.drivesMade,
    isParking: robot.isParking,
    reserved: robot.reserved,
    isWrittenOff: robot.isWrittenOff,
    visit: robot.visit,
    isBetweenNodes: robot.isBetweenNodes,
    lastSeen: robot.lastSeen,
    cleared: robot.cleared,
    watch: robot.watch,
  };
}

export function copyOfMission(mission: Mission): Copy<Mission> {
  return {
    number: mission.number,
    order: mission.order,
    steps: mission.steps,
    cursor: mission.cursor,
    phase: mission.phase,
    load: mission.load,
    since: mission.since,
    seenAt: mission.seenAt,
    recalled: mission.recalled,
    withdrawn: mission.withdrawn,
    disturbed: mission.disturbed,
    predicted: mission.predicted,
    approach: mission.approach,
    unloadStart: mission.unloadStart,
    waited: mission.waited,
    setbacks: mission.setbacks,
    loadingTicket: mission.loadingTicket,
  };
}

export function copyOfDrive(drive: Drive): Copy<Drive> {
  return {
    id: drive.id,
    number: drive.number,
    step: drive.step,
    place: drive.place,
    mission: drive.mission,
    order: drive.order,
    route: drive.route,
    released: drive.released,
    mayAct: drive.mayAct,
    revision: drive.revision,
    joint: drive.joint,
    isHalted: drive.isHalted,
    reached: drive.reached,
    reachedAt: drive.reachedAt,
    confirmed: drive.confirmed,
    hasActed: drive.hasActed,
  };
}
