import { InputError, type InputPath, placedAt } from "../../support/input-error.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { PlaceDistances } from "../ways/place-distances.ts";
import { type Network, networkOf } from "./layout.ts";
import { loadingPlacesOf, nodeOf, type Places, statedMetres } from "./places.ts";

/** Room for rounding, in metres. */
const TOLERANCE = 0.01;
const LISTS = ["loadingStations", "stations"] as const;

/** Checks that a plant's places and its layout fit together, or that it does without one. */
export function checkLayout(places: Places): void {
  const { layout } = places;
  if (layout) {
    const network = placedAt(["layout"], () => networkOf(layout));
    checkAllConnected(places, network);
    checkStatedDistances(places, network);
    return;
  }
  for (const { node, path } of nodesNamedIn(places)) {
    if (node !== undefined) throw new InputError("names a node, but the plant has no `layout`", path);
  }
  checkAllHaveADistance(places);
}

function checkAllHaveADistance(places: Places): void {
  const distances = new PlaceDistances(places);
  const first = item(loadingPlacesOf(places), 0).id;
  const listed = LISTS.flatMap((list) => places[list].map(({ distance }, index) => ({ distance, list, index })));
  const lost = listed[distances.to(distances.nodes.indexOf(first)).indexOf(Infinity)];
  if (!lost) return;
  const problem = lost.distance === undefined ? "is missing" : `leads by no chain of distances to ${quote(first)}`;
  throw new InputError(problem, [lost.list, lost.index, "distance"]);
}

function nodesNamedIn(places: Places): { node: string | undefined; path: InputPath }[] {
  return [
    ...LISTS.flatMap((list) => places[list].map(({ node }, index) => ({ node, path: [list, index, "node"] }))),
    ...places.robots.map(({ parking }, index) => ({ node: parking, path: ["robots", index, "parking"] })),
    ...(places.parkingPlaces ?? []).map((node, index) => ({ node, path: ["parkingPlaces", index] })),
  ];
}

/** Any robot may get any order. If ways join every place to one of them, both ways, they join all to all. */
function checkAllConnected(places: Places, { nodes, graph }: Network): void {
  const first = item(loadingPlacesOf(places), 0);
  const at = places.loadingStations.length > 0 ? ["loadingStations", 0] : ["stations", places.stations.indexOf(first)];
  const root = nodes.indexOf(nodeOf(first, at), [...at, "node"]);
  const [out, back] = [graph.metresFrom(root), graph.metresTo(root)];
  const loading = `loading station ${quote(first.id)}`;
  for (const { node, path } of nodesNamedIn(places)) {
    if (node === undefined) continue;
    const index = nodes.indexOf(node, path);
    if (item(out, index) === Infinity) throw new InputError(`no way leads from ${loading} to ${quote(node)}`, path);
    if (item(back, index) === Infinity) {
      throw new InputError(
        `no way leads from ${quote(node)} back to ${loading}; each edge is one-way unless it has \`twoWay: true\``,
        path,
      );
    }
  }
}

/** Neither a stale distance nor a mistyped edge may win unseen. */
function checkStatedDistances(places: Places, { nodes, graph }: Network): void {
  const placed = LISTS.flatMap((list) =>
    places[list].map((place, index) => ({ list, index, place, node: nodes.indexOf(nodeOf(place, [list, index])) })),
  );
  const stating = placed.filter(({ place }) => place.distance !== undefined);
  if (stating.length === 0) return;
  const named = new Set(stating.flatMap(({ place: { distance } }) => Object.keys(distance ?? {})));
  for (const { list: otherList, place: loading, node: root } of placed) {
    if (otherList === "stations" && !named.has(loading.id)) continue;
    for (const leg of ["out", "back"] as const) {
      const metres = leg === "out" ? graph.metresFrom(root) : graph.metresTo(root);
      for (const { list, index, place, node } of stating) {
        if (otherList === "stations" && typeof place.distance === "number") continue;
        const [stated, found] = [statedMetres(place, loading.id, leg), item(metres, node)];
        if (stated === undefined || Math.abs(stated - found) <= TOLERANCE) continue;
        const way = `${leg === "out" ? "out from" : "back to"} ${quote(loading.id)}`;
        const problem = `says ${stated} m ${way}, but the layout's shortest way is ${Number(found.toFixed(3))} m`;
        throw new InputError(`${problem}; remove \`distance\`, or correct it or the edges`, [list, index, "distance"]);
      }
    }
  }
}
