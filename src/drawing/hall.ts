import { type Arc, Graph } from "../model/layout/graph.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { aislePlan } from "./aisles.ts";
import { layoutPlan } from "./layout.ts";
import { networkPlan } from "./network.ts";
import { type Bounds, boundsOf, type FloorPlan, metresApart, type Point, type Spot, unstacked } from "./plan.ts";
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
  /** Such that lanes which run side by side stay apart. */
  readonly laneWidth: number;
  readonly points: readonly Point[];
  /** With a layout, the ID of each point. */
  readonly nodes: readonly string[] | undefined;
  readonly lanes: readonly Lane[];
  /** As the plant file lists them, so each place is in one of these two. */
  readonly loadingStations: readonly HallPlace[];
  readonly stations: readonly HallPlace[];
  /** Where each robot waits. */
  readonly robots: readonly HallPlace[];
  /** Where a robot stands on each. */
  readonly chargers: readonly HallPlace[];
}

/** Each leads from one end to the other, and has at least one point. */
export interface TripWaypoints {
  readonly approach: Point[];
  readonly out: Point[];
  readonly back: Point[];
  /** From the loading station to where the robot waits, after a recall. */
  readonly retreat: Point[];
}

/** As shares of the spacing, for one robot and for two that pass, and at most of the room between lanes. */
const LANE_WIDTH = { single: 0.36, double: 0.68, ofRoom: 0.4 };

const WEST = { x: -1, y: 0 };

/** Beyond this, scaling takes long, and aisles are easier to read. */
const MOST_IN_A_NETWORK = 40;

export function hallOf(model: PlantModel): Hall {
  const { plant, layout, nodes } = model;
  const { source, drawn } = planOf(model);
  const plan = unstacked(drawn);
  const places = [...plan.loadingStations, ...plan.stations];
  const pointOf = (node: number) => (layout ? node : item(places, node).point);
  const waitsAt = nodes.waiting.map(pointOf);
  const chargesAt = (plant.chargers ?? []).map(({ node }) => pointOf(nodes.roster.indexOf(node)));
  const spots = waitingSpots(plan, [...waitsAt, ...chargesAt], source === "distances" ? WEST : undefined);
  const robots = spots.slice(0, waitsAt.length);
  // A charger finds room as a waiting robot does, unless robots are known to stand on its very node.
  const chargers = chargesAt.map((point, charger) => {
    const isParkingPlace = waitsAt.includes(point) && !places.some((place) => place.point === point);
    const isOnNode = plant.traffic || (isParkingPlace && chargesAt.indexOf(point) === charger);
    return isOnNode ? { ...item(plan.points, point), point } : item(spots, waitsAt.length + charger);
  });
  const named = (entries: readonly { readonly id: string }[], spots: readonly Spot[]) =>
    entries.map(({ id }, index) => ({ id, ...item(spots, index) }));
  const joined = new Set(plan.arcs.map(({ from, to }) => `${from} ${to}`));
  return {
    source,
    bounds: boundsOf([...plan.points, ...plan.loadingStations, ...plan.stations, ...robots, ...chargers], plan.spacing),
    spacing: plan.spacing,
    laneWidth: Math.min(
      plan.spacing * LANE_WIDTH[plant.traffic ? "single" : "double"],
      (plan.room ?? Infinity) * LANE_WIDTH.ofRoom,
    ),
    points: plan.points,
    nodes: layout?.nodes.ids,
    lanes: plan.arcs.map((arc) => ({ ...arc, oneWay: !joined.has(`${arc.to} ${arc.from}`) })),
    loadingStations: named(plant.loadingStations, plan.loadingStations),
    stations: named(plant.stations, plan.stations),
    robots: named(plant.robots, robots),
    chargers: named(plant.chargers ?? [], chargers),
  };
}

function planOf(model: PlantModel): { source: Hall["source"]; drawn: FloorPlan } {
  const { plant, layout, loadingStations } = model;
  if (layout) return { source: "layout", drawn: layoutPlan(plant, layout) };
  const places = [...plant.loadingStations, ...plant.stations];
  // Where stations load too, trips no longer fan out from the loading stations.
  const isNetwork = loadingStations.ids.length > plant.loadingStations.length;
  if (places.some(({ position }) => position)) return { source: "positions", drawn: positionPlan(model, isNetwork) };
  const fits = isNetwork && places.length <= MOST_IN_A_NETWORK;
  return { source: "distances", drawn: fits ? networkPlan(model) : aislePlan(model) };
}

const networks = new WeakMap<Hall, { readonly graph: Graph; readonly pointOf: ReadonlyMap<string, number> }>();

function networkOf(hall: Hall) {
  const network = networks.get(hall) ?? {
    graph: new Graph(hall.points.length, hall.lanes),
    pointOf: new Map(
      hall.nodes?.map((id, point) => [id, point] as const) ?? placesOf(hall).map(({ id, point }) => [id, point]),
    ),
  };
  networks.set(hall, network);
  return network;
}

export function placesOf({ loadingStations, stations }: Hall): HallPlace[] {
  return [...loadingStations, ...stations];
}

function shortestWay(hall: Hall, start: number, end: number): Point[] {
  const lanes = networkOf(hall).graph.way(start, end);
  const onward = lanes?.map((lane) => item(hall.lanes, lane).to) ?? [end];
  return [start, ...onward].map((point) => item(hall.points, point));
}

export function pointOfNode(hall: Hall, node: string): Point {
  return item(hall.points, networkOf(hall).pointOf.get(node) ?? 0);
}

/** From one node of a route to the next. Without a layout, the nodes are the places. */
export function wayBetween(hall: Hall, from: string, to: string): Point[] {
  const { graph, pointOf } = networkOf(hall);
  const [start = 0, end = 0] = [pointOf.get(from), pointOf.get(to)];
  if (graph.arcBetween(start, end) === undefined) return shortestWay(hall, start, end);
  return [item(hall.points, start), item(hall.points, end)];
}

/** The ways of one of the paper's trips, by the IDs of its robot and places. */
export function waypointsOf(
  hall: Hall,
  trip: { readonly robot: string; readonly from: string; readonly station: string },
): TripWaypoints {
  const robot = placeNamed(hall.robots, trip.robot);
  const loading = placeNamed(placesOf(hall), trip.from);
  const station = placeNamed(placesOf(hall), trip.station);
  const way = (start: Spot, end: Spot) => shortestWay(hall, start.point, end.point);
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

export function placeNamed(places: readonly HallPlace[], id: string): HallPlace {
  return item(
    places,
    places.findIndex((place) => place.id === id),
  );
}
