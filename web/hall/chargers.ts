import { BoxGeometry, MeshLambertMaterial } from "three";
import type { Hall, HallPlace } from "../../src/drawing/hall.ts";
import { metresApart } from "../../src/drawing/plan.ts";
import type { ChargerView } from "../../src/server/views/charging.ts";
import { item } from "../../src/support/item.ts";
import type { Palette } from "../ui/theme.ts";
import { Blocks, type Pose } from "./blocks.ts";
import { facingAway } from "./building.ts";

const PARTS = 4;
/** From the middle of the pad, in the hall's spacing. */
const POST_AHEAD = 0.38;

/** One beside its node is square to the rows of robots that wait there. */
function poseOf(hall: Hall, charger: HallPlace): Pose {
  const [pose, quarter] = [facingAway(hall, charger), Math.PI / 2];
  const isAside = metresApart(charger, item(hall.points, charger.point)) > 0;
  return isAside ? { ...pose, heading: Math.round(pose.heading / quarter) * quarter } : pose;
}

/** Each charger is a pad and a post. The pad is filled while a robot charges there, and all is red after a failure. */
export class Chargers {
  readonly layer: Blocks;
  readonly poses: readonly Pose[];

  constructor(hall: Hall) {
    this.poses = hall.chargers.map((charger) => poseOf(hall, charger));
    this.layer = new Blocks(new BoxGeometry(), new MeshLambertMaterial(), PARTS * this.poses.length, hall.spacing);
  }

  arrange(chargers: readonly ChargerView[], colour: Palette): void {
    const { layer } = this;
    layer.clear();
    for (const [index, pose] of this.poses.entries()) {
      const { phase, fault } = chargers[index] ?? {};
      const paint = colour(fault === undefined ? "paint-charging" : "paint-alarm");
      layer.add(pose, { size: [0.62, 0.48, 0.032] }, paint);
      if (phase !== "charging") layer.add(pose, { size: [0.54, 0.4, 0.038] }, colour("hall-floor"));
      layer.add(pose, { size: [0.1, 0.26, 0.16], at: [POST_AHEAD, 0, 0] }, colour("hall-chassis"));
      layer.add(pose, { size: [0.12, 0.28, 0.06], at: [POST_AHEAD, 0, 0.16] }, paint);
    }
  }
}
