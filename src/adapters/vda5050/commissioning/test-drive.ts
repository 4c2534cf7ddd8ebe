import { randomBytes } from "node:crypto";
import type { DriveEnd, FleetReport } from "../../../dispatch/messages.ts";
import type { Drive } from "../../../model/drive.ts";
import { type PlantModel, speedOf } from "../../../model/plant-model.ts";
import { lengthOf, type Route } from "../../../model/ways/ways.ts";
import type { BrokerAccess } from "../broker-access.ts";
import { BrokerLink } from "../broker-link.ts";
import type { Identity } from "../channel.ts";
import { Master } from "../master.ts";
import type { VehicleSettings } from "../settings.ts";
import type { Site } from "../site.ts";
import { until } from "./listening.ts";

/** It is stopped once it has taken this many times as long as planned, and `answerTimeout` more. */
const SLOWEST = 3;

export interface TestDrive {
  readonly model: PlantModel;
  readonly site: Site;
  readonly settings: VehicleSettings;
  readonly identity: Identity | undefined;
  readonly access: BrokerAccess;
  readonly route: Route;
  isStopWanted(): boolean;
}

export interface DriveResult {
  readonly arrived: boolean;
  /** In words that follow the robot's name. */
  readonly outcome: string;
}

/** Sends one vehicle along a route, all of it released, through the same code as the dispatcher's. */
export async function testDrive(parts: TestDrive): Promise<DriveResult> {
  const { model, site, settings, identity, access, route, isStopWanted } = parts;
  const { robot, answerTimeout } = settings;
  const runId = randomBytes(6).toString("hex");
  const drive = driveAlong(route, `${runId}-check`);
  const seen: { end?: DriveEnd | undefined; takenAt?: number } = {};
  const now = () => performance.now() / 1000;
  const report = (news: FleetReport) => {
    if (news.type !== "drive-reported") return;
    if (news.reached >= 0) seen.takenAt ??= now();
    seen.end ??= news.end;
  };
  const port = {
    ...{ model, report, state: { robots: model.robots.ids.map(() => ({})) } },
    ...{ log: { info() {}, warn() {} }, memory: { get: () => ({ identity }), async set() {} } },
  };
  const master: Master = new Master({
    ...{ port, site, vehicles: [settings], runId, now },
    publish: (topic, message) => link.publish(topic, message),
    brokerLimit: () => link.packetLimit.bytes,
  });
  const link = new BrokerLink({
    ...{ options: access.options, topics: master.topics, asksForLimit: true },
    onUp: () => master.setConnected(true),
    onDown: () => master.setConnected(false),
    onMessage: (topic, text, isRetained) => master.receive(topic, text, isRetained),
  });
  const hasEnded = () => {
    master.tick();
    return seen.end !== undefined;
  };

  try {
    const planned = lengthOf(route) / speedOf(model, robot);
    // One that is not charging is sent nothing for the first.
    master.execute([
      { type: "leave-charger", robot },
      { type: "drive", robot, drive },
    ]);
    await until(() => hasEnded() || isStopWanted(), SLOWEST * planned + 2 * answerTimeout);
    const seconds = now() - (seen.takenAt ?? now());
    if (seen.end?.cause === "done") {
      const times = `${seconds.toFixed(1)} s; the plant file's speed makes that ${planned.toFixed(1)} s`;
      return { arrived: true, outcome: `drove ${lengthOf(route).toFixed(1)} m to ${route.nodes.at(-1)} in ${times}` };
    }
    if (seen.end) return { arrived: false, outcome: seen.end.reason ?? "lost its order on the way" };
    master.execute([{ type: "drive", robot, drive: { ...drive, isHalted: true } }]);
    const stands = await until(hasEnded, answerTimeout);
    const stopped = isStopWanted() ? "was stopped" : "took too long, and was stopped";
    return { arrived: false, outcome: stands ? stopped : "was told to stop, but has not said that it did; see to it" };
  } finally {
    await link.close();
  }
}

function driveAlong(route: Route, id: string): Drive {
  return {
    ...{ id, number: 1, step: "park", place: undefined, mission: undefined, order: undefined, route },
    ...{ released: route.edges.length, mayAct: false, revision: 0, joint: 0, isHalted: false },
    ...{ reached: -1, reachedAt: 0, confirmed: -1, hasActed: false },
  };
}
