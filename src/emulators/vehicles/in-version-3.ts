import { z } from "zod";

// A stand-in's side of version 3.0. It shares nothing with the master's, so that each checks the other.

const gone = z.never().optional();
const orderSchema = z.looseObject({
  nodes: z.array(
    z.looseObject({
      nodePosition: z.looseObject({
        allowedDeviationXY: z
          .object({ a: z.number(), b: z.number(), theta: z.number() })
          .transform(({ a, b }) => Math.min(a, b))
          .optional(),
      }),
    }),
  ),
  edges: z.array(
    z
      .looseObject({ startNodeId: gone, endNodeId: gone, maxSpeed: gone, maximumSpeed: z.number().optional() })
      .transform((edge) => ({ ...edge, maxSpeed: edge.maximumSpeed })),
  ),
});
const instantActionsSchema = z.object({ actions: z.array(z.looseObject({ blockingType: z.literal("NONE") })) });

/** Each gives undefined for a message in the form of version 2. */
export const orderFromVersion3 = (message: unknown): unknown => orderSchema.safeParse(message).data;
export const actionsFromVersion3 = (message: unknown): unknown => instantActionsSchema.safeParse(message).data;

/** The parts of a state of version 2 that have changed. */
interface Renamed {
  readonly agvPosition: { readonly positionInitialized: boolean };
  readonly batteryState: { readonly batteryCharge: number; readonly charging: boolean };
  readonly safetyState: { readonly eStop: string; readonly fieldViolation: boolean };
  /** The instant ones come last. */
  readonly actionStates: readonly object[];
}

export function stateInVersion3(
  { agvPosition, batteryState, safetyState, actionStates, ...state }: Renamed,
  instantActions: number,
) {
  const { positionInitialized, ...position } = agvPosition;
  const firstInstant = actionStates.length - instantActions;
  return {
    ...state,
    actionStates: actionStates.slice(0, firstInstant),
    instantActionStates: actionStates.slice(firstInstant),
    mobileRobotPosition: { ...position, localized: positionInitialized },
    powerSupply: { stateOfCharge: batteryState.batteryCharge, charging: batteryState.charging },
    safetyState: { activeEmergencyStop: safetyState.eStop, fieldViolation: safetyState.fieldViolation },
  };
}
