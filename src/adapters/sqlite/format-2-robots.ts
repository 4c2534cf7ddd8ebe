import type { Database } from "./driver.ts";

// Format 1 stored a robot's trip by its stage, and the adapter for vehicles kept a logbook of its own. Format 2 stores
// a mission and a drive. The types are spelled out here, so that later changes to the core cannot alter a migration.

type Stage = "sent" | "loading" | "loaded" | "arrived" | "unloaded" | "dropped";

interface OldRobot {
  readonly trip?: {
    readonly number: number;
    readonly stage: Stage;
    readonly order: { readonly id: string; readonly from: string; readonly station: string };
  };
}

interface Logbook {
  readonly identity?: unknown;
  readonly job?: {
    readonly trip: number;
    readonly stage: Stage;
    readonly refused: boolean;
    readonly ending?: object;
    readonly isBack: boolean;
    readonly setbacks: number;
  };
  readonly leg?: {
    readonly orderId: string;
    readonly purpose: keyof typeof STEPS;
    readonly station?: string;
    readonly route: {
      readonly nodes: readonly { readonly id: string }[];
      readonly edges: readonly { readonly length: number }[];
    };
    readonly updateId: number;
    readonly joint: number;
    readonly base: number;
    readonly reserved: readonly string[];
    readonly taken: boolean;
    readonly stopping?: string;
  };
  readonly passed?: number;
  readonly standsOn?: string;
  readonly writtenOff?: boolean;
}

const STEPS = { fetch: "pick", deliver: "drop", "take-back": "return", park: "park" } as const;
const steps = ["pick", "drop", "park"];
const POSITIONS = {
  sent: { steps, cursor: 0, phase: "driving", load: "empty" },
  loading: { steps, cursor: 0, phase: "working", load: "empty" },
  loaded: { steps, cursor: 1, phase: "driving", load: "loaded" },
  arrived: { steps, cursor: 1, phase: "working", load: "loaded" },
  unloaded: { steps, cursor: 2, phase: "driving", load: "empty" },
  dropped: { steps: ["park"], cursor: 0, phase: "driving", load: "empty" },
};
const RETURNING = { steps: ["return", "park"], cursor: 0, phase: "driving", load: "loaded" };

export function turnTripsIntoMissions(database: Database): void {
  const readLogbook = database.prepare<[string], string>("SELECT json FROM memory WHERE key = ?").pluck();
  for (const { id, json } of database.prepare<[], { id: string; json: string }>("SELECT * FROM robots").all()) {
    const key = `vda5050 ${id}`;
    const text = readLogbook.get(key);
    const logbook: Logbook | undefined = text === undefined ? undefined : JSON.parse(text);
    database
      .prepare("UPDATE robots SET json = ? WHERE id = ?")
      .run(JSON.stringify(converted(id, JSON.parse(json), logbook)), id);
    if (logbook)
      database
        .prepare("UPDATE memory SET json = ? WHERE key = ?")
        .run(JSON.stringify({ identity: logbook.identity }), key);
  }
}

function converted(id: string, { trip, ...robot }: OldRobot, logbook: Logbook | undefined): object {
  const { leg, standsOn, writtenOff } = logbook ?? {};
  const job = trip && logbook?.job?.trip === trip.number ? logbook.job : undefined;
  const { stage = "sent", ...kept } = trip ?? {};
  const position = job && leg?.purpose === "take-back" && stage === "loaded" ? RETURNING : POSITIONS[stage];
  const mission = trip && { ...kept, ...position, waited: 0, setbacks: job?.setbacks ?? 0 };
  if (!logbook) return { ...robot, mission, drivesMade: 0, lastPlace: trip && lastPlaceOf(trip) };
  const isOnTrip = job !== undefined && !job.isBack;
  return {
    ...robot,
    mission,
    drivesMade: 1,
    drive: leg && { ...driveOf(logbook, leg), ...(isOnTrip && { mission: job.trip, order: trip?.order.id }) },
    isParking: (leg?.purpose === "park" && !isOnTrip) || undefined,
    reserved: leg?.reserved,
    spot: standsOn && { node: standsOn },
    isWrittenOff: writtenOff || undefined,
    unrecorded: job && reportsOf(job).map((report) => ({ ...report, robot: id, trip: job.trip })),
  };
}

function lastPlaceOf({ stage, order }: NonNullable<OldRobot["trip"]>): string | undefined {
  if (stage === "sent") return undefined;
  return stage === "arrived" || stage === "unloaded" ? order.station : order.from;
}

function driveOf({ job, passed = 0 }: Logbook, leg: NonNullable<Logbook["leg"]>): object {
  const { orderId, purpose, station, route, updateId, joint, base, taken, stopping } = leg;
  const isPast = purpose === "fetch" ? job?.stage === "loaded" : job?.stage === "unloaded";
  return {
    id: orderId.replace(/^tf-/, ""),
    number: 1,
    step: STEPS[purpose],
    place: station,
    route: { nodes: route.nodes.map(({ id }) => id), edges: route.edges.map(({ length }) => length), offset: 0 },
    released: base,
    mayAct: station !== undefined && base === route.edges.length,
    revision: updateId,
    joint,
    isHalted: stopping !== undefined,
    reached: taken ? passed : -1,
    reachedAt: 0,
    confirmed: -1,
    hasActed: station !== undefined && isPast,
  };
}

/** The logbook was written first, so it may be ahead of the trip. */
function reportsOf({ refused, stage, ending, isBack }: NonNullable<Logbook["job"]>): object[] {
  const reached = (milestone: string) => ({ type: "milestone-reached", milestone });
  const reports = [
    refused && { type: "recall-refused" },
    stage !== "sent" && reached(stage),
    ending,
    isBack && reached("back"),
  ];
  return reports.filter((report) => typeof report === "object");
}
