import { describe, expect, it } from "vitest";
import { diagnose, modelOf, parsePlant, readScenario, readTripLog, simulate } from "../../src/index.ts";
import { scratchFile, tropifleet } from "../helpers/processes.ts";

const { plant } = await readScenario("examples/workshop.yaml");
const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);
const REQUIRED = ["robot", "from", "station", "loadStart", "delivered"];
const slowRobot = { kind: "slowdown", robot: "R2", factor: 0.5, fromTrip: 30 };
const obstacle = { kind: "obstacle", station: "mill", factor: 1.5, fromTrip: 30 };

const tripsWith = (faults, { seed = 1, travelNoise = 0.1, of = plant, count = 100 } = {}) =>
  simulate(
    { plant: of, orders: { generate: "poisson", count, interval: 35 }, faults, travelNoise },
    { policy: "fifo", seed },
  ).trips;
const bare = ({ loaded, arrived, approach, nominalApproach, nominalOut, nominalBack, ...trip }) => trip;
const namesIn = (findings) =>
  findings
    .map(({ kind, robot = "", station = "" }) => `${kind} ${robot}${station}`)
    .sort()
    .join();
const accused = (trips, of = plant) => namesIn(diagnose(modelOf(of), trips));
const logOf = (trips, columns) =>
  scratchFile("trips.csv", [columns, ...trips.map((trip) => columns.map((column) => trip[column]))].join("\n"));

it.each([
  ["nothing in a healthy plant", [], "", 0.1],
  ["nothing in a healthy plant", [], "", 0.3],
  ["nothing for a stop", [{ kind: "stop", robot: "R1", from: 600, until: 1200 }], "", 0.1],
  ["nothing for a robot that was repaired", [{ ...slowRobot, until: 2000 }], "", 0.1],
  ["a robot at half speed", [slowRobot], "robot R2", 0.1],
  ["an obstacle", [obstacle], "route mill", 0.1],
  ["both at once", [slowRobot, obstacle], "robot R2,route mill", 0.1],
])(
  "with no drive home, diagnosis names %s (case %#), in a full log and a bare one",
  (_what, faults, expected, travelNoise) => {
    const logs = SEEDS.map((seed) => tripsWith(faults, { seed, travelNoise }));
    expect(logs.map((trips) => accused(trips))).toEqual(SEEDS.map(() => expected));
    expect(logs.map((trips) => accused(trips.map(bare)))).toEqual(SEEDS.map(() => expected));
  },
);

it("blames the robot for slow empty drives, though all its loads go to one station", () => {
  const trips = tripsWith([]).map((trip) =>
    trip.station === "mill" ? { ...trip, robot: "R1" } : { ...trip, robot: "R3" },
  );
  const slowed = trips.map((trip) =>
    trip.robot === "R1" ? { ...trip, loaded: 2 * trip.loaded - trip.arrived, approach: 2 * trip.approach } : trip,
  );
  expect(diagnose(modelOf(plant), slowed)).toMatchObject([
    { kind: "robot", robot: "R1", trips: trips.filter(({ robot }) => robot === "R1").length },
  ]);
});

it("blames no route for the empty drives before its trips", () => {
  const trips = tripsWith([]).map((trip) =>
    trip.station === "mill" ? { ...trip, approach: 3 * trip.approach } : trip,
  );
  expect(accused(trips)).not.toContain("mill");
});

it("does not take the wait for another robot's loading for a slow route, in a bare log", () => {
  const busy = parsePlant({ ...plant, stations: plant.stations.map((station) => ({ ...station, loadTime: 90 })) });
  expect(SEEDS.map((seed) => accused(tripsWith([], { seed, of: busy }).map(bare), busy)).join("")).toBe("");
});

it("measures the noise of a log in which few trips repeat", () => {
  const stations = Array.from({ length: 40 }, (_, index) => ({
    id: `S${index}`,
    loadTime: 5,
    unloadTime: 5,
    position: { x: 20 * (index % 8), y: 20 * Math.floor(index / 8) },
  }));
  const wide = parsePlant({ returnHome: false, stations, robots: [{ id: "R", count: 8, speed: 1 }] });
  const logs = SEEDS.map((seed) => tripsWith([], { seed, of: wide, travelNoise: 0.3, count: 50 }).map(bare));
  expect(logs.map((trips) => accused(trips, wide)).join("")).toBe("");
});

it("leaves out a trip on edges that are closed to its robot", () => {
  const lanes = (types) => ({
    nodes: ["a", "b", "c"].map((id, index) => ({ id, x: 30 * index, y: 0 })),
    edges: ["ab", "ba", "bc", "cb"].map(([from, to]) => ({
      from,
      to,
      types: `${from}${to}`.includes("c") ? types : undefined,
    })),
  });
  const hall = (types) =>
    parsePlant({
      returnHome: false,
      stations: ["a", "b", "c"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 })),
      robots: [
        { id: "R1", speed: 1, type: "fork" },
        { id: "R2", speed: 1 },
      ],
      layout: lanes(types),
    });
  const [open, closed] = [hall(undefined), hall(["fork"])];
  expect(accused(tripsWith([slowRobot], { of: closed }), closed)).toBe("robot R2");
  expect(accused(tripsWith([], { of: open }).map(bare), closed)).toBe("");
});

describe("a trip log", () => {
  it.each([
    ["the required columns alone", REQUIRED],
    ["`returned` too", [...REQUIRED, "returned"]],
    [
      "every column",
      [...REQUIRED, "returned", "loaded", "arrived", "nominalOut", "nominalBack", "approach", "nominalApproach", "due"],
    ],
  ])("with %s shows `diagnose` the faults, and none in a healthy plant", async (_, columns) => {
    const logs = [[slowRobot, obstacle], []].map((faults) => logOf(tripsWith(faults), columns));
    const { stdout, stderr } = await tropifleet(
      "diagnose",
      ...logs,
      "--plant",
      scratchFile("plant.json", plant),
      "--json",
    );
    const lines = stdout.trimEnd().split("\n");
    expect(lines.map((line) => namesIn(JSON.parse(line).findings))).toEqual(["robot R2,route mill", ""]);
    expect(stderr).toBe("");
  });

  const read = (more, cells, onWarning = undefined) =>
    readTripLog(scratchFile("trips.csv", `${REQUIRED},${more}\nR1,MILL,saw,10:00,10:01,${cells}`), plant, {
      onWarning,
    });

  it("gives the approach and the due time", async () => {
    expect(await read("approach,nominalApproach,due", "21.5,20,10:05")).toMatchObject([
      { from: "mill", station: "saw", loadStart: 0, returned: 60, approach: 21.5, nominalApproach: 20, due: 300 },
    ]);
  });

  it("is read though columns with those titles mean something else", async () => {
    const warnings = [];
    expect(await read("Approach,Due", "north,yes", (message) => warnings.push(message))).toMatchObject([
      { approach: undefined, due: undefined },
    ]);
    expect(warnings).toHaveLength(2);
  });
});
