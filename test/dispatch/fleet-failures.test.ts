import { expect, it } from "vitest";
import { rig } from "../helpers/rig.ts";

const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [{ id: "S1", distance: 20, unloadTime: 5 }],
  robots: [{ id: "R1", speed: 1 }],
};

function underWay() {
  const core = rig(PLANT, { manual: true });
  core.place("A");
  return core;
}

it("A load that was put back is not delivered, though an earlier refusal crossed its recall", () => {
  const core = underWay();
  core.reach("R1", "loaded");
  core.cancel("A");
  for (const type of ["recall-refused", "recall-done"]) core.report("R1", { type });
  core.reach("R1", "back");
  expect([core.status("A"), core.trips]).toEqual(["cancelled", []]);
});

it("An order that may have been delivered unseen is not tried again, and its empty robot stays in service", () => {
  const core = underWay();
  core.report("R1", { type: "trip-failed", reason: "forgotten", mayHoldLoad: false, retry: "never" });
  expect([core.status("A"), core.robot("R1").inService]).toEqual(["failed", true]);
});
