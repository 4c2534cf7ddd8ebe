import { z } from "zod";
import type { Dispatcher } from "../../dispatch/dispatcher.ts";
import type { DispatchState } from "../../dispatch/state.ts";
import { learnedTiming, paceOf } from "../../estimation/speeds.ts";
import type { Drive } from "../../model/drive.ts";
import { taskOf } from "../../model/order.ts";
import { nodeOfPlace, type PlantModel, speedOf, waitingNodeOf, waysOf } from "../../model/plant-model.ts";
import type { RobotStatus } from "../../model/robot.ts";
import type { RunningTrip } from "../../model/trip.ts";
import { destinationOf } from "./destination.ts";
import { byItinerary } from "./traffic-progress.ts";

export const progressView = z.object({
  robot: z.string(),
  drive: z.string().describe("Changes whenever its route does"),
  nodes: z
    .array(z.string())
    .describe("The last node that it reached, and the rest of its route. Without a layout, the places are the nodes."),
  released: z
    .number()
    .optional()
    .describe(
      "Under traffic control: the index in `nodes` of the last node that it may drive to. The rest may change.",
    ),
  share: z.number().describe("How much of the way to the second node lay behind it at `since`"),
  since: z.number(),
  seconds: z.array(z.number()).describe("The expected time of each edge, for as far as it is expected to drive on"),
  parks: z.boolean().describe("The route ends where the robot waits for orders"),
  charger: z.string().optional().describe("The route ends on this charger, which the robot is to use"),
  turnsBack: z.boolean().optional().describe("On a plant over HTTP: it was recalled, and retraces the route"),
});

export type ProgressView = z.output<typeof progressView>;

/** Where each robot is that is not parked; under traffic control, each that is on the lanes. */
export function viewsOfProgress({ model, fleet }: Dispatcher, state: DispatchState): ProgressView[] {
  const { robots, estimates, now } = state;
  const timing = learnedTiming(model, estimates.speeds, now);
  return robots.flatMap((robot, index) => {
    const { id, trip, drive } = robot;
    const itinerary = model.traffic && state.traffic.itineraries[index];
    if (itinerary) return byItinerary(model, state, robot, itinerary);
    if (robot.cleared) return [];
    let pace = paceOf(model, estimates.speeds, index, now);
    if (trip && trip.stage !== "sent") {
      const { from, station } = taskOf(model, trip.order);
      pace = timing.out(index, from, station) / model.nominal.out(index, from, station) || pace;
    }
    const secondsPerMetre = pace / speedOf(model, id);
    if (fleet.kind === "whole-trips") return (trip && byStage(model, id, trip, secondsPerMetre)) ?? [];
    const view = drive ? byDrive(model, robot, drive, secondsPerMetre, now) : standing(model, robot);
    if (!view || !model.traffic) return view ?? [];
    // It has lost its itinerary, and keeps what its drive gave it, or the lane that it stands on.
    return {
      ...view,
      released: drive ? Math.max(0, drive.released - Math.max(0, drive.reached)) : view.nodes.length - 1,
    };
  });
}

function byDrive(
  model: PlantModel,
  robot: RobotStatus,
  drive: Drive,
  secondsPerMetre: number,
  now: number,
): ProgressView {
  const { id, fault } = robot;
  const { route, reachedAt, released } = drive;
  const reached = Math.max(0, drive.reached);
  const share = reached === 0 && route.offset > 0 ? route.offset / (route.edges[0] ?? Infinity) : 0;
  const seconds = drive.reached < 0 ? [] : route.edges.slice(reached, released).map((edge) => edge * secondsPerMetre);
  const isHeldUp = fault !== undefined || drive.isHalted || now - reachedAt > (1 - share) * (seconds[0] ?? 0);
  return {
    robot: id,
    drive: drive.id,
    nodes: route.nodes.slice(reached),
    share,
    since: reachedAt,
    seconds: isHeldUp ? seconds.slice(0, 1) : seconds,
    ...(drive.step === "park" ? destinationOf(model, robot, route.nodes.at(-1)) : { parks: false }),
  };
}

function standing(model: PlantModel, robot: RobotStatus): ProgressView | undefined {
  const { id, trip, charging } = robot;
  const [ways, spot] = [waysOf(model, id), robot.spot ?? (charging && { node: waitingNodeOf(model, id) })];
  if (!spot || !ways.nodes.has(spot.node)) return undefined;
  const { node, toward, metres = 0 } = spot;
  const edge = toward === undefined ? undefined : ways.edge(node, toward);
  const { parks, charger } = destinationOf(model, robot, edge ? undefined : node);
  if (!model.traffic && !trip && parks && charger === undefined) return undefined;
  const nodes = toward !== undefined && edge ? [node, toward] : [node];
  const share = edge ? Math.min(1, metres / edge) : 0;
  const drive = `at ${nodes} ${charger ?? share}`;
  return { robot: id, drive, nodes, share, since: 0, seconds: [], parks: false, charger };
}

/** A plant over HTTP routes its robots itself, so each stage counts as one edge. */
function byStage(model: PlantModel, robot: string, trip: RunningTrip, secondsPerMetre: number) {
  const { number, order, stage, since, seenAt, recalled } = trip;
  const [home, from, station] = [
    waitingNodeOf(model, robot),
    nodeOfPlace(model, order.from),
    nodeOfPlace(model, order.station),
  ];
  const droppedAt = seenAt.arrived !== undefined ? station : seenAt.loading !== undefined ? from : home;
  const ends = {
    sent: [home, from],
    loading: [from, from],
    loaded: [from, station],
    arrived: [station, station],
    unloaded: [station, home],
    dropped: [droppedAt, home],
  } as const;
  const [start, end] = ends[stage];
  const ways = waysOf(model, robot);
  return {
    robot,
    drive: `${number} ${stage}`,
    nodes: start === end ? [end] : [start, end],
    share: 0,
    since,
    seconds: start === end ? [] : [ways.metres({ node: start }, ways.nodes.indexOf(end)) * secondsPerMetre],
    parks: stage === "unloaded" || stage === "dropped",
    turnsBack: (recalled && stage === "loaded") || undefined,
  } satisfies ProgressView;
}
