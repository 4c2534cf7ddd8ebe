import { pairKey } from "../../model/pair-key.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { MeasuredTrip } from "../../model/trip.ts";
import { item } from "../../support/item.ts";
import { counted } from "../../support/wording.ts";
import { type Episode, findEpisodes, isRivalled, type Suspect } from "./episodes.ts";
import { type Sample, tripsOf } from "./sample.ts";
import { samplesOf } from "./samples.ts";

/** Something that is slow as of its latest trip. The paper's section 4 reads these as a row, a column or a cell of F. */
export interface Finding {
  readonly kind: Suspect["kind"];
  readonly robot?: string;
  readonly station?: string;
  /** How many times the nominal time its legs take. */
  readonly factor: number;
  /** When the first slow trip began loading. */
  readonly since: number;
  /** How many trips show it. */
  readonly trips: number;
  readonly text: string;
  readonly evidence: string;
}

export interface DiagnosisOptions {
  /** Words for the moment at which a trip began loading, such as "10:42". By default its seconds. */
  readonly timeOf?: ((loadStart: number) => string) | undefined;
}

const LEAST_FACTOR = 1.15;
/** For each robot or station, whichever there are more of. */
const TRIPS_LOOKED_BACK = 200;
export const MOST_TRIPS_DIAGNOSED = 5000;
const SPARE_EPISODES = 20;

/** A diagnosis is of the present, so it looks at no more than this many of the latest trips. */
export function tripsDiagnosed({ robots, stations }: PlantModel): number {
  return Math.min(MOST_TRIPS_DIAGNOSED, TRIPS_LOOKED_BACK * Math.max(robots.ids.length, stations.ids.length));
}

/** Names the robots and routes that are slower than the plant file says, the slowest first. */
export function diagnose(model: PlantModel, trips: readonly MeasuredTrip[], options: DiagnosisOptions = {}): Finding[] {
  const steps = diagnoseInSteps(model, trips, options);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** The same for a caller that has other work to do in between. */
export function* diagnoseInSteps(
  model: PlantModel,
  trips: readonly MeasuredTrip[],
  { timeOf = (loadStart) => `${Math.round(loadStart)} s` }: DiagnosisOptions,
): Generator<void, Finding[]> {
  const latest = trips.toSorted((first, second) => first.returned - second.returned).slice(-tripsDiagnosed(model));
  const samples = samplesOf(model, latest);
  const robots = suspectsBy("robot", samples, ({ robot }) => robot);
  const onRoutes = samples.filter(({ isApproach }) => !isApproach);
  const routes = suspectsBy("route", onRoutes, ({ station }) => station);
  const suspects = [...robots.values(), ...routes.values(), ...suspectsBy("cell", onRoutes, pairKey).values()];
  const found = yield* findEpisodes(suspects, robots.size + routes.size + SPARE_EPISODES);
  const ongoing = found.filter(({ isOngoing }) => isOngoing);

  const findings = [...new Set(ongoing.map(({ suspect }) => suspect))].flatMap((suspect) => {
    // Something that slowed in two steps has two episodes; the later one tells since when it is as slow as now.
    const episodes = ongoing.filter((episode) => episode.suspect === suspect);
    const episode = episodes.reduce((later, other) => (other.samples.length < later.samples.length ? other : later));
    const factor = Math.exp(episodes.reduce((sum, { logFactor }) => sum + logFactor, 0));
    const { trip } = item(episode.samples, 0);
    const rival =
      suspect.kind === "robot" ? routes.get(trip.station) : suspect.kind === "route" && robots.get(trip.robot);
    const isUnsettled = Boolean(rival && isOnePair(episode) && isRivalled(episode, rival));
    const mayBeOlder = latest.length === tripsDiagnosed(model) && episode.samples.length === suspect.samples.length;
    const since = `${timeOf(trip.loadStart)}${mayBeOlder ? " or earlier" : ""}`;
    // A run that only looks slow beside a faster one is still as the plant file says.
    return measuredFactor(episode) >= LEAST_FACTOR ? findingOf({ episode, factor, isUnsettled, since }) : [];
  });
  return findings.filter(({ factor }) => factor >= LEAST_FACTOR).sort((first, second) => second.factor - first.factor);
}

function suspectsBy(kind: Suspect["kind"], samples: readonly Sample[], keyOf: (trip: MeasuredTrip) => string) {
  const suspects = new Map<string, { kind: Suspect["kind"]; samples: Sample[] }>();
  for (const sample of samples) {
    const key = keyOf(sample.trip);
    const suspect = suspects.get(key) ?? { kind, samples: [] };
    suspect.samples.push(sample);
    suspects.set(key, suspect);
  }
  return suspects;
}

function distinct({ samples }: Episode, key: "robot" | "station"): number {
  return new Set(samples.map(({ trip }) => trip[key])).size;
}

function isOnePair(episode: Episode): boolean {
  return distinct(episode, "robot") === 1 && distinct(episode, "station") === 1;
}

function secondsOf({ samples }: Episode, key: "measured" | "nominal"): number {
  return samples.flatMap(({ legs }) => legs).reduce((sum, leg) => sum + leg[key], 0);
}

function measuredFactor(episode: Episode): number {
  return secondsOf(episode, "measured") / secondsOf(episode, "nominal");
}

interface Case {
  readonly episode: Episode;
  readonly factor: number;
  /** The robot and the route would explain it alike. */
  readonly isUnsettled: boolean;
  readonly since: string;
}

function findingOf({ episode, factor, isUnsettled, since }: Case): Finding {
  const { samples, suspect } = episode;
  const { robot, station, loadStart } = item(samples, 0).trip;
  const [measured, nominal] = [Math.round(secondsOf(episode, "measured")), Math.round(secondsOf(episode, "nominal"))];
  const isWholeStory = Math.abs(measuredFactor(episode) / factor - 1) < 0.1;
  const rest = isWholeStory ? "" : "; the figure above allows for stops and for other robots and routes";
  const trips = counted(tripsOf(samples).size, "trip");
  const driving = `took ${measured} s of driving, against ${nominal} s by the plant file${rest}`;
  const longer = `${Math.round((factor - 1) * 100)}% longer`;
  const figures = { factor, since: loadStart, trips: tripsOf(samples).size };

  if (suspect.kind === "cell" || isUnsettled) {
    const others = isUnsettled
      ? "Other trips have yet to show whether it is the robot or the route."
      : "Its other routes, and other robots on this one, do not show it.";
    const text = `${robot} takes ${longer} on the route to ${station} since ${since}`;
    return { kind: "cell", robot, station, ...figures, text, evidence: `${trips} ${driving}. ${others}` };
  }
  if (suspect.kind === "robot") {
    const text = `${robot} runs at ${Math.round(100 / factor)}% of its speed since ${since}`;
    const evidence = `${trips} to ${counted(distinct(episode, "station"), "station")} ${driving}.`;
    return { kind: "robot", robot, ...figures, text, evidence };
  }
  const text = `The route to ${station} takes ${longer} since ${since}`;
  return {
    kind: "route",
    station,
    ...figures,
    text,
    evidence: `${trips} by ${counted(distinct(episode, "robot"), "robot")} ${driving}.`,
  };
}
