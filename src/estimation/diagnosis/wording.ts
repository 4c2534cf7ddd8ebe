import { lanesOf } from "../../model/floor/lanes.ts";
import type { Between } from "../../model/floor/traffic-rules.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { counted } from "../../support/wording.ts";
import { type Candidate, confidenceOf, type Finding, LEAST_TO_NAME, type TimeOf } from "./finding.ts";
import { type Fault, secondsIn, type Verdict } from "./verdicts.ts";

export interface Telling {
  readonly model: PlantModel;
  readonly timeOf: TimeOf;
  /** There are older trips than those that were looked at. */
  readonly isCutShort: boolean;
}

const MOST_CANDIDATES_IN_WORDS = 3;

export function findingOf({ faults, factor }: Verdict, telling: Telling): Finding {
  const { fault, probability } = item(faults, 0);
  const candidates = faults.map((each) => ({
    ...candidateOf(telling.model, each.fault),
    confidence: confidenceOf(each.probability),
  }));
  const best = item(candidates, 0);
  const { at } = item(fault.clues, 0).leg;
  const mayBeOlder = telling.isCutShort && fault.clues.length === fault.suspect.clues.length;
  const since = `${telling.timeOf(at)}${mayBeOlder ? " or earlier" : ""}`;
  const isNamed = probability >= LEAST_TO_NAME && !faults.some((other) => wereNeverApart(fault, other.fault));
  const subject = isNamed ? { kind: fault.suspect.kind, ...best } : unknownSubject(fault, candidates);
  const named = isNamed ? [best] : candidates.slice(0, MOST_CANDIDATES_IN_WORDS);
  return {
    ...subject,
    factor,
    since: at,
    trips: tripsIn(fault),
    text:
      isNamed && fault.decline ? wearText(fault, factor, since, telling) : `${stateOf(subject, factor)} since ${since}`,
    evidence: [measurementsOf(fault, factor), ...doubtsAbout(subject, candidates)].join(" "),
    advice: `Check ${[...new Set(named.map(whatToCheck))].join(", or ")}.`,
    ...(candidates.length > 1 && { candidates }),
  };
}

/** A robot that drove only one route, which no other drove. Then only the priors would choose between the two. */
function wereNeverApart({ suspect: first }: Fault, { suspect: second }: Fault): boolean {
  const isRobotAndRoute = [first.kind, second.kind].sort().join() === "robot,route";
  return (
    isRobotAndRoute &&
    first.clues.length === second.clues.length &&
    first.clues.every(({ leg }, index) => leg === second.clues[index]?.leg)
  );
}

function candidateOf({ layout }: PlantModel, { suspect, course }: Fault): Omit<Candidate, "confidence"> {
  switch (suspect.kind) {
    case "robot":
      return { cause: course === "wear" ? "wear" : "slowdown", robot: suspect.robot };
    case "route":
      return { cause: "obstacle", station: suspect.station };
    case "station":
      return { cause: "slow-station", station: suspect.station };
    case "cell":
      return { cause: "unknown", robot: suspect.robot, station: suspect.station };
    case "lane":
      return { cause: "slow-lane", ...(layout && { between: lanesOf(layout).between(suspect.lane) }) };
  }
}

type Subject = Candidate & Pick<Finding, "kind">;

/** That of the likeliest fault or, where all its trips are of one pair and the other half may be at fault, the pair. */
function unknownSubject({ suspect, clues }: Fault, candidates: readonly Candidate[]): Subject {
  const best = item(candidates, 0);
  const [robot, ...otherRobots] = new Set(clues.map(({ leg }) => leg.robot));
  const [station, ...otherStations] = new Set(clues.map(({ leg }) => leg.station));
  const isEither =
    candidates.some((each) => each.robot === robot) && candidates.some(({ cause }) => cause === "obstacle");
  const isPair =
    isEither && robot !== undefined && station !== undefined && otherRobots.length + otherStations.length === 0;
  if (isPair && suspect.kind !== "lane" && suspect.kind !== "station")
    return { kind: "cell", cause: "unknown", robot, station, confidence: best.confidence };
  return { kind: suspect.kind, ...best, cause: "unknown" };
}

function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

function laneName(between: Between | undefined): string {
  return `lane between ${between?.join(" and ")}`;
}

function stateOf({ kind, robot, station, between }: Subject, factor: number): string {
  const longer = `takes ${percent(factor - 1)} longer`;
  if (kind === "robot") return `${robot} runs at ${percent(1 / factor)} of its speed`;
  if (kind === "route") return `The route to ${station} ${longer}`;
  if (kind === "station") return `Handling at ${station} ${longer}`;
  return kind === "lane" ? `The ${laneName(between)} ${longer}` : `${robot} ${longer} on the route to ${station}`;
}

const PERIODS = [
  ["a minute", 60],
  ["an hour", 3600],
  ["a day", 86_400],
  ["a week", 604_800],
] as const;

