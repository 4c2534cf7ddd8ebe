import { type Arc, Graph } from "../model/layout/graph.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { aislePlan } from "./aisles.ts";
import { layoutPlan } from "./layout.ts";
import { type Bounds, boundsOf, metresApart, type Point, type Spot, unstacked } from "./plan.ts";
import { positionPlan } from "./positions.ts";
import { waitingSpots } from "./waiting.ts";

export interface HallPlace extends Spot {
  readonly id: string;
}

/** Leads from one of the hall's points to another. Where robots drive both ways, there are two. */
export interface Lane extends Arc {
  readonly oneWay: boolean;
}

/** A plant as the views draw it: plain data, in metres, with lists in the plant's sequence. */
export interface Hall {
  /** What the drawing rests on. Only with a layout is every way as long as it is drawn. */
  readonly source: "layout" | "positions" | "distances";
  /** Around everything, with a margin. */
  readonly bounds: Bounds;
  /** The room for each place. A station fits in 0.7 of it, and a robot in 0.4. */
  readonly spacing: number;
  readonly points: readonly Point[];
  readonly lanes: readonly Lane[];
  readonly loadingStations: readonly HallPlace[];
  readonly stations: readonly HallPlace[];
  /** Where each robot waits. */
  readonly robots: readonly HallPlace[];
}

/** Each leads from one end to the other, and has at least one point. */
export interface TripWaypoints {
  readonly approach: Point[];
  readonly out: Point[];
  readonly back: Point[];
  /** From the loading station to where the robot waits, after a recall. */
  readonly retreat: Point[];
}

const WEST = { x: -1, y: 0 };

export function hallOf(model: PlantModel): Hall {
  const { plant, layout, homes } = model;
  const hasPositions = [...plant.loadingStations, ...plant.stations].some(({ position }) => position);
  const plan = unstacked(layout ? layoutPlan(plant, layout) : hasPositions ? positionPlan(model) : aislePlan(model));
  const source = layout ? "layout" : hasPositions ? "positions" : "distances";
  const waitsAt =
    layout?.waitingNodes.map((id) => layout.nodes.indexOf(id)) ??
    homes.map((home) => item(plan.loadingStations, home).point);
  const robots = waitingSpots(plan, waitsAt, source === "distances" ? WEST : undefined);
  const named = (ids: readonly string[], spots: readonly Spot[]) =>
    ids.map((id, index) => ({ id, ...item(spots, index) }));
  const joined = new Set(plan.arcs.map(({ from, to }) => `${from} ${to}`));
  return {
    source,
    bounds: boundsOf([...plan.points, ...plan.loadingStations, ...plan.stations, ...robots], plan.spacing),
    spacing: plan.spacing,
    points: plan.points,
    lanes: plan.arcs.map((arc) => ({ ...arc, oneWay: !joined.has(`${arc.to} ${arc.from}`) })),
    loadingStations: named(model.loadingStations.ids, plan.loadingStations),
    stations: named(model.stations.ids, plan.stations),
    robots: named(model.robots.ids, robots),
  };
}

const graphs = new WeakMap<Hall, Graph>();

/** The ways of a trip, by the IDs of its robot and places. Needs only the hall, so a browser can call it. */
export function waypointsOf(
  hall: Hall,
  trip: { readonly robot: string; readonly from: string; readonly station: string },
): TripWaypoints {
  const graph = graphs.get(hall) ?? new Graph(hall.points.length, hall.lanes);
  graphs.set(hall, graph);
  const robot = placeNamed(hall.robots, trip.robot);
  const loading = placeNamed(hall.loadingStations, trip.from);
  const station = placeNamed(hall.stations, trip.station);
  const way = ({ point: start }: Spot, { point: end }: Spot) => {
    const onward = graph.way(start, end)?.map((lane) => item(hall.lanes, lane).to) ?? [end];
    return [start, ...onward].map((point) => item(hall.points, point));
  };
  const aside = metresApart(robot, item(hall.points, robot.point)) > 0 ? [{ x: robot.x, y: robot.y }] : [];
  return {
    approach: [...aside, ...way(robot, loading)],
    out: way(loading, station),
    back: [...way(station, robot), ...aside],
    retreat: [...way(loading, robot), ...aside],
  };
}

/** Where a robot is after a share of a leg, from 0 to 1, and its heading in radians from the x axis. */
export function poseAlong(waypoints: readonly Point[], share: number): Point & { readonly heading: number } {
  const lengths = waypoints.slice(1).map((end, index) => metresApart(item(waypoints, index), end));
  let toGo = Math.max(0, share) * lengths.reduce((sum, length) => sum + length, 0);
  let pose = { ...item(waypoints, 0), heading: 0 };
  for (const [index, length] of lengths.entries()) {
    if (length === 0) continue;
    const [start, end] = [item(waypoints, index), item(waypoints, index + 1)];
    const [dx, dy, part] = [end.x - start.x, end.y - start.y, Math.min(1, toGo / length)];
    pose = { x: start.x + part * dx, y: start.y + part * dy, heading: Math.atan2(dy, dx) };
    toGo -= length;
    if (toGo <= 0) break;
  }
  return pose;
}

function placeNamed(places: readonly HallPlace[], id: string): HallPlace {
  return item(
    places,
    places.findIndex((place) => place.id === id),
  );
}
