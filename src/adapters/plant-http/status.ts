import { z } from "zod";
import { ROBOT_STATES, type RobotState } from "../../model/robot.ts";
import { MILESTONES } from "../../model/trip.ts";

/** Whatever a plant adds in a form that we do not know is left out, and spoils nothing else. */
const ifReadable = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

const tripSchema = z.object({
  id: z.string(),
  stage: z.enum(["sent", ...MILESTONES, "dropped"]),
  /** The robot has turned back, or will never set off. */
  recalled: z.boolean().default(false),
});
export type PlantTrip = z.output<typeof tripSchema>;

const robotSchema = z.object({
  state: ifReadable(z.string()),
  status: ifReadable(z.string()),
  fault: ifReadable(z.string().min(1).max(200)),
  loaded: ifReadable(z.boolean()),
  trip: ifReadable(tripSchema),
  position: ifReadable(z.object({ x: z.number(), y: z.number() })),
});

const extrasSchema = z.object({
  offers: z.array(z.unknown()).catch([]),
  run: ifReadable(z.string()),
  timeScale: ifReadable(z.number().positive()),
  callBoxes: z.array(z.object({ id: z.string(), colour: z.string(), flashing: z.boolean() })).catch([]),
});

export interface PlantRobot extends Omit<z.output<typeof robotSchema>, "state" | "status"> {
  /** Absent when the plant's word for it is none that we know. */
  readonly state: RobotState | undefined;
  readonly word: string;
}

export interface PlantStatus {
  readonly robots: ReadonlyMap<string, PlantRobot>;
  /** Names the plant's present run, if it keeps trips by ID. */
  readonly run: string | undefined;
  readonly timeScale: number | undefined;
  /** The LEDs that can be set. */
  readonly leds: z.output<typeof extrasSchema>["callBoxes"];
}

const STATES = new Map<string, RobotState>([
  ...ROBOT_STATES.map((state) => [state, state] as const),
  ["idle", "docked"],
  ["error", "fault"],
]);

/** The paper gives `/status/` no schema, so the robots may be a list or a map, under `robots` or at the top. */
export function readStatus(body: unknown): PlantStatus | undefined {
  if (typeof body !== "object" || body === null) return undefined;
  const listed = Object("robots" in body ? body.robots : body);
  const entries: [unknown, unknown][] = Array.isArray(listed)
    ? listed.map((robot) => [robot?.id ?? robot?.name ?? robot?.robot, robot])
    : Object.entries(listed);
  const { offers, run, timeScale, callBoxes } = extrasSchema.parse({ ...body });
  return {
    robots: new Map(entries.map(([id, robot]) => [String(id), readRobot(robot)])),
    run: offers.includes("trips") ? run : undefined,
    timeScale,
    leds: offers.includes("leds") ? callBoxes : [],
  };
}

function readRobot(robot: unknown): PlantRobot {
  const { state, status, ...extras } = robotSchema.parse(
    typeof robot === "string" ? { state: robot } : { ...Object(robot) },
  );
  const word = state ?? status ?? "";
  return { ...extras, word, state: STATES.get(word.trim().toLowerCase()) };
}

export function readTrip(body: unknown): PlantTrip | undefined {
  return tripSchema.safeParse(body).data;
}
