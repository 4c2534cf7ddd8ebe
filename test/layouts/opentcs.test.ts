import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { refusal } from "../files/scratch.ts";
import { distancesIn, imported } from "./sites.ts";

const path = (from, to, length, more = 'maxVelocity="1000" maxReverseVelocity="0"') =>
  `<path name="${from}${to}" sourcePoint="${from}" destinationPoint="${to}" length="${length}" ${more}/>`;

function model({ x = "positionX", y = "positionY", head = "", more = "", out = "Out" } = {}) {
  return `${head}<model>
    <point name="A" ${x}="0" ${y}="0" vehicleOrientationAngle="NaN"/>
    <point name="B" ${x}="3000" ${y}="0" vehicleOrientationAngle="270"/>
    <point name="P" ${x}="3000" ${y}="4000" type="PARK_POSITION"/>
    ${path("A", "B", 3500)} ${path("B", "P", 4000)} ${path("P", "A", 5000)}
    <location name="In"><link point="A"/></location>
    <location name="${out}"><link point="B"/></location>
    ${more}
  </model>`;
}

describe("an openTCS model", () => {
  it.each([{}, { x: "xPosition", y: "yPosition" }])("is read in millimetres, with coordinates %j", async (names) => {
    const draft = await imported(model(names));
    expect(distancesIn(draft)).toEqual({ Out: [3.5, 9] });
    expect(draft.plant.layout.nodes[1]).toEqual({ id: "B", x: 3, y: 0, theta: expect.closeTo(-Math.PI / 2) });
  });

  it.each([
    [2000, 'maxVelocity="1000" maxReverseVelocity="300"', [2, 2]],
    [2000, 'maxVelocity="0" maxReverseVelocity="300"', [3.5, 2]],
    [2000, 'maxVelocity="1000" maxReverseVelocity="300" locked="true"', [3.5, 9]],
    [1, 'maxVelocity="1000"', [3, 9]],
  ])("drives a path of length %i with %s only as it may", async (length, attributes, legs) => {
    expect(distancesIn(await imported(model({ more: path("A", "B", length, attributes) })))).toEqual({ Out: legs });
  });

  it("gives its vehicles, with their speeds, addresses and own parking places", async () => {
    const more = `<vehicle name="V1" maxVelocity="0"/>
      <vehicle name="V2" maxVelocity="1500">
        <property name="tcs:preferredParkingPosition" value="P"/>
        <property name="vda5050:manufacturer" value="acme"/><property name="vda5050:serialNumber" value="007"/>
      </vehicle>`;
    const { plant, warnings } = await imported(model({ more }));
    expect(plant.robots).toEqual([
      { id: "V1", speed: 1 },
      { id: "V2", speed: 1.5, parking: "P", vda5050: { manufacturer: "acme", serialNumber: "007" } },
    ]);
    expect(warnings).toEqual(['robots for which there is no parking place wait at "In": "V1"']);
  });

  it("is read in the encoding that it declares", async () => {
    const text = model({ head: '<?xml version="1.0" encoding="GBK"?>', out: "仓库 &amp; 2" });
    expect(distancesIn(await imported(iconv.encode(text, "gbk")))).toEqual({ "仓库 & 2": [3.5, 9] });
  });

  it("may be in the format of the old editor", async () => {
    const element = (type, keys) =>
      `<element xsi:type="${type}">${Object.entries(keys).map(([key, value]) => `<property><key>${key}</key><value>${value}</value></property>`)}</element>`;
    const elements = [
      ...["A", "B"].map((Name, index) => element("point", { Name, modelXPosition: index * 1000, modelYPosition: 0 })),
      element("path", { Name: "AB", startComponent: "A", endComponent: "B", length: 2500, maxReverseVelocity: 500 }),
      ...["In", "Out"].map((Name) => element("location", { Name })),
      element("link", { startComponent: "A", endComponent: "In" }),
      element("link", { startComponent: "Out", endComponent: "B" }),
    ];
    expect(distancesIn(await imported(`<model>${elements.join("")}</model>`))).toEqual({ Out: [2.5, 2.5] });
  });

  it.each([
    [model({ head: '<!DOCTYPE model [<!ENTITY e "Out">]>', out: "&e;" }), "layout:1: declares XML entities"],
    [model({ out: "&e;" }), "is not valid XML: undefined entity"],
    [model().slice(0, -10), "is not valid XML: unclosed tag"],
    [model({ more: path("A", "P", "long") }), 'layout:8: path: length: must be a number, not "long"'],
    [model({ x: "east" }), "layout:2: point: positionX: is missing"],
    ["<svg/>", 'is not a layout: it is XML, but starts with "svg"'],
    ["<!DOCTYPE html><html><br></html>", "is not a layout but a web page"],
    ["<model>".repeat(100), "is nested deeper than the limit"],
  ])("is refused with its reason (%#)", async (text, reason) => {
    expect(await refusal(imported(text))).toContain(reason);
  });
});
