import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { least } from "../support/least.ts";
import { type FloorPlan, isClearOf, metresApart, type Point, spacingOf, twoWay } from "./plan.ts";

/** More straight lanes than this are a thicket; then each place is joined to one loading station only. */
const MOST_DIRECT_LANES = 200;
/** Steps of this angle never point the same way twice. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** For a plant with positions and no layout: straight lanes between the places. */
export function positionPlan(model: PlantModel): FloorPlan {
  const points = completedPositions(model);
  const spots = points.map((position, point) => ({ ...position, point }));
  const loadingStations = spots.slice(0, model.loadingStations.ids.length);
  const direct = loadingStations.length * spots.length <= MOST_DIRECT_LANES;
  const arcs = spots.flatMap((spot) => {
    const earlier = loadingStations.slice(0, spot.point);
    const nearest = least(earlier, (loading) => metresApart(loading, spot));
    const starts = direct || !nearest ? earlier : [nearest];
    return starts.flatMap((start) => twoWay(start.point, spot.point, metresApart(start, spot)));
  });
  const stations = spots.slice(loadingStations.length);
  return { points, arcs, loadingStations, stations, spacing: spacingOf(points, points) };
}

/** A place without a position goes where there is room, at about its distance from the first loading station. */
function completedPositions({ plant, distances }: PlantModel): Point[] {
  const given = [...plant.loadingStations, ...plant.stations].map(({ position }) => position);
  const metres = [...item(distances.between, 0), ...item(distances.out, 0)];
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
