import { z } from "zod";
import { budgetsOf } from "../../dispatch/charging/budget.ts";
import { isHeldOnlyToCharge } from "../../dispatch/charging/holding.ts";
import type { Dispatcher } from "../../dispatch/dispatcher.ts";
import type { DispatchState, Robot } from "../../dispatch/state.ts";
import { learnedRates } from "../../estimation/battery.ts";
import { FULL } from "../../model/battery.ts";
import { batteryOf } from "../../model/chargers.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";

const phaseView = z
  .enum(["driving", "starting", "charging"])
  .describe("`driving`: on its way there. `starting`: it has been told to charge, and has not yet said that it does.");

/** Part of a robot's view. */
export const batteryView = z.object({
  battery: z.number().optional().describe("Percent, where the robot reports it"),
  charging: z
    .object({
      phase: phaseView,
      charger: z.string().optional().describe("Absent if it charges where the plant file has no charger"),
    })
    .optional()
    .describe("Present while it charges or goes to. Its `state` is then `docked` or `returning`."),
  heldForCharging: z
    .boolean()
    .optional()
    .describe("True if `unavailable` says no more than that it has to charge first"),
  learnedBattery: z
    .object({
      range: z.number().describe("The metres that a full battery lasts"),
      chargeTime: z.number().describe("The seconds from flat to full"),
    })
    .optional()
    .describe("For a robot with a `battery` in the plant file. It begins with the figures there."),
  batteryTrouble: z
    .enum(["flat", "no-charger"])
    .optional()
    .describe("It has run flat, or it has to charge and no charger can be used. Not in events."),
});

export const chargerView = z.object({
  id: z.string(),
  robot: z.string().optional().describe("The robot that has it, from when that is sent there"),
  phase: phaseView.optional(),
  fault: z.string().optional().describe("How it last failed. This stays until it has been seen to work."),
  retryAt: z.number().optional().describe("With `fault`: no robot is sent there before this time"),
});

const session = {
  robot: z.string(),
  charger: z.string(),
  start: z.number(),
  from: z.number().describe("The charge at the start, in percent"),
};

export const chargeView = z.object({ ...session, end: z.number(), to: z.number().describe("The charge at the end") });

export const openChargeView = z.object({
  ...session,
  charger: z.string().optional(),
  fullAt: z.number().describe("When it should be full, at the learned rate. It may leave before that."),
});

type BatteryView = z.output<typeof batteryView>;
export type ChargerView = z.output<typeof chargerView>;

export function viewOfBattery(dispatcher: Dispatcher, robot: Robot): BatteryView {
  // A robot that has been taken out of the plant file has one last event.
  if (!dispatcher.model.robots.has(robot.id)) return {};
  const [{ battery }, stated] = [robot, batteryOf(dispatcher.model, robot.id)];
  const rates = stated && battery && learnedRates(stated, battery.record);
  return {
    battery: battery?.charge ?? robot.watch.condition?.charge,
    charging: chargingOf(robot),
    heldForCharging: isHeldOnlyToCharge(dispatcher, robot) || undefined,
    learnedBattery: rates && { range: FULL / rates.perMetre, chargeTime: FULL / rates.gainPerSecond },
  };
}

/** A vehicle may also have been put on a charger by hand, or not have heard yet that it is to stop. */
function chargingOf({ charging, battery, watch }: Robot): BatteryView["charging"] {
  if (charging) return { phase: charging.phase, charger: charging.charger };
  const isOnCharger = battery ? battery.session !== undefined : watch.condition?.isOnCharger;
  return isOnCharger ? { phase: "charging", charger: battery?.session?.charger } : undefined;
}

/** The charger that a robot is on, or else the one that it is sent to. */
export function chargerOf({ charging, battery }: RobotStatus): string | undefined {
  return charging?.charger ?? battery?.session?.charger;
}

export function viewsOfChargers({ plant }: PlantModel, { robots, chargerFaults }: DispatchState): ChargerView[] {
  // A robot that has yet to stop charging there counts before the one that is to follow it.
  const holders = new Map<string | undefined, Pick<ChargerView, "robot" | "phase">>();
  for (const { id, charging } of robots)
    if (charging) holders.set(charging.charger, { robot: id, phase: charging.phase });
  for (const { id, battery } of robots)
    if (battery?.session) holders.set(battery.session.charger, { robot: id, phase: "charging" });
  return (plant.chargers ?? []).map(({ id }) => {
    const { reason, retryAt } = chargerFaults.get(id) ?? {};
    return { id, ...holders.get(id), fault: reason, retryAt };
  });
}

export function viewsOfOpenCharges(model: PlantModel, state: DispatchState): z.output<typeof openChargeView>[] {
  const { now } = state;
  return budgetsOf({ model, state, now }).flatMap(({ robot: { id, battery }, top, rates }) => {
    if (!battery?.session) return [];
    const { charger, start, from } = battery.session;
    const fullAt = Math.max(now, battery.at + (top - battery.charge) / rates.gainPerSecond);
    return { robot: id, charger, start, from, fullAt };
  });
}
