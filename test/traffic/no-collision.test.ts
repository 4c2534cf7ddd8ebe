import { afterEach, describe, expect, it, vi } from "vitest";
import * as records from "../../src/dispatch/traffic/records.ts";
import { Floor } from "../../src/model/floor/floor.ts";
import { RoomMaker } from "../../src/traffic/making-room.ts";
import * as passingOrder from "../../src/traffic/passing-order.ts";
import { Timetable } from "../../src/traffic/timetable.ts";
import { sized } from "../helpers/thorough.ts";
import { runSeeds } from "../system/callers.ts";
import { simulatedRobots, vehicles } from "../system/fleets.ts";
import { runRoughShift } from "./rough-shift.ts";
import { runTroubledHall } from "./troubled-hall.ts";

const SEEDS = Number(process.env.SEEDS ?? sized(60, 300));
/** A run through the adapter costs about as much as this many of the core alone. */
const COST_OF_VEHICLES = 10;
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);

it.each([
  ["simulated robots", simulatedRobots, SEEDS],
  ["vehicles over VDA 5050", vehicles, Math.ceil(SEEDS / COST_OF_VEHICLES)],
])(
  "with %s in random halls, none comes too close to another, and every order ends",
  { timeout: 0 },
  async (name, fleet, seeds) => {
    const totals = await runSeeds(FIRST_SEED, seeds, (seed) => runTroubledHall(seed, fleet));
    console.log(`${seeds} seeds with ${name}:`, totals);
    if (seeds >= 30) expect(Math.min(...Object.values(totals))).toBeGreaterThan(seeds / 5);
  },
);

it("vehicles that reboot, fall silent and are carried about keep the clearance too", { timeout: 0 }, async () => {
  const seeds = Math.ceil(SEEDS / COST_OF_VEHICLES / 2);
  const { delivered, jammed } = await runSeeds(FIRST_SEED, seeds, runRoughShift);
  expect(delivered).toBeGreaterThan(seeds);
  expect(jammed).toBeLessThanOrEqual(seeds / 10);
});

const BREACH = /both hold|may come within/;
const STALL = /is (queued|assigned|carrying)|still on its way|by hand/;

describe("The same test fails", { timeout: 0 }, () => {
  afterEach(() => vi.restoreAllMocks());
  const { forecastPassing } = passingOrder;
  const holdOnly = (less) =>
    vi.spyOn(passingOrder, "forecastPassing").mockImplementation((scene, plans) => {
      const floor = { ...scene.floor, resourceCount: scene.floor.resourceCount, ...less(scene.floor) };
      return forecastPassing({ ...scene, floor }, plans);
    });

  it.each([
    [
      "if a move waits for nobody",
      BREACH,
      () =>
        vi
          .spyOn(passingOrder, "forecastPassing")
          .mockImplementation((...given) =>
            forecastPassing(...given).map((plan) => plan && { ...plan, predecessors: [] }),
          ),
    ],
    [
      "if a node is free as soon as a robot is on it",
      BREACH,
      () => {
        const sooner = (those) => those?.map(({ robot, visit }) => ({ robot, visit: visit - 1 }));
        vi.spyOn(passingOrder, "forecastPassing").mockImplementation((...given) =>
          forecastPassing(...given).map((plan) => plan && { ...plan, predecessors: plan.predecessors.map(sooner) }),
        );
      },
    ],
    [
      "if the clearance is ignored",
      /may come within/,
      () => vi.spyOn(Floor.prototype, "areTooClose").mockReturnValue(false),
    ],
    [
      "if a lane that crosses another holds nothing",
      BREACH,
      () => holdOnly(({ ofLane }) => ({ ofLane: ofLane.map(() => []) })),
    ],
    [
      "if a node holds no zone",
      /both hold zone/,
      () => holdOnly(({ ofNode }) => ({ ofNode: ofNode.map(([own]) => [own]) })),
    ],
    ["if routes ignore the other robots", STALL, () => vi.spyOn(Timetable.prototype, "holdsOn").mockReturnValue([])],
    ["if nobody makes room", STALL, () => vi.spyOn(RoomMaker.prototype, "makeRoom").mockReturnValue(false)],
    [
      "if itineraries are not stored",
      /where it is not|both hold|by hand/,
      () => vi.spyOn(records, "itineraryChange").mockImplementation((_model, robot) => ({ type: "itinerary", robot })),
    ],
  ])("%s", (_, symptom, takeOut) => {
    takeOut();
    const showsIt = (seed) => {
      try {
        runTroubledHall(seed, simulatedRobots);
        return false;
      } catch (error) {
        return symptom.test(error.message);
      }
    };
    expect(Array.from({ length: 300 }, (_, seed) => seed + 1).some(showsIt)).toBe(true);
  });
});
