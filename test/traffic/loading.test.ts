import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { refusal, save } from "../files/scratch.ts";

/** A corridor a, b, c between two stations, with the bays p and q beside b. */
const NODES = { a: [0, 0], b: [10, 0], c: [20, 0], p: [10, 4], q: [10, -4] };
const LANES = "a-b b-c b-p b-q";

const parkedOn = (...nodes) => nodes.map((parking, index) => ({ id: `R${index + 1}`, speed: 1, parking }));
const zone = (...nodes) => ({ clearance: 0.8, zones: [{ id: "gate", nodes }] });

/** Lanes are "a-b" both ways or "a>b" one way, and "a-b:fork" for one type. Each key of the plant has a line. */
function hall({ nodes = {}, lanes = LANES, ...changes } = {}) {
  const edges = lanes.split(" ").flatMap((lane) => {
    const [from, to, type] = lane.split(/[->:]/);
    const types = type && [type];
    return [{ from, to, types }, ...(lane.includes("-") ? [{ from: to, to: from, types }] : [])];
  });
  const plant = {
    robots: parkedOn("p", "q"),
    traffic: { clearance: 0.8 },
    stations: Object.entries({ saw: "a", mill: "c" }).map(([id, node]) => ({ id, node, loadTime: 5, unloadTime: 5 })),
    layout: { nodes: Object.entries({ ...NODES, ...nodes }).map(([id, [x, y, map]]) => ({ id, x, y, map })), edges },
    ...changes,
  };
  const lines = Object.entries(plant).map(([key, value]) => (value ? `${key}: ${JSON.stringify(value)}` : ""));
  return save("plant.yaml", lines.join("\n"));
}

describe("a plant with traffic is refused, with the place, the cause and a remedy,", () => {
  it.each([
    [
      "where no robot has a parking place",
      { robots: [{ id: "R", count: 2, speed: 1 }] },
      /^plant.yaml:1:\d+: robots\[0\].parking: R2, which has no `parking` and so waits at "a" on station "saw", cannot stand there together with R1.*give each robot a `parking` node/,
    ],
    [
      "where one has none",
      { robots: parkedOn("p", undefined) },
      /robots\[1\].parking: R2, which has no `parking`.* blocks the way of R1 to station "saw"; .*`parkingPlaces`$/,
    ],
    [
      "with two robots on one node",
      { robots: parkedOn("p", "p") },
      /robots\[1\].parking: R2, parked at "p", cannot stand there together with R1, parked at "p"; park R2 on a node of its own/,
    ],
    [
      "with two in one zone",
      { traffic: zone("p", "q") },
      /together with R1, parked at "p": the zone "gate" holds one robot at a time.*or take "q" out of that zone$/,
    ],
    [
      "with a parking place in the zone of a junction",
      { traffic: zone("p", "b") },
      /robots\[0\].parking: R1, parked at "p", blocks the way of R2 to station "saw": the zone "gate" .* both "p" and "b"/,
    ],
    [
      "with one in a corridor",
      { robots: parkedOn("p", "b") },
      /R2, parked at "b", blocks the way of R1 to station "saw"; park R2 .*, or add edges that lead round it$/,
    ],
    [
      "with one on a station",
      { robots: parkedOn("p", "c") },
      /R2, parked at "c" on station "mill", blocks the way of R1 to station "mill"; park R2 .* others need$/,
    ],
    [
      "with one on the only way back",
      { nodes: { r: [15, -4] }, lanes: "a-b b-p b>c c>r r>b", robots: parkedOn("p", "r") },
      /R2, parked at "r", blocks the way of R1 back from station "mill"/,
    ],
    [
      "naming the robot that there is no way round",
      { nodes: { r: [13, 0], s: [17, 0] }, lanes: "a-b b-p b-r r-s s-c b-q q-s", robots: parkedOn("p", "r", "s") },
      /robots\[2\].parking: R3, parked at "s", blocks the way of R1 to station "mill"/,
    ],
    [
      "with one too near a lane",
      { nodes: { q: [15, -0.5] }, lanes: "a-b b-c b-p c-q" },
      /"q" is 0.5 m from the lane between "b" and "c", and the clearance is 0.8 m; .*lower the clearance to 0.5 /,
    ],
    [
      "with one too near a station",
      { nodes: { q: [20.6, 0] }, lanes: "a-b b-c b-p c-q" },
      /R2, parked at "q", blocks the way of R1 to station "mill": "q" is 0.6 m from "c"/,
    ],
    [
      "at the entry of parkingPlaces that a counted robot was given",
      { robots: [{ id: "T", count: 3, speed: 1 }], parkingPlaces: ["p", "q", "b"] },
      /^plant.yaml:5:25: parkingPlaces\[2\]: T3, parked at "b", blocks the way of T1/,
    ],
    [
      "with too few parkingPlaces",
      { robots: [{ id: "T", count: 3, speed: 1 }], parkingPlaces: ["p", "q", "q"] },
      /none is left for "T3", as "q" is listed twice; add one, or run fewer robots$/,
    ],
    [
      "where the way round is for another type",
      {
        nodes: { r: [15, 0] },
        lanes: "a-b b-p b-r r-c p-c:fork",
        robots: parkedOn("p", "r").map((robot) => ({ ...robot, type: "tug" })),
      },
      /R2, parked at "r", blocks the way of R1 to station "mill"; .*round it and are open to the type "tug"$/,
    ],
    [
      "where a node lacks its map",
      { nodes: { p: [10, 4, "ground"], q: [10, 4] } },
      /"q" is 0 m from "p".*give "q" its `map`, as a node without one is on every floor$/,
    ],
    [
      "with an unknown node in a zone",
      { traffic: zone("a", "z") },
      /^plant.yaml:2:\d+: traffic.zones\[0\].nodes\[1\]: unknown node "z"; expected one of a, b/,
    ],
    [
      "with a zone's ID repeated",
      { traffic: { clearance: 1, zones: [...zone("a").zones, ...zone("c").zones] } },
      /traffic.zones\[1\].id: the ID "gate" is repeated/,
    ],
    [
      "without a layout",
      { layout: undefined, robots: parkedOn(undefined), stations: [{ id: "saw", loadTime: 5, unloadTime: 5 }] },
      /^plant.yaml:2:10: traffic: needs a `layout`/,
    ],
    ["without a clearance", { traffic: {} }, /^plant.yaml:2:10: traffic.clearance: is missing; give the least metres/],
    ["with one of 800", { traffic: { clearance: 800 } }, /^plant.yaml:2:23: traffic.clearance: .*800 mm write 0.8$/],
    ["with one of 1200", { traffic: { clearance: 1200 } }, /^plant.yaml:2:23: traffic.clearance: .*1200 mm write 1.2$/],
  ])("%s", async (_, changes, message) => {
    expect(await refusal(readPlant(hall(changes)))).toMatch(message);
  });
});

