import { orderInHand, type Robot } from "../dispatch/state.ts";
import { stretchOf } from "../dispatch/traffic/position.ts";
import { STRAY_LOAD, whyNoDrive } from "../dispatch/vehicles/fitness.ts";
import { waitingNodeOf } from "../model/plant-model.ts";
import { isCancelling } from "../model/trip.ts";
import type { Remedy } from "./alarm.ts";
import { batteryProblem, batteryTroubleOf } from "./batteries.ts";
import { isLongOverdue, type Movement } from "./movement.ts";
import {
  causeOfRobot,
  isInUse,
  landmarkOf,
  MOST_NAMED,
  named,
  type Problem,
  type Scene,
  sentence,
  unchanged,
} from "./problem.ts";
import { isBlind, isFleetSilent } from "./system.ts";

/** The plant's seconds. People cross a robot's path all the time, and it goes on by itself. */
const PATIENCE = { stuck: 10, unavailable: 20, operator: 60 };

type Stoppage = Pick<Problem, "kind" | "text" | "advice" | "patience">;

/** A robot has one problem at most: the first of these that applies. */
export function robotProblem(scene: Scene, robot: Robot, movement: Movement): Problem | undefined {
  const { id, cleared, awaitsInspection, watch } = robot;
  const before = scene.held.get(causeOfRobot(id));
  const contact = scene.dispatcher.fleet.kind === "vehicles" ? watch.condition?.contact : "heard";
  const isUnknown = isBlind(scene) || (!cleared && contact !== "heard" && contact !== "missing");
  const isOwnSilence = contact !== "missing" || !isFleetSilent(scene);
  // Vehicles fall silent one after another when the network fails, and the first ones' alarms are then part of that.
  const isOwnMatter = before?.kind !== "robot-silent" || before.acknowledgedAt !== undefined;
  if (before && (isUnknown || (!isOwnSilence && isOwnMatter && isInUse(robot)))) return unchanged(before);
  const stoppage = cleared || isUnknown || !isOwnSilence ? undefined : stoppageOf(scene, robot, movement);
  if (stoppage) return withWayOut(scene, robot, stoppage);
  if (awaitsInspection) return awaitingInspection(robot);
  return isUnknown || !isInUse(robot) ? undefined : batteryProblem(scene, robot);
}

function stoppageOf(scene: Scene, robot: Robot, movement: Movement): Stoppage | undefined {
  const { id, fault, drive, trip, pausedAt, hindrances, watch } = robot;
  const [{ condition }, { linkDelay = 0 }] = [watch, scene.dispatcher];
  const say = (what: string, detail = "") =>
    sentence(`${id} ${what}${whereabouts(scene, robot)}${cargo(robot)}${detail && `: ${detail}`}`);
  const obstacles = condition?.obstacles.join("; ") ?? "";

  if (condition?.contact === "missing") {
    const advice = `See whether ${id} is switched on and within reach of the network.`;
    return { kind: "robot-silent", text: say("has fallen silent", obstacles), advice, patience: linkDelay };
  }
  if (batteryTroubleOf(scene, robot) === "flat")
    return { kind: "battery-flat", text: say("has run flat"), advice: `Bring ${id} to a charger by hand.` };
  if (fault !== undefined)
    return { kind: "robot-fault", text: say("reports a fault", fault), advice: `Go to ${id} and put the fault right.` };
  if (condition?.isOutOfOrder) {
    const advice = `Go to ${id}, and set it to drive by itself again when that is safe.`;
    return { kind: "robot-fault", text: say("cannot drive", obstacles), advice };
  }
  // A restart forgets how long it has stood, so it stays stuck until it is seen to move.
  const isStillStuck =
    scene.held.get(causeOfRobot(id))?.kind === "robot-stuck" && !movement.hasMoved && (drive ?? trip) !== undefined;
  const isOverdue = pausedAt === undefined && obstacles === "" && isLongOverdue(scene, robot, movement);
  if (isStillStuck || isOverdue || condition?.holdUp !== undefined) {
    const text = say("seems to be stuck", condition?.holdUp?.replace(/^stands still: /, ""));
    const advice = `Go to ${id} and see what keeps it from moving.`;
    return { kind: "robot-stuck", text, advice, patience: PATIENCE.stuck + linkDelay };
  }
  const patience = PATIENCE.unavailable + 2 * linkDelay;
  const refusal = condition && whyNoDrive(robot, scene.now);
  if (refusal === STRAY_LOAD && !robot.awaitsInspection)
    return { kind: "robot-may-hold-load", text: `${id} ${refusal}.`, advice: `Take the load off ${id}.`, patience };
  // Only these hindrances say what the rest of its record does not. An overdue drive has been judged above.
  const sources = watch.isStuck && drive ? ["plant"] : ["plant", "traffic"];
  const reasons = [
    obstacles,
    refusal === STRAY_LOAD ? undefined : (refusal ?? (trip && watch.rest?.reason)),
    ...hindrances.filter(({ source }) => sources.includes(source)).map(({ reason }) => reason),
  ].filter(Boolean);
  if (reasons.length === 0 || pausedAt !== undefined) return undefined;
  const text = say("cannot work", reasons.join("; "));
  return { kind: "robot-unavailable", text, advice: `Go to ${id} and put that right.`, patience };
}

