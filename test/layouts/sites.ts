import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { save } from "../files/scratch.ts";

/** Nodes as `{ id: [x, y] }`, edges as "A>B", stations as `{ id: "node node" }`. */
export function lifLayout(nodes, edges, stations = undefined, layoutId = "ground") {
  return {
    layoutId,
    nodes: Object.entries(nodes).map(([nodeId, [x, y]]) => ({ nodeId, nodePosition: { x, y } })),
    edges: edges.split(" ").map((edgeId) => {
      const [startNodeId, endNodeId] = edgeId.split(">");
      return { edgeId, startNodeId, endNodeId };
    }),
    stations:
      stations &&
      Object.entries(stations).map(([stationId, ids]) => ({ stationId, interactionNodeIds: ids.split(" ") })),
  };
}

/** A one-way triangle with sides of 3, 4 and 5 m. */
export function triangle(stations = { In: "A", Out: "B" }, moreNodes = {}, moreEdges = "") {
  return lifLayout({ A: [0, 0], B: [3, 0], C: [3, 4], ...moreNodes }, `A>B B>C C>A ${moreEdges}`.trim(), stations);
}

export function imported(content, options = {}) {
  const isText = typeof content === "string" || Buffer.isBuffer(content);
  const path = save("layout", isText ? content : JSON.stringify({ layouts: [content].flat() }));
  return importPlant(path, { loading: ["In"], ...options });
}

export function distancesIn({ plant }) {
  const loading = plant.loadingStations[0].id;
  return Object.fromEntries(
    plant.stations.map(({ id, distance }) => [id, [distance[loading].out, distance[loading].back]]),
  );
}

export const withAll = (layout, options = {}) =>
  imported(layout, { loading: undefined, allStations: true, ...options });
export const bothWays = (lanes) => lanes.replace(/(\w+)-(\w+)/g, "$1>$2 $2>$1");
export const parkingIn = ({ plant }) => plant.robots.map(({ parking }) => parking);

/** A corridor A, B, C between two stations. */
export function corridor(nodes, lanes, stations = {}) {
  const all = { A: [0, 0], B: [10, 0], C: [20, 0], ...nodes };
  return lifLayout(all, bothWays(`A-B B-C ${lanes}`.trim()), { In: "A", Out: "C", ...stations });
}

/** Gives nodes of a LIF layout their actions, each a type or a whole action. */
export function offering(layout, actionsByNode) {
  for (const node of layout.nodes) {
    const actions = actionsByNode[node.nodeId]?.map((action) => (action.actionType ? action : { actionType: action }));
    if (actions) node.vehicleTypeNodeProperties = [{ actions }];
  }
  return layout;
}

export function withBatteries(plant) {
  const battery = { range: 4000, chargeTime: 1800 };
  return parsePlant({ ...plant, robots: plant.robots.map((robot) => ({ ...robot, battery })) });
}
