import type { Arc } from "../model/layout/graph.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { neighbourLanes } from "./neighbours.ts";
import { type FloorPlan, isClearOf, metresApart, type Point, type Spot, spacingOf, twoWay } from "./plan.ts";

/** More straight lanes than this are a thicket; then each place is joined to one loading station only. */
const MOST_DIRECT_LANES = 200;
/** Finding neighbours takes up to the cube of this. */
const MOST_NEIGHBOURS = 200;
/** Steps of this angle never point the same way twice. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** For a plant with positions and no layout: straight lanes between the places. */
export function positionPlan(model: PlantModel, isNetwork: boolean): FloorPlan {
  const points = completedPositions(model);
  const spots = points.map((position, point) => ({ ...position, point }));
  const loadingStations = spots.slice(0, model.plant.loadingStations.length);
  const hubs = isNetwork ? spots : loadingStations;
  const arcs = isNetwork && spots.length <= MOST_NEIGHBOURS ? neighbourLanes(points) : lanesFrom(hubs, spots);
  const stations = spots.slice(loadingStations.length);
  return { points, arcs, loadingStations, stations, spacing: spacingOf(points, points) };
}

function lanesFrom(hubs: readonly Spot[], spots: readonly Spot[]): Arc[] {
  const direct = hubs.length * spots.length <= MOST_DIRECT_LANES;
  return spots.flatMap((spot) => {
    const earlier = hubs.slice(0, spot.point);
    const nearest = least(earlier, (hub) => metresApart(hub, spot));
    const starts = direct || !nearest ? earlier : [nearest];
    return starts.flatMap((start) => twoWay(start.point, spot.point, metresApart(start, spot)));
  });
}

/** A place without a position goes where there is room, at about its distance from the first place. */
function completedPositions({ plant, plainWays }: PlantModel): Point[] {
  const given = [...plant.loadingStations, ...plant.stations].map(({ position }) => position);
  const metres = Array.from(plainWays.from(0));
  const taken = given.filter((position) => position !== undefined);
  const known = given.findIndex((position) => position !== undefined);
  const centre = { x: item(taken, 0).x - item(metres, known), y: item(taken, 0).y };
  const room = Math.max(spacingOf(taken, taken), Math.max(...metres) / (10 + Math.sqrt(metres.length)));
  let angle = 0;
  return given.map((position, place) => {
    if (position) return position;
    for (let radius = item(metres, place); ; radius += room / 4) {
      angle += GOLDEN_ANGLE;
      const spot = { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
      if (!isClearOf(taken, spot, room)) continue;
      taken.push(spot);
      return spot;
    }
  });
}
