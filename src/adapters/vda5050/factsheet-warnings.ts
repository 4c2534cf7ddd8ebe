import type { PlantModel } from "../../model/plant-model.ts";
import { counted, listOf } from "../../support/wording.ts";
import { type Factsheet, isOfOrder, namesField, supportOf } from "./factsheet.ts";
import type { VehicleSettings } from "./settings.ts";
import type { OptionalField } from "./wire/messages.ts";
import { fitsAsId } from "./wire-ids.ts";

/** A plant file's speed is a mean, and may well be below the top speed, but hardly by more than half. */
const SPEED = { most: 1.05, least: 0.5 };
/** Rules of the layout that matter for how a vehicle drives. */
const RULES = ["maxSpeed", "maxHeight", "minHeight", "orientation", "trajectory", "theta"] as const;
/** Those that we send on every node or edge, if asked to. */
const ALWAYS_AT_HAND: readonly OptionalField[] = [
  "nodePosition",
  "length",
  "maxSpeed",
  "trajectory",
  "actionParameters",
];
const FROM_THE_LAYOUT = [
  "maxHeight",
  "minHeight",
  "orientation",
  "orientationType",
  "rotationAllowed",
  "maxRotationSpeed",
] as const;

/** Where a vehicle's factsheet and the plant file disagree, in words that follow the robot's name. */
export function factsheetWarnings(model: PlantModel, settings: VehicleSettings, factsheet: Factsheet): string[] {
  const { speed = 0, battery } = model.plant.robots[model.robots.indexOf(settings.robot)] ?? {};
  const wanted = [
    "pick",
    "drop",
    ...(battery && model.plant.chargers?.length ? ["startCharging", "stopCharging"] : []),
  ];
  return [
    ofSpeed(speed, factsheet),
    ofSize(model, factsheet),
    ofActions(model, wanted, factsheet),
    ofRules(model, factsheet),
    ofRequirements(model, factsheet),
    ofNodeIds(model, factsheet),
    ofPace(settings, factsheet),
  ].filter((warning) => warning !== undefined);
}

function ofSpeed(planned: number, { speed }: Factsheet): string | undefined {
  if (speed === undefined || (planned <= speed * SPEED.most && planned >= speed * SPEED.least)) return undefined;
  return `has a speed of ${planned} m/s in the plant file, but a top speed of ${speed} m/s in its factsheet`;
}

function ofSize({ plant }: PlantModel, { width = 0, length = 0 }: Factsheet): string | undefined {
  const [clearance, needed] = [plant.traffic?.clearance ?? Infinity, Math.hypot(width, length)];
  if (clearance >= needed) return undefined;
  const metres = Math.ceil(needed * 100) / 100;
  return `measures ${length} by ${width} m, so two of its kind need ${metres} m between their centres to turn, but the clearance is ${clearance} m`;
}

function ofActions({ plant }: PlantModel, wanted: readonly string[], { actions }: Factsheet): string | undefined {
  const { nodes = [], edges = [] } = plant.layout ?? {};
  const ofLayout = [...nodes, ...edges].flatMap((part) => part.actions?.map(({ actionType }) => actionType) ?? []);
  const isListed = (type: string) => actions?.some(({ actionType }) => actionType === type) ?? true;
  const missing = [...new Set([...wanted, ...ofLayout])].filter((type) => !isListed(type));
  return missing.length > 0 ? `will be sent actions that its factsheet does not list: ${listOf(missing)}` : undefined;
}

function ofRules({ plant }: PlantModel, factsheet: Factsheet): string | undefined {
  const { nodes = [], edges = [] } = plant.layout ?? {};
  const isUsed = (rule: string) => nodes.some((node) => rule in node) || edges.some((edge) => rule in edge);
  const lost = RULES.filter((rule) => supportOf(factsheet, rule) === "unsupported" && isUsed(rule));
  if (lost.length === 0) return undefined;
  return `is not told these rules of the layout, since its factsheet does not list them: ${listOf(lost)}`;
}

function ofRequirements({ plant }: PlantModel, { parameters = [] }: Factsheet): string | undefined {
  const edges = plant.layout?.edges ?? [];
  const atHand = [
    ...ALWAYS_AT_HAND,
    ...(["theta", "allowedDeviationXY", "allowedDeviationTheta"] as const),
    ...FROM_THE_LAYOUT.filter((field) => edges.every((edge) => field in edge)),
  ];
  const unmet = parameters
    .filter(({ parameter, support }) => support === "REQUIRED" && isOfOrder(parameter))
    .filter(({ parameter }) => !atHand.some((field) => namesField(parameter, field)))
    .map(({ parameter }) => parameter);
  return unmet.length > 0 ? `requires fields that not every order will have: ${listOf(unmet)}` : undefined;
}

function ofNodeIds({ plant }: PlantModel, factsheet: Factsheet): string | undefined {
  const unfit = plant.layout?.nodes.filter(({ id }) => !fitsAsId(id, factsheet)).map(({ id }) => id) ?? [];
  if (unfit.length === 0) return undefined;
  return `cannot take the IDs of ${counted(unfit.length, "node")}, and is sent numbers in their place: ${listOf(unfit)}`;
}

/** Such a figure is likely to be in milliseconds. */
function ofPace({ answerTimeout }: VehicleSettings, { orderInterval = 0 }: Factsheet): string | undefined {
  if (orderInterval <= answerTimeout) return undefined;
  return `takes an order or an update only every ${orderInterval} s by its factsheet, and will stand waiting for them`;
}