describe("a plant with traffic passes", () => {
  const bays = { p: [10, 4], q: [10, 8], r: [10, 12], s: [10, 16] };

  it.each([
    ["with each robot in a bay", {}],
    ["with counted robots on parkingPlaces", { robots: [{ id: "T", count: 2, speed: 1 }], parkingPlaces: ["p", "q"] }],
    ["with a lone robot on a station", { robots: parkedOn(undefined) }],
    ["with a robot on a lane that others can go round", { lanes: `${LANES} p-a p-c`, robots: parkedOn("p", "b") }],
    ["with a bay exactly the clearance from a lane", { nodes: { q: [10, -0.8] } }],
    [
      "with bays above one another on two maps",
      {
        nodes: { p: [10, 4, "ground"], q: [10, 4, "upper"], c: [20, 0, "upper"], a: [0, 0, "ground"] },
        lanes: "a-b b-c a-p c-q",
      },
    ],
    [
      "where a one-way ring leads through each robot's own bay",
      { nodes: bays, lanes: "a>b b>c c>p c>q c>r c>s p>a q>a r>a s>a", robots: parkedOn("p", "q", "r", "s") },
    ],
    [
      "where two halls are joined by the bays alone",
      { nodes: bays, lanes: "a-p a-q a-r a-s c-p c-q c-r c-s", robots: parkedOn("p", "q", "r", "s") },
    ],
    [
      "where a robot parks on lanes that are closed to the others' type",
      {
        nodes: { r: [15, 0] },
        lanes: "a-b b-p b-r:fork r-c:fork",
        robots: parkedOn("p", "r").map((robot, index) => ({ ...robot, type: ["tug", "fork"][index] })),
      },
    ],
  ])("%s", async (_, changes) => {
    expect((await readPlant(hall(changes))).traffic).toBeDefined();
  });
});

it("keeps the spelling of the nodes of zones and of closed lanes", async () => {
  const path = hall({ nodes: { "007": [0, 9], "1.10": [0, 12] }, lanes: `${LANES} a-007 007-1.10` });
  const plant = JSON.stringify({ ...(await readPlant(path)), traffic: zone("007", "1.10") });
  const faults = JSON.stringify([{ kind: "closure", between: ["007", "1.10"] }]);
  const text = `plant: ${plant}\norders: [{ at: 0, station: mill }]\nfaults: ${faults}`.replaceAll(
    '["007","1.10"]',
    "[007, 1.10]",
  );
  expect(await readScenario(save("scenario.yaml", text))).toMatchObject({
    plant: { traffic: zone("007", "1.10") },
    faults: [{ between: ["007", "1.10"] }],
  });
});

it.each(["[a]", "[a, b, c]", "a-b"])("says how to name a lane, given %s", async (between) => {
  const text = `plant: ${hall()}\norders: [{ at: 0, station: mill }]\nfaults: [{ kind: closure, between: ${between} }]`;
  expect(await refusal(readScenario(save("scenario.yaml", text)))).toContain("between: must list the two nodes");
});
