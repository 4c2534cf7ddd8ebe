import { describe, expect, it } from "vitest";
import { readStatus } from "../../src/adapters/plant-http/status.ts";
import { eventually } from "../helpers/processes.ts";
import { dispatcherFor, standIn } from "./stand-ins.ts";

// The way is so long that no pause of this machine blurs a trip, unless a test raises the time scale.
const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [{ id: "S1", distance: 10_000, unloadTime: 5 }],
  robots: [{ id: "R1", speed: 1 }],
};
const COMMAND = "GET /R1/S1?station=L1";

/** A plant with nothing but the paper's two routes, whose robot is in whatever state the test puts it. */
async function minimalPlant() {
  const plant = await standIn((request, response) =>
    request.url.endsWith("/status/")
      ? response.end(JSON.stringify({ robots: plant.robots }))
      : plant.answerCommand(response),
  );
  return Object.assign(plant, {
    robots: { R1: "docked" },
    answerCommand: (response) => response.end("OK"),
    isCommanded: (count = 1) => eventually(() => expect(plant.commands()).toHaveLength(count)),
    /** So that the dispatcher's patience cannot end before the answer, however slow the machine. */
    holdPollsUntilCommand(answer) {
      const [handle, polls] = [plant.handle, []];
      plant.handle = async (request, response) => {
        if (request.url.endsWith("/status/")) return polls.push([request, response]);
        await answer(response);
        plant.handle = handle;
        for (const poll of polls) handle(...poll);
      };
    },
    async show(...states) {
      for (const state of states) {
        plant.robots.R1 = state;
        await plant.polled();
      }
    },
  });
}

async function underWay(options = {}, answerCommand = undefined) {
  const plant = await minimalPlant();
  if (answerCommand) plant.answerCommand = answerCommand;
  const dispatcher = await dispatcherFor(PLANT, plant.address, { timeScale: 10, ...options });
  await dispatcher.place("A");
  await plant.isCommanded();
  return { plant, dispatcher };
}

const loseReply = (response) => response.destroy();

