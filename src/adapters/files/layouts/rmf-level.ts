import { item } from "../../../support/item.ts";
import type { NavLevel } from "./rmf-schema.ts";
import { ROLES, rounded, type Site, SiteBuilder, type SiteVehicle } from "./site.ts";

type Vertex = NavLevel["vertices"][number]["parameters"];
type Lane = NavLevel["lanes"][number]["parameters"];

const ORIENTATIONS: ReadonlyMap<string | undefined, number> = new Map([
  ["forward", 0],
  ["backward", Math.PI],
]);
/** The parameters that are read, and those that only Open-RMF's simulation reads. */
const KNOWN =
  /^(name|is_(charger|parking_spot|passthrough_point|bidirectional)|pickup_dispenser|dropoff_ingestor|spawn_robot_\w+|mutex|(un)?dock_name|lift(_cabin)?|bidirectional|graph_idx|speed_limit|orientation(_constraint)?|door_name|demo_mock_\w+|human_goal_set_name)$/;
const DOCKING = "docking manoeuvres are not run, so robots drive straight to these docks";

/** The site of one level of one fleet's graph. Only vertices on lanes count, since walls and floors use them too. */
export function levelSite(map: string, { vertices, lanes }: NavLevel): Site {
  const builder = new SiteBuilder();
  const liftOf = (index: number) => {
    const { lift, lift_cabin } = item(vertices, index).parameters;
    return lift ?? lift_cabin;
  };
  const open = lanes.filter(({ from, to }) => {
    const lift = liftOf(from) ?? liftOf(to);
    if (lift !== undefined) builder.warn("lifts are not operated, so the lanes into them are left out", lift);
    return lift === undefined;
  });
  const indices = [...new Set(open.flatMap(({ from, to }) => [from, to]))].sort((first, second) => first - second);
  const ids = idsOf(builder, new Map(indices.map((index) => [index, item(vertices, index).parameters.name])));
  const vehicles = new Map<string, SiteVehicle>();
  for (const [index, id] of ids) {
    const { x, y, parameters } = item(vertices, index);
    builder.nodes.set(id, { id, x: rounded(x), y: rounded(y), map });
    addPurposes(builder, id, parameters);
    const { spawn_robot_name: robot } = parameters;
    if (robot === undefined) continue;
    if (vehicles.has(robot)) builder.warn("of robots that share a name, only the first is kept", robot);
    else vehicles.set(robot, { id: robot, speed: undefined, parking: id, vda5050: undefined });
  }
  const drawn = new Set<string>();
  for (const { from, to, parameters } of open) {
    if (parameters.mutex !== undefined) {
      // Whoever drives a lane holds both its ends, so one will do where a robot that rests on the other must not count.
      const passed = [from, to].filter((end) => !isForResting(item(vertices, end).parameters));
      builder.addToZone(
        parameters.mutex,
        (passed.length > 0 ? passed : [from, to]).flatMap((end) => ids.get(end) ?? []),
      );
    }
    for (const edge of edgesOf(builder, ids.get(from) ?? "", ids.get(to) ?? "", parameters)) {
      const key = JSON.stringify(edge);
      if (!drawn.has(key)) builder.addEdge(edge);
      drawn.add(key);
    }
  }
  return { ...builder.site([...vehicles.values()]), hasGoalsAnywhere: true };
}

/** A vertex keeps its name. One without is called by its place in the file's list, such as `v12`. */
function idsOf(builder: SiteBuilder, names: ReadonlyMap<number, string | undefined>): Map<number, string> {
  const [given, taken] = [new Set(names.values()), new Set<string>()];
  return new Map(
    [...names].map(([index, name]) => {
      let id = name ?? `v${index}`;
      while (taken.has(id) || (id !== name && given.has(id))) id = `${id} (${index})`;
      if (name !== undefined && id !== name) builder.warn("vertices that repeat a name are renamed", id);
      taken.add(id);
      return [index, id];
    }),
  );
}

function isForResting({ is_charger, is_parking_spot, spawn_robot_name }: Vertex): boolean {
  return is_charger === true || is_parking_spot === true || spawn_robot_name !== undefined;
}

/** A task may name any vertex that has a name, so each is a station unless it is marked as something else. */
function addPurposes(builder: SiteBuilder, id: string, vertex: Vertex): void {
  const workcells = { pick: vertex.pickup_dispenser, drop: vertex.dropoff_ingestor };
  const roles = ROLES.filter((role) => workcells[role] !== undefined);
  const isGoal = vertex.name !== undefined && !isForResting(vertex) && !vertex.is_passthrough_point;
  const use = vertex.is_charger && roles.length === 0 ? "charging" : "loads";
  if (roles.length > 0 || vertex.is_charger || isGoal) {
    const description = [...new Set(roles.map((role) => workcells[role]))].join(", ") || undefined;
    const handling = new Map([[id, { roles, parameters: {} }]]);
    builder.addStation({ id, description, nodes: [id], use, handling }, vertex.is_charger ? [id] : undefined);
  }
  for (const role of roles) builder.warn("dispensers and ingestors are not told of loads", workcells[role] ?? id);
  if (vertex.is_parking_spot) builder.parkingNodes.add(id);
  if (vertex.is_passthrough_point) builder.throughNodes.add(id);
  if (vertex.mutex !== undefined) builder.addToZone(vertex.mutex, [id]);
  if (vertex.dock_name !== undefined) builder.warn(DOCKING, vertex.dock_name);
  warnOfUnknown(builder, "vertices", vertex);
}

function edgesOf(builder: SiteBuilder, from: string, to: string, lane: Lane) {
  const { speed_limit: limit = 0, door_name: door, demo_mock_lift_name: lift } = lane;
  const dock = lane.dock_name ?? lane.undock_name;
  const facing = lane.orientation ?? lane.orientation_constraint;
  const orientation = ORIENTATIONS.get(facing);
  if (facing !== undefined && orientation === undefined)
    builder.warn("orientations other than forward and backward are not kept", facing);
  if (door !== undefined) builder.warn("doors are not operated, so the lanes through them become plain lanes", door);
  if (lift !== undefined) builder.warn("lanes through mock lifts become plain lanes", lift);
  if (dock !== undefined) builder.warn(DOCKING, dock);
  warnOfUnknown(builder, "lanes", lane);
  const there = { from, to, maxSpeed: limit > 0 ? limit : undefined, orientation };
  if (!lane.bidirectional && !lane.is_bidirectional) return [there];
  // A robot faces the same way in both directions.
  return [
    there,
    { ...there, from: to, to: from, orientation: orientation === undefined ? undefined : Math.PI - orientation },
  ];
}

function warnOfUnknown(builder: SiteBuilder, kind: string, parameters: object): void {
  for (const [key, value] of Object.entries(parameters)) {
    const isSet = value && !/^(false|0)$/i.test(String(value));
    if (isSet && !KNOWN.test(key)) builder.warn(`these parameters of ${kind} are not kept`, key);
  }
}
