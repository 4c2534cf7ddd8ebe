import { describe, expect, it } from "vitest";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { nodeReached } from "../../src/adapters/vda5050/vehicle-order.ts";
import { isBusy, isLoaded, readState } from "../../src/adapters/vda5050/vehicle-state.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { hall } from "./hall.ts";

const stateWith = (fields) => readState(JSON.stringify({ orderId: "", operatingMode: "AUTOMATIC", ...fields }));
const site = new Site(modelOf(parsePlant(hall())));

describe("A state", () => {
  it("is read with nulls, numbers for IDs and keys that we do not know", () => {
    const state = stateWith({
      orderId: null,
      lastNodeId: 7,
      nodeStates: null,
      errors: null,
      agvPosition: {},
      extra: 1,
    });
    expect(state).toMatchObject({ orderId: "", lastNodeId: "7", nodeStates: [], errors: [], agvPosition: undefined });
  });

  it("without loads says nothing of the load", () => {
    expect([undefined, null, [], [{}]].map((loads) => isLoaded(stateWith({ loads })))).toEqual([
      undefined,
      undefined,
      false,
      true,
    ]);
  });

  it("is busy while a pick is paused, a status that the schemas lack", () => {
    const busyWith = (actionStatus) => isBusy(stateWith({ actionStates: [{ actionId: "tf-1.pick", actionStatus }] }));
    expect(["PAUSED", "FINISHED"].map(busyWith)).toEqual([true, false]);
  });

  it("that still shows the last order's node is no progress on the new one", () => {
    const order = { orderId: "o", nodes: ["a", "b", "c", "d"], base: 3 };
    const reached = (next) =>
      nodeReached(
        order,
        stateWith({ lastNodeId: "c", lastNodeSequenceId: 4, nodeStates: [{ nodeId: "x", sequenceId: next }] }),
      );
    expect([reached(0), reached(6)]).toEqual([0, 2]);
  });
});

describe("A vehicle is found", () => {
  it.each([
    ["on its last node", "b", [6.2, 10], "b"],
    ["on another node to which it was pushed", "b", [20, 0.3], "e"],
    ["on the edge that it has begun", "b", [9, 10], "b-c"],
    ["on a curved edge", "b", [10, 8.5], "b-c"],
    ["on an edge, with no last node", "", [20, 5], "d-e"],
    ["beside the station at which it has turned", "L", [3, 15.5], "L"],
    ["nowhere when it is far from all", "b", [10, 5], undefined],
  ])("%s", (_where, lastNodeId, [x, y], expected) => {
    const spot = site.locate(stateWith({ lastNodeId, agvPosition: { x, y } }), 0.5);
    expect(spot?.toward ? `${spot.node}-${spot.toward}` : spot?.node).toBe(expected);
  });

  it("on its own floor, where one lies above another", () => {
    const plant = hall();
    plant.layout.nodes = [
      { id: "above", x: 6, y: 10, map: "upper" },
      ...plant.layout.nodes.map((node) => ({ ...node, map: "ground" })),
    ];
    const floors = new Site(modelOf(parsePlant(plant)));
    const nodeOn = (mapId) => floors.locate(stateWith({ agvPosition: { x: 6, y: 10, mapId } }), 0.5).node;
    expect(["ground", "upper"].map(nodeOn)).toEqual(["b", "above"]);
  });
});
