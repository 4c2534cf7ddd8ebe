import { z } from "zod";

// What a stand-in reads, under the names of version 2.

const actionSchema = z.object({
  actionId: z.string(),
  actionType: z.string(),
  actionParameters: z.array(z.object({ key: z.string(), value: z.unknown() })).default([]),
});
const nodeSchema = z.object({
  nodeId: z.string(),
  sequenceId: z.int(),
  released: z.boolean(),
  nodePosition: z.object({ x: z.number(), y: z.number(), allowedDeviationXY: z.number().optional() }),
  actions: z.array(actionSchema),
});
const edgeSchema = z.object({
  edgeId: z.string(),
  sequenceId: z.int(),
  released: z.boolean(),
  length: z.number().min(0).optional(),
  maxSpeed: z.number().positive().optional(),
  actions: z.array(actionSchema).default([]),
});

export const orderSchema = z.object({
  orderId: z.string(),
  orderUpdateId: z.int(),
  nodes: z.tuple([nodeSchema], nodeSchema),
  edges: z.array(edgeSchema),
});
/** It knows both keys, so that it can stand in for a robot with any profile. */
export const instantActionsSchema = z.preprocess(
  (message) => Object(message).actions ?? Object(message).instantActions,
  z.array(actionSchema),
);

export type Order = z.output<typeof orderSchema>;
export type Node = z.output<typeof nodeSchema>;
export type Action = z.output<typeof actionSchema>;

export function parameterOf({ actionParameters }: Action, name: string): unknown {
  return actionParameters.find(({ key }) => key === name)?.value;
}

/** Each kind of error, by its names in versions 2 and 3. */
export const ERROR_TYPES = {
  malformed: ["validationError", "VALIDATION_FAILURE"],
  busy: ["orderError", "OTHER_ORDER_ACTIVE"],
  charging: ["orderError", "MOBILE_ROBOT_NOT_AVAILABLE"],
  offStart: ["noRouteError", "START_NODE_OUT_OF_RANGE"],
  badUpdate: ["orderUpdateError", "OUTDATED_ORDER_UPDATE"],
  cancelled: ["orderUpdateError", "ORDER_UPDATE_FOLLOWING_CANCEL"],
  nothingToCancel: ["noOrderToCancel", "NO_ORDER_TO_CANCEL"],
  unknownAction: ["instantActionError", "INVALID_INSTANT_ACTION"],
  noCharge: ["chargingError", "CHARGING_FAILED"],
  flat: ["batteryEmpty", "BATTERY_EMPTY"],
} as const;

export interface Complaint {
  readonly kind: keyof typeof ERROR_TYPES;
  readonly words: string;
  readonly references?: Readonly<Record<string, string | number>>;
}
