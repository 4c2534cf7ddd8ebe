import { expect, it, vi } from "vitest";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { LiveDiagnosis } from "../../src/server/live-diagnosis.ts";
import { scratchFolder } from "../helpers/processes.ts";
import { pass, startVirtualServer, stopTheClock } from "../helpers/virtual-server.ts";

it("a diagnosis that has waited long for the database does not put off the next", async () => {
  stopTheClock(Date.parse("2026-03-02T06:00:00Z"));
  const { live, post } = await startVirtualServer(paperPlant, scratchFolder());
  const { history } = live.store;
  const trips = history.trips.bind(history);
  const slowly = async (query) => {
    await pass(600);
    return trips(query);
  };
  const diagnosis = new LiveDiagnosis(live);
  await post("/orders", { station: "S1", onlyRobot: "R2" });
  await pass(600);
  // The first read only asks whether a trip has ended.
  const reads = vi.spyOn(history, "trips").mockImplementationOnce(trips).mockImplementationOnce(slowly);
  expect(await diagnosis.findings()).toEqual([]);
  await reads.mock.results[1].value;

  await post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
  for (const station of ["S1", "S2", "S3"]) await post("/orders", { station, onlyRobot: "R1" });
  await pass(1800);
  await vi.waitFor(async () => expect(await diagnosis.findings()).toMatchObject([{ robot: "R1" }]), 20_000);
});