/** Adds what to do if the robot cannot be mended where it stands. */
function withWayOut(scene: Scene, robot: Robot, stoppage: Stoppage): Problem {
  const { id } = robot;
  const node = scene.model.traffic ? lastNodeOf(scene, robot) : undefined;
  const hasSetOff = robot.drive !== undefined && robot.drive.released > 0;
  const isAway = node !== waitingNodeOf(scene.model, id) || hasSetOff || orderInHand(robot) !== undefined;
  const isOnLanes = scene.model.traffic !== undefined && (node === undefined ? robot.lastSeen !== undefined : isAway);
  const order = orderInHand(robot);
  let [wayOut, remedies]: [string, Remedy[]] = ["", []];
  if (isOnLanes || (scene.model.traffic && !isInUse(robot))) {
    wayOut = " If it cannot drive on, move it off the lanes and then clear it here, so that others may pass.";
    remedies = [{ action: "clear-robot", target: id }];
  } else if (robot.inService || robot.awaitsInspection) {
    const step = robot.inService ? "take it out of service" : "take off any load and keep it out of service";
    wayOut = ` If that will take long, ${step}.`;
    remedies = [{ action: "disable-robot", target: id }];
  } else if (order) wayOut = ` ${wayOutForOrder(scene, robot)}`;
  if (order) remedies.push({ action: "show-order", target: order.id });
  const advice = stoppage.advice + wayOut;
  const needsHarm = !isInUse(robot) && !isOnLanes && !robot.awaitsInspection;
  return { ...stoppage, cause: causeOfRobot(id), advice, remedies, robot: id, stops: [id], needsHarm };
}

/** A cancelled order stays with its robot until that has taken the load back, or counts as gone. */
function wayOutForOrder({ dispatcher }: Scene, { isWrittenOff, mission }: Robot): string {
  if (dispatcher.fleet.kind !== "vehicles") return "Its order stays open until then.";
  const isCancelled = mission !== undefined && isCancelling(mission);
  const steps = [!isWrittenOff && "switch it off", !isCancelled && "cancel its order", "move any load by hand"];
  return `If that will take long, ${named(steps.filter((step) => step !== false))}.`;
}

function awaitingInspection({ id }: Robot): Problem {
  return {
    cause: causeOfRobot(id),
    kind: "robot-may-hold-load",
    text: `${id} may still hold a load, and takes no orders.`,
    advice: `Look at ${id} and take off any load. Then put it back into service, or keep it out.`,
    remedies: [
      { action: "enable-robot", target: id },
      { action: "disable-robot", target: id },
    ],
    robot: id,
    stops: [id],
  };
}

/** What operators have done on purpose, and may have forgotten. */
export function operatorProblems({ state }: Scene): Problem[] {
  const paused = state.robots.filter(({ pausedAt }) => pausedAt !== undefined).map(({ id }) => id);
  const retired = state.robots.filter((robot) => !isInUse(robot) && !robot.trip).map(({ id }) => id);
  const problem = (cause: string, stops: string[], action: Remedy["action"], advice: string): Problem[] => {
    if (stops.length === 0) return [];
    const text = `${named(stops)} ${stops.length === 1 ? "is" : "are"} ${cause}.`;
    const remedies = stops.slice(0, MOST_NAMED).map((target) => ({ action, target }));
    const terms = { severity: "warning", patience: PATIENCE.operator, needsHarm: true } as const;
    return [{ cause, kind: "robot-unavailable", text, advice, remedies, stops, ...terms }];
  };
  return [
    ...problem("paused", paused, "resume-robot", "Resume work once nobody is in the way."),
    ...problem("out of service", retired, "enable-robot", "Put a robot back into service, or cancel the orders."),
  ];
}

function lastNodeOf({ model, state }: Scene, robot: Robot): string | undefined {
  const { id, drive, spot } = robot;
  const itinerary = state.traffic.itineraries[model.robots.indexOf(id)];
  const [node] = itinerary ? stretchOf(itinerary, robot) : [];
  if (node !== undefined) return model.nodes.roster.idAt(node);
  return drive ? drive.route.nodes[Math.max(0, drive.reached)] : spot?.node;
}

function whereabouts(scene: Scene, robot: Robot): string {
  const node = scene.model.layout ? lastNodeOf(scene, robot) : undefined;
  if (node !== undefined) return ` near ${node}${landmarkOf(scene.model, node)}`;
  const { trip } = robot;
  if (!trip) return "";
  const { from, station } = trip.order;
  const places = { sent: `on its way to ${from}`, loading: `at ${from}`, arrived: `at ${station}` };
  const loaded = `on its way to ${trip.recalled ? from : station}`;
  return ` ${{ ...places, loaded, unloaded: "on its way home", dropped: "on its way home" }[trip.stage]}`;
}

function cargo(robot: Robot): string {
  const order = robot.mission?.load === "loaded" ? orderInHand(robot) : undefined;
  if (order) return `, with the load of order ${order.id}`;
  return robot.awaitsInspection ? ", and may still hold a load" : "";
}
