import { type Drive, heldNodesOf } from "../../model/drive.ts";
import type { Extent, Floor } from "../../model/floor/floor.ts";
import type { Between } from "../../model/floor/traffic-rules.ts";
import { nodeInWords } from "../../model/plant-model.ts";
import { item } from "../../support/item.ts";
import { Reach } from "../../traffic/reach.ts";
import type { Draft } from "../draft.ts";
import { haltDrive } from "../drives/routing.ts";
import { itineraryOf, unplaceRobot } from "./placing.ts";
import { stretchOf } from "./position.ts";
import { trafficOf } from "./state.ts";
import { isInTheWay, lanesShutBy, pointOfSpot, type Stray, strayOf } from "./whereabouts.ts";

export function laneInWords([first, second]: Between): string {
  return `the lane between ${first} and ${second}`;
}

/** Works out which lanes nobody can drive: those that are closed, and those near a stuck robot or a stray. */
export function reviewBlockage(draft: Draft): void {
  const { floor } = trafficOf(draft.model);
  const { robots, traffic } = draft.state;
  const [causes, inTheWay] = [new Map<number, string>(), new Map<number, string>()];
  const shut = (lanes: Iterable<number>, robot: string, cause: string) => {
    for (const lane of lanes) {
      causes.set(lane, cause);
      inTheWay.set(lane, robot);
    }
  };
  for (const [index, robot] of robots.entries()) {
    const itinerary = traffic.itineraries[index];
    if (itinerary && robot.watch.isStuck) {
      const stretch = stretchOf(itinerary, robot);
      const where = nodeInWords(draft.model, floor.nodes.idAt(item(stretch, 0)));
      shut(floor.lanesBlockedBy(stretch), robot.id, `${robot.id} is held up at ${where}`);
    }
    const stray = itinerary && !robot.watch.condition && !robot.lastSeen ? undefined : strayOf(draft, robot);
    if (!stray) continue;
    shut(lanesShutBy(draft, stray), robot.id, `${robot.id} stands in the way`);
    stopThoseHeadingFor(draft, stray);
  }
  for (const { between } of traffic.closures) {
    const lane = floor.lanes.find(between);
    if (lane !== undefined) causes.set(lane, `${laneInWords(between)} is closed`);
  }
  const before = traffic.blockage.causes;
  if (causes.size === before.size && [...causes].every(([lane, cause]) => before.get(lane) === cause)) return;
  const blockage = { causes, robots: inTheWay, reach: new Reach(new Set(causes.keys())) };
  draft.updateTraffic({ blockage, isRoundDue: true, jams: new Map() });
  draft.hasNews = true;
}

/** A release cannot be taken back, so a vehicle that would run into a stray is told to cancel its order. */
function stopThoseHeadingFor(draft: Draft, stray: Stray): void {
  const { floor } = trafficOf(draft.model);
  const { drive: own } = draft.robot(stray.id);
  // What is released to it on a drive that is still wanted was free then, and has been its own since.
  const unforeseen = own && !own.isHalted && !itineraryOf(draft, stray.id) ? { ...stray, nodes: [] } : stray;
  const shut = new Set(lanesShutBy(draft, unforeseen));
  const isShut = (from = "", to = "") => shut.has(floor.lanes.find([from, to]) ?? -1);
  for (const robot of draft.state.robots) {
    const { id, drive, isBetweenNodes } = robot;
    if (id === stray.id) continue;
    // One that has stopped short of the stray cannot go on as planned, and is a stray itself.
    const itinerary = itineraryOf(draft, id);
    if (isBetweenNodes && itinerary && isShut(...stretchOf(itinerary, robot).map(floor.nodes.idAt)))
      unplaceRobot(draft, id);
    if (!drive || drive.isHalted) continue;
    const nodes = heldNodesOf(drive);
    const runsIntoIt = itinerary
      ? nodes.some((node, index) => index > 0 && isShut(nodes[index - 1], node))
      : isInTheWay(floor, unforeseen, restOfEdge(floor, drive));
    if (runsIntoIt) haltDrive(draft, id);
  }
}

/** What is left of the drive of a stray to the end of its edge. */
function restOfEdge(floor: Floor, { route: { nodes, offset } }: Drive): Extent {
  const [node, toward] = [item(nodes, 0), item(nodes, 1)];
  return [pointOfSpot(floor, { node, toward, metres: offset }), pointOfSpot(floor, { node: toward })];
}
