import { afterPass, type LaneRecord, withPass } from "../../estimation/lanes.ts";
import { isMeasurable } from "../../estimation/speeds.ts";
import { type Drive, isAtEnd } from "../../model/drive.ts";
import { type Mission, stepOf } from "../../model/mission.ts";
import { taskOf } from "../../model/order.ts";
import { speedOf, waitingNodeOf } from "../../model/plant-model.ts";
import type { Draft } from "../draft.ts";
import type { DriveReport } from "../messages.ts";
import { disturb } from "../missions.ts";
import type { Watch } from "../state.ts";
import { trafficOf } from "./state.ts";
import { laneOn, learnedLaneFactor, presentPace } from "./timing.ts";

/** A lane's record is stored again once its factor has changed by this share. */
const CHANGE_TO_STORE = 0.1;

/**
 * Measures the edges that a report says were driven. The time runs from when the robot had both reached the node before
 * and been released to the next, so no waiting is in it. Returns what is then known of the robot.
 */
export function measurePasses(draft: Draft, id: string, before: Drive, after: Drive, report: DriveReport): Watch {
  const { model, dispatcher, now } = draft;
  const robot = draft.robot(id);
  const { watch, mission } = robot;
  const from = Math.max(0, before.reached);
  if (after.reached <= from) return watch;
  const metres = after.route.edges.slice(from, after.reached).reduce((sum, edge) => sum + edge, 0);
  const nominal = (metres - (from === 0 ? after.route.offset : 0)) / speedOf(model, id);
  const next = { ...watch, busySince: now, hasJustStarted: false };
  if (watch.busySince === undefined || report.isDisturbed) return next;

  const pass = { nominal, measured: now - watch.busySince, at: now };
  const isSameLeg = watch.leg?.mission === mission?.number && watch.leg?.since === mission?.since;
  const { nominal: nominalSoFar = 0, measured: measuredSoFar = 0 } = (isSameLeg && watch.leg) || {};
  next.leg = mission && {
    mission: mission.number,
    since: mission.since,
    nominal: nominalSoFar + nominal,
    measured:
      measuredSoFar +
      pass.measured / (after.reached === from + 1 ? learnedLaneFactor(draft, laneOn(draft, after, from)) : 1),
  };
  // A real vehicle that starts from a stand has to get the message and to speed up.
  const isSteady = after.reached === from + 1 && !(dispatcher.fleet.kind === "vehicles" && watch.hasJustStarted);
  const lane = isSteady && isMeasurable(pass) ? laneOn(draft, after, from) : undefined;
  if (lane === undefined) return next;
  next.paces = withPass(watch.paces ?? [], pass.measured / nominal / learnedLaneFactor(draft, lane));
  learnLane(draft, lane, afterPass(draft.state.traffic.lanes.get(lane), pass, presentPace(draft, robot)));
  return next;
}

function learnLane(draft: Draft, lane: number, record: LaneRecord | undefined): void {
  const { lanes } = draft.state.traffic;
  const known = lanes.get(lane);
  if (!known && !record) return;
  draft.updateTraffic({ lanes: record ? lanes.with(lane, record, true) : lanes.without(lane) });
  const [was, is] = [known?.factor ?? 1, record?.factor ?? 1];
  if (Math.abs(is / was - 1) < CHANGE_TO_STORE) return;
  const between = trafficOf(draft.model).floor.lanes.between(lane);
  draft.changes.push({ type: "lane", between, record: is > 1 ? record : undefined });
  draft.updateTraffic({ isUnsettled: true });
}

/**
 * At the end of a leg, counts as waiting all but the time that the shortest way would have taken at the pace that the
 * robot drove. So no wait in traffic, no detour and no lane that is known to be slow is learned as its slowness.
 */
export function discountTraffic(draft: Draft, id: string): void {
  const { mission, drive, watch } = draft.robot(id);
  if (mission?.phase !== "driving" || !drive || !isAtEnd(drive) || drive.mission !== mission.number) return;
  const isThere = drive.place !== undefined || drive.route.nodes.at(-1) === waitingNodeOf(draft.model, id);
  const shortest = isThere && drive.step === stepOf(mission) ? shortestLeg(draft, id, mission) : undefined;
  if (shortest === undefined) return;
  const leg = watch.leg?.mission === mission.number && watch.leg.since === mission.since ? watch.leg : undefined;
  if (shortest > 0 && !leg?.nominal) disturb(draft, id);
  const driving = leg?.nominal ? (shortest * leg.measured) / leg.nominal : 0;
  const waited = draft.now - mission.since - driving;
  if (waited > 1e-9) draft.updateMission(id, { waited }, "stored");
}

function shortestLeg({ model }: Draft, id: string, mission: Mission): number | undefined {
  const [robot, { from, station }] = [model.robots.indexOf(id), taskOf(model, mission.order)];
  const step = stepOf(mission);
  if (step === "pick") return mission.approach?.nominal;
  if (step === "drop") return model.nominal.out(robot, from, station);
  return step === "park" ? model.nominal.back(robot, station) : undefined;
}
