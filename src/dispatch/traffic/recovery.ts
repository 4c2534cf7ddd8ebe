import { type LaneRecord, laneRecordsOf } from "../../estimation/lanes.ts";
import type { Link } from "../../model/floor/roads.ts";
import { item } from "../../support/item.ts";
import type { Draft } from "../draft.ts";
import { giveUpDrive, stillLeadsThere } from "../plant-edits.ts";
import type { Robot } from "../state.ts";
import { laneInWords } from "./blockage.ts";
import { reachedOn, releasedOn, stretchOf } from "./position.ts";
import { itineraryChange, type SavedItinerary, type SavedTraffic } from "./records.ts";
import { type Itinerary, trafficOf } from "./state.ts";

/** Takes up the stored itineraries, closures and slow lanes, and forgets what no longer fits the plant file. */
export function recoverTraffic(draft: Draft, { itineraries, closures, lanes }: SavedTraffic): void {
  const { model, changes, warnings } = draft;
  const laneOf = ({ between }: Pick<SavedTraffic["lanes"][number], "between">) =>
    model.traffic?.floor.lanes.find(between);
  for (const closure of closures) {
    if (laneOf(closure) !== undefined) continue;
    changes.push({ type: "closure", closure, isClosed: false });
    warnings.push(`The plant no longer controls ${laneInWords(closure.between)}, so that is not closed any more`);
  }
  const known = lanes.flatMap(({ between, ratios, factor, seenAt }): [number, LaneRecord][] => {
    const lane = laneOf({ between });
    if (lane === undefined) changes.push({ type: "lane", between, record: undefined });
    return lane === undefined ? [] : [[lane, { ratios, factor, seenAt }]];
  });
  const kept = model.traffic ? keptItineraries(draft, itineraries) : draft.state.traffic.itineraries;
  for (const { id } of itineraries) {
    if (!model.robots.has(id) || !kept[model.robots.indexOf(id)]) changes.push(itineraryChange(model, id, undefined));
  }
  draft.updateTraffic({
    itineraries: kept,
    closures: closures.filter((closure) => laneOf(closure) !== undefined),
    lanes: laneRecordsOf(known),
  });
}

/** A robot that loses its itinerary is stopped, and then placed anew where it stands. */
function keptItineraries(draft: Draft, saved: SavedTraffic["itineraries"]): (Itinerary | undefined)[] {
  const { floor } = trafficOf(draft.model);
  const [byRobot, held] = [new Map(saved.map((itinerary) => [itinerary.id, itinerary])), new Set<number>()];
  return draft.state.robots.map((robot) => {
    const stored = byRobot.get(robot.id);
    const itinerary = stored && restored(draft, robot, stored);
    const resources = itinerary ? floor.resourcesAlong(stretchOf(itinerary, robot)) : [];
    if (itinerary && !resources.some((resource) => held.has(resource))) {
      for (const resource of resources) held.add(resource);
      return itinerary;
    }
    if (robot.isBetweenNodes) draft.updateRobot(robot.id, { isBetweenNodes: undefined }, "stored");
    giveUpDrive(draft, robot.id);
    return undefined;
  });
}

function restored({ model }: Draft, robot: Robot, saved: SavedItinerary): Itinerary | undefined {
  const { floor, roads } = trafficOf(model);
  const { first, nodes: ids, starts, stops, keys } = saved;
  if (!ids.every(floor.nodes.has)) return undefined;
  if (robot.drive?.mayAct && !stillLeadsThere(model, robot, robot.drive)) return undefined;
  const nodes = ids.map((id) => floor.nodes.indexOf(id));
  const links = nodes.flatMap((node, visit): Link[] | Link => {
    if (visit === 0) return { node, lane: -1, metres: 0 };
    return item(roads, model.robots.indexOf(robot.id)).link(item(nodes, visit - 1), node) ?? [];
  });
  const itinerary = { first, links, starts, ends: starts, released: 0, stops, isCut: false, keys, predecessors: [] };
  const fits = links.length === nodes.length && reachedOn(itinerary, robot) >= 0;
  return fits && releasedOn(itinerary, robot) < links.length ? itinerary : undefined;
}
