import { expect, it } from "vitest";
import { createPolicy, simulate } from "../../src/index.ts";
import { rig } from "../helpers/rig.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const STRANGER = { type: "fault-changed", robot: "nobody", fault: "smoke" };

function watched(options, plant = simplePlant()) {
  const failures = [];
  return { failures, ...rig(plant, { onFailure: (failure) => failures.push(failure), ...options }) };
}

it("a report that cannot be acted on is made known once, and holds up neither its neighbours nor later orders", () => {
  const { loop, place, runTo, status, failures, robot } = watched();
  loop.post(STRANGER);
  loop.post({ type: "service-changed", robot: "R1", inService: false });
  place("A");
  expect(robot("R1").inService).toBe(false);
  loop.post({ type: "service-changed", robot: "R1", inService: true });
  runTo(100);
  expect([status("A"), failures.map(({ event }) => event)]).toEqual(["delivered", [STRANGER]]);
});

it("an event that fails half-way leaves no trace", () => {
  const { loop, runTo, failures } = watched({ manual: true }, simplePlant({ speeds: [2, 1] }));
  loop.post({ type: "order-placed", order: { id: "A", from: "L1", station: "S1", priority: 0 } });
  runTo(0);
  const before = loop.state.robots;
  // The order is queued again before the reason is put into words.
  loop.post({ type: "trip-failed", robot: "R1", trip: 1, reason: Symbol("no text") });
  runTo(0);
  expect([failures.length, loop.state.robots]).toEqual([1, before]);
});

it("whoever requests such an event gets the error, and nothing else of that request happens", () => {
  const { loop, place, status } = watched();
  const order = { id: "A", from: "L1", station: "S1", priority: 0 };
  expect(() => loop.request({ type: "order-placed", order }, STRANGER)).toThrow('unknown robot "nobody"');
  expect([place("A"), status("A")]).toEqual([undefined, "assigned"]);
});

const flaky = {
  name: "flaky",
  decide(situation) {
    if (situation.now < 12)
      return {
        assignments: [
          { order: "A", robot: "R1" },
          { order: "B", robot: "nobody" },
        ],
      };
    return createPolicy("fifo").decide(situation);
  },
};

it("while the policy fails, orders are still taken, none is half given out, and it is asked again by itself", () => {
  const { place, runTo, status, failures, commands } = watched({ policy: flaky });
  for (const id of "AB") place(id);
  expect([status("A"), status("B"), commands, failures.length]).toEqual(["queued", "queued", [], 2]);
  runTo(200);
  expect([status("A"), status("B")]).toEqual(["delivered", "delivered"]);
});

it("a simulation does not go on past a failure", () => {
  const orders = [..."AB"].map((id) => ({ id, at: 0, station: "S1" }));
  expect(() => simulate({ plant: simplePlant(), orders }, { policy: flaky })).toThrow("no such robot");
});
