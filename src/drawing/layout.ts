import type { LayoutNode } from "../model/layout/layout.ts";
import type { Place, PlantLayout } from "../model/layout/places.ts";
import type { Plant } from "../model/plant.ts";
import { roomBesideLanes } from "./lane-room.ts";
import { type Bounds, boundsOf, type FloorPlan, type Point, spacingOf } from "./plan.ts";

/** For a plant with a layout: its nodes and edges, in their sequence. */
export function layoutPlan(plant: Plant, layout: PlantLayout): FloorPlan {
  const nodes = layout.nodes.ids.map(layout.node);
  const shifts = mapShifts(nodes);
  const drawn = ({ x, y }: Point, { map }: LayoutNode) => ({ x: x + (shifts.get(map) ?? 0), y });
  const points = nodes.map((node) => drawn(node, node));
  const spotOn = (id: string, position?: Point) => ({
    ...drawn(position ?? layout.node(id), layout.node(id)),
    point: layout.nodes.indexOf(id),
  });
  const spotOf = ({ id, node = id, position }: Place) => spotOn(node, position);
  const [loadingStations, stations] = [plant.loadingStations.map(spotOf), plant.stations.map(spotOf)];
  const bays = [...layout.waitingNodes, ...(plant.chargers ?? []).map(({ node }) => node)].map((id) => spotOn(id));
  const spacing = spacingOf([...loadingStations, ...stations, ...bays], points);
  const room = roomBesideLanes({ points, arcs: layout.arcs });
  return {
    points,
    room,
    arcs: layout.arcs,
    loadingStations,
    stations,
    spacing: fitted(spacing, room, plant.traffic ? shortestEdgeOf(layout) : Infinity),
  };
}

/**
 * Things are drawn smaller where lanes are close, so that a bay reaches no other lane, and where edges are short, since
 * under traffic control robots stand on neighbouring nodes.
 */
function fitted(spacing: number, room: number, shortestEdge: number): number {
  return Math.max(spacing / 2, Math.min(spacing, 1.4 * room, 1.7 * shortestEdge));
}

function shortestEdgeOf({ arcs }: PlantLayout): number {
  return arcs.reduce((least, { length }) => Math.min(least, length || least), Infinity);
}

/** A map that would cover an earlier one, as an upper floor does, is drawn to the east of them all. */
function mapShifts(nodes: readonly LayoutNode[]): Map<string | undefined, number> {
  const maps = new Map<string | undefined, LayoutNode[]>(nodes.map(({ map }) => [map, []]));
  for (const node of nodes) maps.get(node.map)?.push(node);
  const shifts = new Map<string | undefined, number>();
  const drawn: Bounds[] = [];
  let east = -Infinity;
  for (const [map, own] of maps) {
    const bounds = boundsOf(own);
    const gap = Math.max(3, (bounds.maxX - bounds.minX) / 5);
    const shift = map !== undefined && drawn.some((other) => overlap(bounds, other)) ? east + gap - bounds.minX : 0;
    shifts.set(map, shift);
    if (map !== undefined) drawn.push({ ...bounds, minX: bounds.minX + shift, maxX: bounds.maxX + shift });
    east = Math.max(east, bounds.maxX + shift);
  }
  return shifts;
}

function overlap(first: Bounds, second: Bounds): boolean {
  return (
    first.minX <= second.maxX && second.minX <= first.maxX && first.minY <= second.maxY && second.minY <= first.maxY
  );
}
