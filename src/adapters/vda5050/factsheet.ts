import { z } from "zod";
import type { ChargingLimits } from "../../model/condition.ts";
import { flag, list, optional, reader, words } from "./lenient.ts";
import type { OptionalField } from "./wire/messages.ts";
import { factsheetFromVersion3, NAMES_IN_VERSION_3 } from "./wire/version-3.ts";

/** One that is absent or zero is no limit. */
const limit = optional(z.number().positive());
const percent = optional(z.number().positive().max(100));
const MOST_ENTRIES = 1000;

const parameterSchema = z.object({ parameter: words, support: words });
const actionSchema = z.object({
  actionType: words,
  actionParameters: optional(z.array(z.object({ key: words, isOptional: flag })).max(MOST_ENTRIES)),
});

/** Section 6.15, as far as we use it. A part that cannot be read says nothing. */
const messageSchema = z.object({
  typeSpecification: optional(z.object({ seriesName: words, navigationTypes: list(words).catch([]) })),
  physicalParameters: optional(z.object({ speedMax: limit, width: limit, length: limit })),
  protocolLimits: optional(
    z.object({
      maxStringLens: optional(z.object({ msgLen: limit, idLen: limit, idNumericalOnly: flag })),
      maxArrayLens: optional(z.record(z.string(), limit)),
      timing: optional(z.object({ minOrderInterval: limit })),
    }),
  ),
  protocolFeatures: optional(
    z.object({
      optionalParameters: optional(z.array(parameterSchema).max(MOST_ENTRIES)),
      agvActions: optional(z.array(actionSchema).max(MOST_ENTRIES)),
    }),
  ),
  batteryCharging: optional(
    z.object({
      criticalLowChargingLevel: percent,
      minimumDesiredChargingLevel: percent,
      maximumDesiredChargingLevel: percent,
      minimumChargingTime: limit,
    }),
  ),
});

/** What a vehicle says that it can do. It is stored as JSON, and what is absent is not known or not limited. */
export interface Factsheet {
  readonly series?: string | undefined;
  readonly speed?: number | undefined;
  readonly width?: number | undefined;
  readonly length?: number | undefined;
  /** It follows routes of its own, and so may know each node's position by its ID. */
  readonly isLineGuided?: boolean | undefined;
  readonly parameters?: readonly z.output<typeof parameterSchema>[] | undefined;
  readonly actions?: readonly z.output<typeof actionSchema>[] | undefined;
  readonly messageBytes?: number | undefined;
  readonly idLength?: number | undefined;
  readonly hasNumericalIds?: boolean | undefined;
  /** The most nodes of one order that it can hold, with the one that it stands on. */
  readonly nodes?: number | undefined;
  readonly nodeActions?: number | undefined;
  readonly edgeActions?: number | undefined;
  readonly actionParameters?: number | undefined;
  readonly controlPoints?: number | undefined;
  readonly knots?: number | undefined;
  /** The least seconds between two order messages. */
  readonly orderInterval?: number | undefined;
  readonly charging?: ChargingLimits | undefined;
}

function factsheetOf(message: z.output<typeof messageSchema>): Factsheet {
  const { typeSpecification, physicalParameters, protocolLimits, protocolFeatures, batteryCharging } = message;
  const { maxStringLens: strings, maxArrayLens: arrays = {}, timing } = protocolLimits ?? {};
  const ahead = ["order.edges", "state.nodeStates", "state.edgeStates"].map((key) => (arrays[key] ?? Infinity) + 1);
  const nodes = Math.floor(Math.min(arrays["order.nodes"] ?? Infinity, ...ahead));
  const { navigationTypes = [], seriesName } = typeSpecification ?? {};
  return {
    series: seriesName || undefined,
    speed: physicalParameters?.speedMax,
    width: physicalParameters?.width,
    length: physicalParameters?.length,
    isLineGuided: navigationTypes.length > 0 && navigationTypes.every((type) => type.endsWith("LINE_GUIDED")),
    parameters: protocolFeatures?.optionalParameters,
    actions: protocolFeatures?.agvActions,
    messageBytes: strings?.msgLen,
    idLength: strings?.idLen && Math.ceil(strings.idLen),
    hasNumericalIds: strings?.idNumericalOnly,
    nodes: nodes < Infinity ? nodes : undefined,
    nodeActions: arrays["node.actions"],
    edgeActions: arrays["edge.actions"],
    actionParameters: arrays["actions.actionsParameters"],
    controlPoints: arrays["trajectory.controlPoints"],
    knots: arrays["trajectory.knotVector"],
    orderInterval: timing?.minOrderInterval,
    charging: batteryCharging && {
      critical: batteryCharging.criticalLowChargingLevel,
      least: batteryCharging.minimumDesiredChargingLevel,
      most: batteryCharging.maximumDesiredChargingLevel,
      leastSeconds: batteryCharging.minimumChargingTime,
    },
  };
}

export const readFactsheet = reader(z.preprocess(factsheetFromVersion3, messageSchema).transform(factsheetOf));

/** Makers write `order.nodes.nodePosition.theta`, `nodes[].nodePosition.theta` or just `theta`. */
function partsOf(parameter: string): string[] {
  return parameter
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);
}

/** Whether a factsheet's parameter is this field, or a part of it. */
export function namesField(parameter: string, field: OptionalField): boolean {
  const parts = partsOf(parameter);
  const names: Partial<Record<OptionalField, string>> = NAMES_IN_VERSION_3;
  // The ellipse of 3.0 has a theta of its own.
  if (field === "theta" && parts.includes("alloweddeviationxy")) return false;
  return isOfOrder(parameter) && [field, names[field] ?? field].some((name) => parts.includes(name.toLowerCase()));
}

export function isOfOrder(parameter: string): boolean {
  return !["state", "visualization", "instantactions", "factsheet"].includes(partsOf(parameter)[0] ?? "state");
}

/** What it does not list, it does not support (6.1.1). Without any list, all is tried. */
export function supportOf(factsheet: Factsheet, field: OptionalField): "unsupported" | "supported" | "required" {
  const entries = factsheet.parameters?.filter(({ parameter }) => namesField(parameter, field));
  if (entries?.some(({ support }) => support === "REQUIRED")) return "required";
  // Many makers forget the position, without which a vehicle that finds its own way could not drive at all.
  const isImplied =
    field === "nodePosition" && (!factsheet.isLineGuided || supportOf(factsheet, "theta") !== "unsupported");
  return entries?.length === 0 && !isImplied ? "unsupported" : "supported";
}
