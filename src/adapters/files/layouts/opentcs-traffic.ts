import { metresOf, textOf } from "./opentcs-values.ts";
import { type Site, warningOn } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** The blocks of an openTCS plant model, as zones. */
export function blocksIn(model: XmlElement, site: Site) {
  const nodesByName = nodesOfResources(model, site);
  const blocks = new Map<string, Set<string>>();
  const [unknown, directed] = [new Set<string>(), new Set<string>()];
  for (const block of childrenOf(model, "block")) {
    const name = block.attributes.name?.normalize() || "Block";
    let id = name;
    for (let copy = 2; blocks.has(id); copy++) id = `${name} (${copy})`;
    const members = childrenOf(block, "member").map((member) => member.attributes.name?.normalize() ?? "");
    for (const member of members) if (!nodesByName.has(member)) unknown.add(member);
    blocks.set(id, new Set(members.flatMap((member) => nodesByName.get(member) ?? [])));
    if (/^\s*SAME_DIRECTION/i.test(block.attributes.type ?? "")) directed.add(id);
  }
  return {
    zones: [...blocks].flatMap(([id, nodes]) => (nodes.size > 0 ? [{ id, nodes: [...nodes] }] : [])),
    warnings: [
      ...warningOn(
        "blocks that let vehicles follow one another (SAME_DIRECTION_ONLY) hold one robot at a time",
        directed,
      ),
      ...warningOn("members of blocks that the file lacks are left out", unknown),
    ],
  };
}

/** A zone holds only nodes, so a path stands for both its ends, and a location for the points that it is linked to. */
function nodesOfResources(model: XmlElement, { layout, stations }: Site): Map<string, readonly string[]> {
  const points = new Set(layout.nodes.map(({ id }) => id));
  const nodes = new Map<string, readonly string[]>();
  const add = (name: string, more: readonly string[]) => nodes.set(name, [...(nodes.get(name) ?? []), ...more]);
  for (const path of childrenOf(model, "path")) {
    const ends = [textOf(path, "sourcePoint"), textOf(path, "destinationPoint")].filter((end) => points.has(end));
    add(textOf(path, "name"), ends);
  }
  for (const station of stations) add(station.id, station.nodes);
  for (const point of points) add(point, [point]);
  return nodes;
}

/** From the point that a vehicle reports to its farthest corner. Older formats give no width, so it counts as square. */
export function radiusOf(vehicle: XmlElement): number | undefined {
  const [box = vehicle] = childrenOf(vehicle, "boundingBox");
  const length = metresOf(box, "length") ?? 0;
  if (length <= 0) return undefined;
  const reach = (side: number, offset: string) => Math.abs(side) / 2 + Math.abs(metresOf(box, offset) ?? 0);
  return Math.hypot(reach(length, "referenceOffsetX"), reach(metresOf(box, "width") || length, "referenceOffsetY"));
}
