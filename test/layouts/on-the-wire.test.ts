import { describe, expect, it } from "vitest";
import { workshop } from "../vda5050/workshop.ts";
import { corridor, offering, withAll } from "./sites.ts";

/** The nodes and edges that vehicles are sent for one load from In to Out. */
function sentFor({ plant }, version) {
  const shop = workshop(plant, {
    prepare(vehicles) {
      for (const vehicle of Object.values(vehicles)) vehicle.version = version;
    },
  });
  shop.place("O1", { from: "In", station: "Out" });
  shop.untilIs("O1", "delivered");
  const orders = shop.ordersTo(shop.carrierOf("O1").id);
  expect(new Set(orders.map((order) => order.version))).toEqual(new Set([version]));
  return { nodes: orders.flatMap(({ nodes }) => nodes), edges: orders.flatMap(({ edges }) => edges) };
}

const parametersOf = (parts, type) =>
  parts.flatMap(({ actions }) => actions).find(({ actionType }) => actionType === type).actionParameters;

describe.each([
  ["2.1.0", { maxHeight: 2 }, 0.3],
  ["3.0.0", { maximumMobileRobotHeight: 2 }, { a: 0.3, b: 0.3 }],
])("vehicles of VDA 5050 %s are sent", (version, height, allowedDeviationXY) => {
  it("a LIF file's shelf heights, action parameters, curves and required actions", async () => {
    const layout = offering(corridor({ P: [0, 4] }, "A-P", { Low: "C" }), {
      A: [{ actionType: "pick", actionParameters: [{ key: "loadType", value: "KLT" }] }, "drop"],
    });
    for (const [index, metres] of ["0.55", "5.0", "0.0"].entries()) layout.stations[index].stationHeight = metres;
    const controlPoints = [
      { x: 0, y: 0 },
      { x: 5, y: -1 },
      { x: 10, y: 0 },
    ];
    const trajectory = { degree: 2, knotVector: [0, 0, 0, 1, 1, 1], controlPoints };
    const actions = [{ actionType: "beep", requirementType: "REQUIRED", blockingType: "NONE" }];
    layout.edges[0].vehicleTypeEdgeProperties = [{ maxHeight: 2, trajectory, actions }];
    const { nodes, edges } = sentFor(await withAll(layout), version);
    expect(parametersOf(nodes, "pick")).toContainEqual({ key: "height", value: 0.55 });
    expect(parametersOf(nodes, "pick")).toContainEqual({ key: "loadType", value: "KLT" });
    expect(parametersOf(nodes, "drop")).toContainEqual({ key: "height", value: 5 });
    expect(edges.find(({ edgeId }) => edgeId === "A>B")).toMatchObject({
      ...height,
      trajectory,
      actions: [{ actionType: "beep" }],
    });
  });

  it("the properties of openTCS's points and paths", async () => {
    const property = (name, value) => `<property name="vda5050:${name}" value="${value}"/>`;
    const model = `<model><point name="A" positionX="0" positionY="0"/><point name="C" positionX="20000" positionY="0"/>
      <point name="B" positionX="10000" positionY="0">${property("deviationXY", 0.3)}${property("deviationTheta", 90)}
        ${property("action.01", "beep")}${property("action.01.parameter.tune", "integer:2")}</point>
      <path name="AB" sourcePoint="A" destinationPoint="B" maxReverseVelocity="900">${property("orientation.forward", 90)}</path>
      <path name="BC" sourcePoint="B" destinationPoint="C" maxReverseVelocity="900"/><vehicle name="V1"/>
      <point name="P" positionX="0" positionY="4000"/><path name="AP" sourcePoint="A" destinationPoint="P" maxReverseVelocity="900"/>
      <location name="In"><link point="A"/></location><location name="Out"><link point="C"/></location></model>`;
    const { nodes, edges } = sentFor(await withAll(model), version);
    expect(nodes.find(({ nodeId }) => nodeId === "B").nodePosition).toMatchObject({
      allowedDeviationXY,
      allowedDeviationTheta: Math.PI / 2,
    });
    expect(parametersOf(nodes, "beep")).toEqual([{ key: "tune", value: 2 }]);
    expect(edges.find(({ edgeId }) => edgeId === "AB").orientation).toBe(Math.PI / 2);
  });
});
