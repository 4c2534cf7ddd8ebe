import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { refusal, save } from "../files/scratch.ts";
import { distancesIn, imported } from "./sites.ts";

const path = (from, to, length, more = 'maxVelocity="1000" maxReverseVelocity="0"') =>
  `<path name="${from}${to}" sourcePoint="${from}" destinationPoint="${to}" length="${length}" ${more}/>`;

const vda5050 = (properties) =>
  Object.entries(properties)
    .map(([name, value]) => `<property name="vda5050:${name}" value="${value}"/>`)
    .join("");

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

  it("keeps a locked location out, and says so", async () => {
    const text = model({ more: '<location name="Shut" locked="true"><link point="P"/></location>' });
    const { plant, warnings } = await imported(text);
    expect(plant.stations.map(({ id }) => id)).toEqual(["Out"]);
    expect(warnings).toContain('locked locations are left out: "Shut"');
    expect(await refusal(imported(text, { loading: ["Shut"] }))).toContain('"Shut" is locked');
  });

  it("keeps the VDA 5050 properties of points and paths", async () => {
    const point = vda5050({
      deviationXY: 0.3,
      deviationTheta: 90,
      "action.02": "flash",
      "action.01": "beep",
      "action.01.blockingType": "SOFT",
      "action.01.parameter.seconds": "float:1.5",
      "action.01.parameter.tune": "234",
      "action.01.parameter.loud": "boolean:false",
      "action.03": "greet",
      "action.03.when": "ORDER_END",
    });
    const lane = vda5050({ "orientation.forward": 270, "rotationAllowed.reverse": "false", "action.1": "blink" });
    const more = `<point name="Q" positionX="0" positionY="2000">${point}</point>
      <path name="AQ" sourcePoint="A" destinationPoint="Q" length="2000" maxReverseVelocity="300">${lane}</path>`;
    const { plant, yaml, warnings } = await imported(model({ more }));
    const actionParameters = Object.entries({ seconds: 1.5, tune: "234", loud: false }).map(([key, value]) => ({
      key,
      value,
    }));
    expect(plant.layout.nodes.at(-1)).toMatchObject({
      allowedDeviationXY: 0.3,
      allowedDeviationTheta: Math.PI / 2,
      actions: [
        { actionType: "beep", blockingType: "SOFT", actionParameters },
        { actionType: "flash", blockingType: "NONE" },
      ],
    });
    const actions = [{ actionType: "blink", blockingType: "NONE" }];
    expect(plant.layout.edges.slice(-2)).toMatchObject([
      { from: "A", orientation: expect.closeTo(-Math.PI / 2), actions },
      { from: "Q", orientation: Math.PI, rotationAllowed: false, actions },
    ]);
    expect(warnings.join()).toMatch(/are not sent: "greet on Q"/);
    expect(warnings.join()).not.toContain("properties");
    expect(await readPlant(save("plant.yaml", yaml))).toEqual(parsePlant(plant));
  });

  it("keeps the parameters of a location's drop, over those of its type", async () => {
    const parameter = (key) => `destinationAction.Unload cargo.parameter.${key}`;
    const more = `<locationType name="Rack"><allowedOperation name="Unload cargo"/>
        ${vda5050({ [parameter("height")]: "float:1", [parameter("side")]: "left" })}</locationType>
      <location name="Top" type="Rack"><link point="B"/>${vda5050({ [parameter("height")]: "float:2.5" })}</location>`;
    expect((await imported(model({ more }))).plant.stations[1].vda5050).toEqual({
      dropParameters: { height: 2.5, side: "left" },
    });
  });

  it.each([
    [
      '<path name="Gate" sourcePoint="B" destinationPoint="A"><peripheralOperation locationName="Fire door" name="Open"/></path>',
      /operate "Fire door", so .* plain lanes: "Gate"/,
    ],
    [
      '<locationType name="T"><allowedPeripheralOperation name="Open"/></locationType><location name="Door" type="T"><link point="P"/></location>',
      /are no stations: "Door"/,
    ],
    [
      '<location name="Saw"><link point="P"><allowedOperation name="Cut"/></link></location>',
      /operations are not kept: "Cut"/,
    ],
    ['<point name="Q" positionX="0" positionY="9"><vehicleEnvelope key="a"/></point>', /envelopes .*"Q"/],
    [
      '<point name="Q" positionX="0" positionY="9"><maxVehicleBoundingBox height="1800"/></point>',
      /size of vehicles .*"Q"/,
    ],
    [
      `<point name="Q" positionX="0" positionY="9">${vda5050({ deviationXY: "wide" })}</point>`,
      /of points are not kept: "vda5050:deviationXY"/,
    ],
    [path("B", "A", 3000, 'maxVelocity="0"'), /speed of 0 both ways are left out: "BA"/],
    [path("B", "A", 3000, 'routingCost="500"'), /routing costs .*"BA"/],
  ])("names what it drops (%#)", async (more, warning) => {
    expect((await imported(model({ more }))).warnings).toContainEqual(expect.stringMatching(warning));
  });

  it("parks no robot on a report position", async () => {
    const { plant } = await imported(
      model()
        .replace("PARK_POSITION", "REPORT_POSITION")
        .replace("</model>", `${path("B", "A", 3000)}</model>`),
    );
    expect(plant.robots.map(({ parking }) => parking)).not.toContain("P");
  });

  it("is read in the encoding that it declares", async () => {
    const text = model({ head: '<?xml version="1.0" encoding="GBK"?>', out: "仓库 &amp; 2" });
    expect(distancesIn(await imported(iconv.encode(text, "gbk")))).toEqual({ "仓库 & 2": [3.5, 9] });
  });

  it("names its static routes, slow reversing and links to no point, which are dropped", async () => {
    const more = `<staticRoute name="Round"><hop name="A"/></staticRoute>
      <vehicle name="V1" maxVelocity="1000" maxReverseVelocity="200"/>
      <vehicle name="V2" maxVelocity="1000" maxReverseVelocity="1000"/>
      <location name="Shelf"><link point="B"/><link point="Z"/></location>`;
    expect((await imported(model({ more }))).warnings).toEqual(
      expect.arrayContaining([
        'static routes are not kept: "Round"',
        'the lower speeds of vehicles in reverse are not kept: "V1"',
        'these stations name a node that the layout lacks, and keep only their others: "Shelf"',
      ]),
    );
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
    [`<model>${"<point/>".repeat(120_001)}`, "layout:1: has a list of more than 120,000 entries"],
    ["<svg/>", 'is not a layout: it is XML, but starts with "svg"'],
    ["<!DOCTYPE html><html><br></html>", "is not a layout but a web page"],
    ["<model>".repeat(100), "is nested deeper than the limit"],
  ])("is refused with its reason (%#)", async (text, reason) => {
    expect(await refusal(imported(text))).toContain(reason);
  });
});