function wearText(
  { clues, level, decline: [from, until] = [0, 1] }: Fault,
  factor: number,
  since: string,
  { timeOf }: Telling,
): string {
  const perSecond = -Math.expm1(-level) / (until - from);
  // The shortest period in which it comes to a round figure.
  const [period, seconds] = PERIODS.find(([, each]) => perSecond * each >= 0.015) ?? item(PERIODS, PERIODS.length - 1);
  const loss = `${percent(perSecond * seconds)} of its speed ${period}`;
  const steady = clues.find(({ leg }) => leg.middle > until + 1e-3);
  const course = steady ? `lost ${loss} from ${since} to ${timeOf(steady.leg.at)}` : `has lost ${loss} since ${since}`;
  return `${item(clues, 0).leg.robot} ${course}, and runs at ${percent(1 / factor)}`;
}

function tripsIn({ clues }: Fault): number {
  // A log need not name its orders.
  return new Set(clues.flatMap(({ leg }) => (leg.order === undefined ? [] : leg.order || `${leg.robot} ${leg.at}`)))
    .size;
}

function measurementsOf(fault: Fault, factor: number): string {
  const { suspect, clues, course } = fault;
  const distinct = (key: "robot" | "station") => counted(new Set(clues.flatMap(({ leg }) => leg[key] ?? [])).size, key);
  const took = (some: Fault["clues"], what: string) => {
    const { measured, nominal } = secondsIn(some);
    return `took ${Math.round(measured)} s${what}, against ${Math.round(nominal)} s by the plant file`;
  };
  const trips = counted(tripsIn(fault), "trip");
  if (suspect.kind === "lane" || suspect.kind === "station") {
    const own = clues.filter(({ share, leg }) =>
      suspect.kind === "lane" ? Math.abs(share - 1) < 1e-6 : leg.kind === "handling",
    );
    const [one, several] = suspect.kind === "lane" ? ["pass", "passes"] : ["pick or drop", "picks and drops"];
    if (own.length > 1)
      return `${own.length.toLocaleString("en")} ${own.length === 1 ? one : several} by ${distinct("robot")} ${took(own, "")}, with no waiting counted.`;
    return `${trips} that include it ${took(clues, " of driving")}. It was not timed by itself.`;
  }
  if (course === "wear") {
    const third = Math.ceil(clues.length / 3);
    const pace = (some: Fault["clues"]) => percent(secondsIn(some).measured / secondsIn(some).nominal);
    return `Over ${trips} to ${distinct("station")}, its first ${counted(third, "drive")} took ${pace(clues.slice(0, third))} of the time in the plant file, and its last ${pace(clues.slice(-third))}.`;
  }
  const { measured, nominal } = secondsIn(clues);
  const isWholeStory = Math.abs(measured / nominal / factor - 1) < 0.1;
  const rest = isWholeStory
    ? ""
    : "; the figure above allows for stops, and for what slows other robots and routes too";
  const whose = { robot: ` to ${distinct("station")}`, route: ` by ${distinct("robot")}`, cell: "" }[suspect.kind];
  return `${trips}${whose} ${took(clues, " of driving")}${rest}.`;
}

function doubtsAbout({ kind, cause }: Subject, candidates: readonly Candidate[]): string[] {
  if (cause !== "unknown") return [];
  const [best] = candidates;
  if (best?.cause === "unknown" && best.confidence >= LEAST_TO_NAME)
    return ["Its other routes, and other robots on this one, do not show it."];
  const named = candidates
    .slice(0, MOST_CANDIDATES_IN_WORDS)
    .map((each) => `${nameOf(each)} (${percent(each.confidence)})`);
  const open = kind === "cell" ? ["Other trips have yet to show whether it is the robot or the route."] : [];
  return [...open, `It may be ${named.join(", or ")}.`];
}

function nameOf({ cause, robot, station, between }: Candidate): string {
  if (cause === "slowdown") return `a sudden slowdown of ${robot}`;
  if (cause === "wear") return `wear of ${robot}`;
  if (cause === "obstacle") return `an obstacle on the way to ${station}`;
  if (cause === "slow-station") return `slow handling at ${station}`;
  return cause === "slow-lane" ? `the ${laneName(between)}` : `${robot} on this route alone`;
}

function whatToCheck({ cause, robot, station, between }: Candidate): string {
  if (cause === "slowdown") return `${robot} for a speed limit, a dirty scanner or a dragging brake`;
  if (cause === "wear") return `the wheels and the drive of ${robot}`;
  if (cause === "obstacle") return `the way to ${station} for an obstacle or a detour`;
  if (cause === "slow-station") return `the docking and the handover at ${station}`;
  return cause === "slow-lane"
    ? `the floor of the ${laneName(between)}, and what stands beside it`
    : `how ${robot} finds its way to ${station}`;
}