describe("a plant with only the paper's two routes", () => {
  it.each([
    { robots: { R1: "moving" } },
    { robots: { R1: { state: "Moving", trip: 7, loaded: "yes" } }, callBoxes: 3, offers: null },
    { robots: [{ name: "R1", status: "MOVING" }, null] },
    { R1: { state: " moving" }, fault_config: {} },
    [{ id: "R1", state: "moving" }],
  ])("may give its status as %j", (body) => {
    expect(readStatus(body).robots.get("R1").state).toBe("moving");
  });

  it("is followed through a trip by its robot's states, and the trip is timed", async () => {
    const { plant, dispatcher } = await underWay();
    const stages = [];
    for (const state of ["moving", "loading", "moving", "unloading", "returning", "docked"]) {
      await plant.show(state);
      stages.push(dispatcher.robot().trip?.stage);
    }
    expect(stages).toEqual(["sent", "loading", "loaded", "arrived", "unloaded", undefined]);
    expect(dispatcher.trips()).toMatchObject([{ order: "A", disturbed: false }]);
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("teaches no speed when the polls are too far apart to time the trip", async () => {
    const { plant, dispatcher } = await underWay({ timeScale: 1e6 });
    const { speeds } = dispatcher.live.state.estimates;
    await plant.show("loading", "moving", "returning", "docked");
    expect(dispatcher.trips()).toMatchObject([{ order: "A", disturbed: true }]);
    expect(dispatcher.live.state.estimates.speeds).toEqual(speeds);
  });

  it.each([
    ["is lost", loseReply],
    ["never comes", () => {}],
    ["is a server's error", (response) => response.writeHead(500).end()],
  ])("gets no second command when the reply %s", async (_, answer) => {
    const { plant, dispatcher } = await underWay({}, answer);
    await plant.show("docked", "docked", "loading", "moving", "unloading", "returning", "docked");
    expect(dispatcher.order("A").status).toBe("delivered");
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("has an order fail visibly, and not repeated, when its robot never sets off", async () => {
    const { plant, dispatcher } = await underWay({ patience: { departure: 200 } }, loseReply);
    await dispatcher.becomes("A", "failed");
    expect(dispatcher.order("A").reason).toContain("not seen to set off");
    expect(dispatcher.robot().inService).toBe(false);
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("lets an order be cancelled whose command was lost", async () => {
    const plant = await minimalPlant();
    const dispatcher = await dispatcherFor(PLANT, plant.address, { patience: { departure: 200 } });
    await dispatcher.isReady();
    plant.holdPollsUntilCommand(async (response) => {
      await dispatcher.cancel("A");
      loseReply(response);
    });
    await dispatcher.place("A");
    await dispatcher.becomes("A", "cancelled");
    expect(dispatcher.robot().inService).toBe(true);
  });

  it("never has a withdrawn order given to a second robot, since the first may yet set off", async () => {
    const plant = await minimalPlant();
    plant.robots.R2 = "docked";
    const robots = [...PLANT.robots, { id: "R2", speed: 0.5 }];
    const options = { policy: "adaptive", timeScale: 1000, patience: { departure: 200 } };
    const dispatcher = await dispatcherFor({ ...PLANT, robots }, plant.address, options);
    await dispatcher.isReady();
    plant.holdPollsUntilCommand((response) => {
      plant.robots.R1 = "fault";
      response.end();
    });
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.robot().trip.withdrawn).toBe(true));
    plant.robots.R1 = "docked";
    await dispatcher.becomes("A", "failed");
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("delivers a load that it cannot call back, and says so", async () => {
    const { plant, dispatcher } = await underWay();
    await dispatcher.cancel("A");
    await plant.show("loading");
    expect(dispatcher.robot().trip.recalled).toBe(false);
    expect(dispatcher.live.fleet.refusesRecall("R1")).toContain("will deliver");
    await plant.show("returning", "docked");
    expect(dispatcher.order("A").status).toBe("delivered");
  });

  it("gets a refused order again, until it fails with the plant's reason", async () => {
    const plant = await minimalPlant();
    plant.answerCommand = (response) => response.writeHead(404).end('{"error":"no such station"}');
    const dispatcher = await dispatcherFor(PLANT, plant.address);
    await dispatcher.place("A");
    await dispatcher.becomes("A", "failed");
    expect(dispatcher.order("A").reason).toContain("HTTP 404, no such station");
    expect(plant.commands()).toHaveLength(3);
  });

  it.each(["loading", "loading, moving", "loading, moving, unloading"])(
    "is credited with no delivery when it restarts after %s",
    async (states) => {
      const { plant, dispatcher } = await underWay();
      await plant.show(...states.split(", "));
      plant.leave();
      await eventually(() => expect(dispatcher.live.fleet.status().up).toBe(false));
      plant.robots.R1 = "docked";
      await plant.comeBack();
      await dispatcher.becomes("A", "failed");
      expect(dispatcher.trips()).toEqual([]);
      expect(plant.commands()).toEqual([COMMAND]);
    },
  );

  it("keeps the order of a robot that falls silent, which rejoins by itself", async () => {
    const { plant, dispatcher } = await underWay();
    await plant.show("loading", "moving");
    plant.robots = { R2: "docked" };
    await plant.polled();
    expect(dispatcher.robot().hindrances).toMatchObject([{ reason: 'the plant has no robot "R1"; it lists "R2"' }]);
    expect(dispatcher.order("A").status).toBe("carrying");
    await plant.show("returning", "docked");
    expect(dispatcher.order("A").status).toBe("delivered");
    await dispatcher.isReady();
  });

  it("gives no order to a robot that is faulty, busy by itself or in an unknown state", async () => {
    const plant = await minimalPlant();
    plant.robots.R1 = "moving";
    const dispatcher = await dispatcherFor(PLANT, plant.address);
    await dispatcher.place("A");
    for (const state of ["moving", "fault", "charging"]) {
      await plant.show(state);
      expect(dispatcher.order("A").status).toBe("queued");
    }
    expect(dispatcher.robot().hindrances[0].reason).toContain('"charging"');
    await plant.show("docked");
    await plant.isCommanded();
  });

  it("gets a command once it is back, if it had gone before the command could reach it", async () => {
    const plant = await minimalPlant();
    const dispatcher = await dispatcherFor(PLANT, plant.address.replace("//", "//user:secret@"));
    await dispatcher.isReady();
    plant.leave();
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.live.fleet.status().detail).toContain("nothing listens"));
    await eventually(() =>
      expect(dispatcher.robot().hindrances).toMatchObject([{ reason: "the plant cannot be reached" }]),
    );
    await plant.comeBack();
    await plant.isCommanded();
    expect(JSON.stringify([dispatcher.logged, dispatcher.live.fleet.status()])).not.toContain("secret");
  });

  it("need not be there for an order to be cancelled that never reached it", async () => {
    const plant = await minimalPlant();
    const dispatcher = await dispatcherFor(PLANT, plant.address);
    await dispatcher.isReady();
    plant.leave();
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.live.fleet.status().up).toBe(false));
    await dispatcher.cancel("A");
    await dispatcher.becomes("A", "cancelled");
  });

  it("gets the command once from a dispatcher that died before sending it, and not again after the next death", async () => {
    const plant = await minimalPlant();
    const first = await dispatcherFor(PLANT, plant.address, { deaf: true });
    await first.place("A");
    await first.becomes("A", "assigned");
    await first.stop();
    const second = await dispatcherFor(PLANT, plant.address, { data: first.data });
    await plant.isCommanded();
    await second.stop();
    const third = await dispatcherFor(PLANT, plant.address, { data: first.data, timeScale: 10 });
    await plant.show("docked", "unloading", "returning", "docked");
    expect(third.order("A").status).toBe("delivered");
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("hears nothing of a trip that is resumed while it runs, or just after its end", async () => {
    const { plant, dispatcher } = await underWay();
    const { trip } = dispatcher.robot();
    for (const state of ["docked", "loading", "returning", "docked", "docked"]) {
      dispatcher.live.fleet.execute({ type: "resume-trip", robot: "R1", trip });
      await plant.show(state);
    }
    expect(dispatcher.trips()).toHaveLength(1);
    expect(plant.commands()).toEqual([COMMAND]);
  });

  it("gets no command that could not be noted on disk first", async () => {
    const plant = await minimalPlant();
    const dispatcher = await dispatcherFor(PLANT, plant.address, { timeScale: 10 });
    const { memory } = dispatcher.live;
    const { set } = memory;
    memory.set = () => {
      throw new Error("disk full");
    };
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.logged.join()).toContain("disk full"));
    await plant.polled();
    expect(plant.commands()).toEqual([]);
    memory.set = set;
    await plant.isCommanded();
  });

  it("may live under a path, and shows as down while it answers with anything but JSON", async () => {
    const plant = await standIn((_, response) => response.end("<html>"));
    const dispatcher = await dispatcherFor(PLANT, `${plant.address}/hall/2/`);
    await plant.polled();
    expect(dispatcher.live.fleet.status()).toMatchObject({ up: false, detail: expect.stringContaining("not JSON") });
    expect(plant.requests[0]).toBe("GET /hall/2/status/");
  });
});
