import { type Drive, endOf, heldNodesOf, isFullyReleased } from "../../model/drive.ts";
import { placeOf } from "../../model/mission.ts";
import { nodeOfPlace, type PlantModel, waitingNodeOf, waysOf } from "../../model/plant-model.ts";
import type { Spot } from "../../model/ways/ways.ts";
import { item } from "../../support/item.ts";
import type { Robot } from "../state.ts";
import { takesDrives } from "../vehicles/fitness.ts";
import { NOTHING, type StationRule } from "./rule.ts";

/** Far enough before the end of what is released that a vehicle need not brake, and near enough not to hog a station. */
const METRES_AHEAD = 5;

/**
 * For real vehicles: one holds a station's node from its release until it has reached the next node, also if it only
 * passes. Stations that follow one another are taken together, so that no vehicle waits while it blocks one.
 */
export const keepingClear: StationRule = {
  holdingOf({ model }, robot) {
    const { id, drive, spot, reserved = [], isWrittenOff, watch } = robot;
    const { contact, strayNodes = [], spot: reported, isSpotMeasured } = watch.condition ?? {};
    // One that is written off blocks a station only while its own position says so.
    if (isWrittenOff) {
      return contact === "heard" && isSpotMeasured
        ? { released: [], standsOn: stationUnder(model, reported) }
        : NOTHING;
    }
    const isTold = drive !== undefined && drive.released >= 0;
    const ahead = isTold ? heldNodesOf(drive) : [];
    const standsOn = isTold || spot?.node === waitingNodeOf(model, id) ? undefined : stationUnder(model, spot);
    return {
      released: [...ahead, ...reserved, ...strayNodes].filter((node) => model.stationNodes.has(node)),
      standsOn,
    };
  },

  wishOf({ model }, robot, drive) {
    if (!takesDrives(robot)) return undefined;
    if (drive.released < 0)
      return { stations: leadingStations(model, drive.route.nodes.slice(0, 1)), isStanding: true };
    if (isFullyReleased(drive) || drive.confirmed < drive.revision) return undefined;
    const left = drive.route.edges.slice(drive.reached, drive.released);
    if (left.length > 1 && left.reduce((sum, metres) => sum + metres) > METRES_AHEAD) return undefined;
    return { stations: stationsAfter(model, robot, drive, drive.released), isStanding: left.length === 0 };
  },

  // The first release ends before the next station, so a drive that was never confirmed cannot lead to a pick.
  grant({ model }, robot, drive, { stations }) {
    const isFirst = drive.released < 0;
    const onRoute = isFirst ? 1 : Math.min(stations.length, endOf(drive) - drive.released);
    let released = drive.released + onRoute;
    while (released < endOf(drive) && !model.stationNodes.has(item(drive.route.nodes, released + 1))) released++;
    const reserved = isFirst
      ? stationsAfter(model, robot, drive, 0).filter((node) => robot.reserved?.includes(node))
      : stations.slice(onRoute);
    const mayAct = released === endOf(drive) && drive.place !== undefined;
    return { released, mayAct, reserved: reserved.length > 0 ? reserved : undefined };
  },
};

function stationUnder({ stationNodes }: PlantModel, spot: Spot | undefined): string | undefined {
  return spot && spot.toward === undefined && stationNodes.has(spot.node) ? spot.node : undefined;
}

function leadingStations({ stationNodes }: PlantModel, nodes: readonly string[]): string[] {
  const free = nodes.findIndex((node) => !stationNodes.has(node));
  return nodes.slice(0, free < 0 ? nodes.length : free);
}

/** The stations that follow a node without a gap, through the end of the drive and into those of the later steps. */
function stationsAfter(model: PlantModel, { id, mission }: Robot, { route, step }: Drive, index: number): string[] {
  const nodes = route.nodes.slice(index + 1);
  const later = mission && step !== "park" ? mission.steps.slice(mission.cursor + 1) : [];
  let start = item(route.nodes, route.edges.length);
  for (const next of later) {
    if (!mission || leadingStations(model, nodes).length < nodes.length) break;
    const place = placeOf(next, mission.order);
    const end = place === undefined ? waitingNodeOf(model, id) : nodeOfPlace(model, place);
    nodes.push(...(waysOf(model, id).route({ node: start }, end)?.nodes.slice(1) ?? []));
    start = end;
  }
  return leadingStations(model, nodes);
}
