import { describe, expect, it } from "vitest";
import { diagnose, modelOf, paperPlant, simulate } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { scratchFile, tropifleet } from "../helpers/processes.ts";
import { sized } from "../helpers/thorough.ts";

const model = modelOf(paperPlant);
const orders = { generate: "poisson", count: 100, interval: 55 };
const tripsWith = (faults, seed = 1, travelNoise = 0.1) =>
  simulate({ plant: paperPlant, orders, faults, travelNoise }, { policy: "fifo", seed }).trips;
const accused = (trips) =>
  diagnose(model, trips)
    .map(({ kind, robot = "", station = "" }) => `${kind} ${robot}${station}`)
    .sort()
    .join();
const slowRobot = { kind: "slowdown", robot: "R2", factor: 0.5, fromTrip: 30 };
const longRoute = { kind: "obstacle", station: "S3", factor: 1.5, fromTrip: 30 };

it.each([
  ["nothing in a healthy plant", [], "", 0.98],
  ["nothing for a stop", [{ kind: "stop", robot: "R1", from: 4000, until: 4600 }], "", 0.98],
  ["nothing for a robot that was repaired", [{ ...slowRobot, until: 3500 }], "", 0.95],
  ["a robot at half speed", [slowRobot], "robot R2", 0.95],
  ["a route half as long again", [longRoute], "route S3", 0.95],
  ["both at once", [slowRobot, longRoute], "robot R2,route S3", 0.95],
])("under 10%% noise, diagnosis names %s", (_what, faults, expected, share) => {
  const runs = sized(60, 200);
  const right = Array.from({ length: runs }, (_, seed) => accused(tripsWith(faults, seed))).filter(
    (names) => names === expected,
  );
  expect(right.length).toBeGreaterThanOrEqual(runs * share);
});

it("says how slow, since when and on what evidence", () => {
  const trips = tripsWith([slowRobot], 1, 0);
  const slow = trips
    .toSorted((a, b) => a.loadStart - b.loadStart)
    .slice(29)
    .filter(({ robot }) => robot === "R2");
  expect(diagnose(model, trips)).toEqual([
    {
      kind: "robot",
      cause: "slowdown",
      confidence: 0.99,
      advice: expect.stringMatching(/^Check R2 /),
      robot: "R2",
      factor: expect.closeTo(2),
      since: slow[0].loadStart,
      trips: slow.length,
      text: `R2 runs at 50% of its speed since ${Math.round(slow[0].loadStart)} s`,
      evidence: expect.stringMatching(
        new RegExp(`^${slow.length} trips to 5 stations took \\d+ s of driving, against \\d+ s`),
      ),
    },
  ]);
});

it("names one pair where only that is slow, or where a single trip cannot tell robot from route", () => {
  const stretched = (trip) => ({
    ...trip,
    loaded: 2 * trip.loaded - trip.arrived,
    returned: 2 * trip.returned - trip.delivered,
  });
  const trips = tripsWith([]);
  expect(accused(trips.map((trip) => (trip.robot === "R1" && trip.station === "S2" ? stretched(trip) : trip)))).toBe(
    "cell R1S2",
  );
  const last = trips.toSorted((a, b) => a.loadStart - b.loadStart).at(-1);
  expect(
    diagnose(
      model,
      trips.map((trip) => (trip === last ? stretched(trip) : trip)),
    ),
  ).toMatchObject([
    { kind: "cell", evidence: expect.stringMatching(/yet to show whether it is the robot or the route/) },
  ]);
});

it("does not take a queue at a station for a slow route, in a log without times of arrival", () => {
  const plant = { ...paperPlant, stations: [{ id: "S1", distance: 10, unloadTime: 60 }] };
  const { trips } = simulate({ plant, orders: { ...orders, interval: 30 } }, { policy: "fifo" });
  expect(
    diagnose(
      modelOf(plant),
      trips.map(({ loaded, arrived, ...trip }) => trip),
    ),
  ).toEqual([]);
});

it.each([0.1, 0.2])("does not accuse a healthy plant whose trips vary as a whole by %d, as loads do", (spread) => {
  const random = seededRandom(1);
  const varied = (trip) => {
    const pace = Math.exp(spread * random.normal());
    const { loadStart, loaded, arrived, delivered, returned } = trip;
    const extra = (arrived - loaded) * (pace - 1);
    return {
      ...trip,
      loadStart: loadStart - extra,
      loaded: loaded - extra,
      returned: delivered + (returned - delivered) * pace,
    };
  };
  const logs = Array.from({ length: 100 }, (_, seed) => tripsWith([], seed, 0.05).map(varied));
  expect(logs.filter((trips) => accused(trips) !== "").length).toBeLessThanOrEqual(2);
});

describe("tropifleet diagnose", () => {
  const clock = (seconds) => new Date((36_000 + seconds) * 1000).toISOString().slice(11, 19);
  const rows = tripsWith([slowRobot], 1, 0).map(({ robot, station, loadStart, delivered, returned }) =>
    [robot.toLowerCase(), station, ...[loadStart, delivered, returned].map(clock)].join(";"),
  );
  const run = (lines) =>
    tropifleet(
      "diagnose",
      scratchFile("trips.csv", ["Robot;Station;loadStart;delivered;returned", ...lines].join("\r\n")),
      "--plant",
      scratchFile("plant.json", paperPlant),
    );

  it("reads clock times in any row order, and speaks in them", async () => {
    expect((await run(rows.toReversed())).stdout).toMatch(
      /1 finding in 100 trips\n\nR2 runs at 50% of its speed since 10:\d\d:\d\d\./,
    );
    expect((await run([])).stdout).toMatch(/nothing can be said in 0 trips/);
  });

  it("can leave out a robot that has left the plant", async () => {
    const log = scratchFile(
      "trips.csv",
      "robot,station,loadStart,delivered,returned\nR9,S1,0,40,70\nR1,S1,100,140,170",
    );
    expect((await tropifleet("diagnose", log)).stderr).toContain("--skip-unknown");
    expect((await tropifleet("diagnose", log, "--skip-unknown")).stdout).toMatch(
      /nothing is slow in 2 trips, of which up to 1 /,
    );
  });

  it.each([
    ["R9;S1;10:00;10:01;10:02", /trips.csv:2: robot: unknown robot "R9"/],
    ["R1;S1;10:00;10:02;10:01", /trips.csv:2: returned: is before delivered/],
    ["R1;S1;10:00;;10:01", /trips.csv:2: delivered: is missing/],
  ])("refuses the row %s", async (row, message) => {
    expect(await run([row])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
