import { budgetOf, type Moment } from "../dispatch/charging/budget.ts";
import { isHeldToCharge } from "../dispatch/charging/holding.ts";
import { whyBeyondRange, whyNoCharger } from "../dispatch/charging/words.ts";
import type { Robot } from "../dispatch/state.ts";
import { ORDERS_LISTED, remediesFor } from "./orders.ts";
import { causeOfCharger, causeOfRobot, type Problem, type Scene, sentence, unchanged } from "./problem.ts";

/** A robot is planned to reach its charger with just its reserve, so a little less is no alarm. */
const POINTS_OF_TOLERANCE = 2;
/** The plant's seconds. A charger that is out of reach behind passing robots is soon free again. */
const PATIENCE = 30;
/** An order that nobody takes comes to the head of the queue in time. */
const ORDERS_CHECKED_FOR_RANGE = 3;

export function batteryTroubleOf(moment: Moment, robot: Robot): "flat" | "no-charger" | undefined {
  const { battery, charging } = robot;
  if (!battery || battery.session) return undefined;
  if (battery.charge === 0) return charging?.phase === "starting" ? undefined : "flat";
  return whyStranded(moment, robot) === undefined ? undefined : "no-charger";
}

function whyStranded(moment: Moment, robot: Robot): string | undefined {
  const budget = !robot.charging && isHeldToCharge(robot) ? budgetOf(moment, robot) : undefined;
  return budget && whyNoCharger(moment, budget);
}

export function batteryProblem(scene: Scene, robot: Robot): Problem | undefined {
  const { id, battery, charging, watch } = robot;
  if (battery?.session || watch.condition?.isOnCharger) return undefined;
  const low = { cause: causeOfRobot(id), kind: "battery-low", robot: id } as const;
  const byHand = `Charge ${id} by hand.`;
  const remedies = [{ action: "disable-robot", target: id }] as const;
  if (!battery) {
    const text = `${id} ${watch.condition?.charge === undefined ? "does not say how full its battery is" : "is low on charge"}, and takes no orders.`;
    const advice = `See that ${id} gets to a charger, or take it out of service.`;
    return watch.isLowOnCharge ? { ...low, text, advice, remedies, stops: [id], patience: PATIENCE } : undefined;
  }
  const isOwnProblem = failedChargerOf(scene, robot) === undefined;
  const stranded = isOwnProblem ? whyStranded(scene, robot) : undefined;
  if (stranded !== undefined) {
    const text = sentence(`${id} has to charge, and ${stranded}`);
    return { ...low, text, advice: byHand, remedies, stops: [id], patience: PATIENCE };
  }
  const reserve = scene.model.charging?.reserve ?? 0;
  if (!isOwnProblem || battery.charge >= reserve - POINTS_OF_TOLERANCE) return undefined;
  const advice = charging
    ? `It is on its way to charger ${charging.charger}. See that it gets there.`
    : `It charges as soon as it can. If no charger comes free, charge ${id} by hand.`;
  return { ...low, severity: "warning", text: `The battery of ${id} is below its reserve of ${reserve}%.`, advice };
}

/** For a robot that has to charge and has nowhere to go: a failed charger that it could use otherwise. */
function failedChargerOf(scene: Scene, robot: Robot): string | undefined {
  const { model, state } = scene;
  if (!model.charging || state.chargerFaults.size === 0 || !isHeldToCharge(robot)) return undefined;
  const own = model.charging.usable[model.robots.indexOf(robot.id)]?.map(model.charging.chargers.idAt) ?? [];
  return own.every((id) => state.chargerFaults.has(id)) || whyStranded(scene, robot) !== undefined
    ? own.find((id) => state.chargerFaults.has(id))
    : undefined;
}

/** The core forgets a charger's failure at a restart, so an alarm from before that lasts until it is seen to work. */
export function chargerProblems(scene: Scene, inherited: ReadonlySet<string>): Problem[] {
  const { model, state, held } = scene;
  return (model.plant.chargers ?? []).flatMap(({ id }): Problem[] => {
    const [cause, fault] = [causeOfCharger(id), state.chargerFaults.get(id)];
    if (!fault) {
      const before = inherited.has(cause) ? held.get(cause) : undefined;
      const works = ({ battery }: Robot) => battery?.session?.charger === id && battery.charge > battery.session.from;
      return before && !state.robots.some(works) ? [{ ...unchanged(before), severity: undefined }] : [];
    }
    return [
      {
        cause,
        kind: "charger-failed",
        text: sentence(`Charger ${id} ${fault.reason}`),
        advice: `Check the power and the contacts of ${id}. Robots try it again by themselves, and this ends once one charges there.`,
        stops: state.robots.filter((robot) => failedChargerOf(scene, robot) === id).map((robot) => robot.id),
      },
    ];
  });
}

export function rangeProblems(scene: Scene): Problem[] {
  if (!scene.model.charging || scene.dispatcher.settings.charging !== "planned") return [];
  const lacks = new Map<string, string>();
  for (const [ahead, order] of scene.state.queue.first(ORDERS_LISTED).entries()) {
    if (ahead - lacks.size >= ORDERS_CHECKED_FOR_RANGE) break;
    const lack = whyBeyondRange(scene, order);
    if (lack !== undefined) lacks.set(order.id, lack);
  }
  const [[first], bars] = [lacks, [...lacks.keys()]];
  if (!first) return [];
  const [id, lack] = first;
  return [
    {
      cause: "range",
      kind: "battery-low",
      text: sentence(`Order ${id} waits for ${lack}`),
      advice: "Charge or replace a battery, or cancel the order and move its load in another way.",
      remedies: remediesFor("show-order", bars),
      bars,
      patience: PATIENCE,
      needsHarm: true,
    },
  ];
}
