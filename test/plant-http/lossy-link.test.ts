import { describe, expect, it, onTestFinished } from "vitest";
import { emulatePlant } from "../../src/emulators/plant/server.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { seededRandom } from "../../src/support/random.ts";
import { eventually } from "../helpers/processes.ts";
import { clientOf } from "./plants.ts";
import { dispatcherFor, standIn } from "./stand-ins.ts";

const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [
    { id: "S1", distance: 20, unloadTime: 5 },
    { id: "far", distance: 1e8, unloadTime: 5 },
  ],
  robots: [{ id: "R1", speed: 1 }],
};
const timeScale = 500;

async function emulated(plant) {
  const { address, stop } = await emulatePlant(modelOf(parsePlant(plant)), 0, timeScale);
  onTestFinished(stop);
  return clientOf(address);
}

/** The emulated plant behind a link that does to each request what `fateOf` says. */
async function behindLink(fateOf, plant = PLANT, options = {}) {
  const link = await standIn(async ({ method, url }, response) => {
    const fate = link.fateOf(url.startsWith("/status/") ? "poll" : method === "GET" ? "trip" : "recall", url);
    if (fate === "lose request") return response.destroy();
    const { status, body } = await link.plant.call(method, url).catch(() => ({ status: 502, body: {} }));
    if (method === "GET" && body?.stage && !body.recalled) link.begun.add(body.id);
    link.edit(body);
    return fate === "lose reply" ? response.destroy() : response.writeHead(status).end(JSON.stringify(body));
  });
  Object.assign(link, { fateOf, plant: await emulated(plant), begun: new Set(), edit() {} });
  return { link, dispatcher: await dispatcherFor(plant, link.address, { timeScale, ...options }) };
}

const sound = () => "pass";

describe("a plant that keeps trips by ID", () => {
  it("gets a lost command again, and makes one trip of it", async () => {
    const fates = ["lose request", "lose request", "lose reply"];
    const { link, dispatcher } = await behindLink((kind) => kind === "trip" && fates.shift());
    await dispatcher.place("A");
    await dispatcher.becomes("A", "delivered");
    expect(fates).toEqual([]);
    expect(new Set(link.commands()).size).toBe(1);
  });

  it("has a command withdrawn that it never confirms, so that a late copy moves nothing", async () => {
    const lostTrips = (kind) => kind === "trip" && "lose request";
    const { link, dispatcher } = await behindLink(lostTrips, PLANT, { patience: { departure: 100 } });
    await dispatcher.place("A");
    await dispatcher.becomes("A", "failed");
    expect(dispatcher.order("A").reason).toContain("did not confirm the command");
    for (const late of link.commands().filter((line) => line.startsWith("GET"))) await link.plant.get(late.slice(4));
    expect(await link.plant.robot("R1")).not.toHaveProperty("trip");
  });

  it("shows a command that hangs, and lets its order be cancelled meanwhile", async () => {
    const lostCommands = (kind) => kind !== "poll" && "lose request";
    const { link, dispatcher } = await behindLink(lostCommands, PLANT, { patience: { departure: 100 } });
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.robot().hindrances[0].reason).toContain("does not confirm"));
    expect(await dispatcher.cancel("A")).toBeUndefined();
    link.fateOf = sound;
    await dispatcher.becomes("A", "cancelled");
    await dispatcher.isReady();
    expect(link.begun.size).toBe(0);
  });

  it("delivers a load whose recall came too late", async () => {
    const { link, dispatcher } = await behindLink((kind) => kind === "recall" && "lose request");
    await link.plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
    await dispatcher.place("A");
    await eventually(() => expect(link.begun.size).toBe(1));
    await dispatcher.cancel("A");
    await link.plant.call("DELETE", "/faults/1");
    await dispatcher.becomes("A", "delivered");
  });

  describe("and whose stopped robot has its order withdrawn", () => {
    async function withdrawn(isRecallLost) {
      // The policy's patience grows with the typical trip.
      const plant = { ...PLANT, stations: [PLANT.stations[0]], robots: [...PLANT.robots, { id: "R2", speed: 0.5 }] };
      const { link, dispatcher } = await behindLink(sound, plant, { policy: "adaptive" });
      link.fateOf = (kind) => kind === "recall" && isRecallLost(link) && "lose request";
      await link.plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
      await dispatcher.isReady();
      await dispatcher.place("A");
      return { link, dispatcher };
    }

    it("has the order carried by another robot, once", async () => {
      // A recall that overtook the command would leave the stopped robot docked, to be sent again.
      const { link, dispatcher } = await withdrawn(({ begun }) => begun.size === 0);
      await eventually(() => expect([link.begun.size, dispatcher.robot().trip.withdrawn]).toEqual([1, true]));
      // It hears the recall only once it says what is wrong with it.
      await link.plant.post("/faults", { kind: "stop", robot: "R1" });
      await dispatcher.becomes("A", "delivered");
      expect(dispatcher.order("A").robot).toBe("R2");
      for (const fault of [1, 2]) await link.plant.call("DELETE", `/faults/${fault}`);
      await dispatcher.isReady();
      expect(dispatcher.trips().filter(({ robot }) => robot === "R1")).toEqual([]);
    });

    it("lets that robot deliver if it comes to load before the recall gets through", async () => {
      const { link, dispatcher } = await withdrawn(() => true);
      await eventually(() => expect([link.begun.size, dispatcher.robot().trip.withdrawn]).toEqual([1, true]));
      await link.plant.call("DELETE", "/faults/1");
      await dispatcher.becomes("A", "delivered");
      expect([dispatcher.order("A").robot, link.begun.size]).toEqual(["R1", 1]);
    });
  });

  it("is credited with no delivery for a robot that someone else called back", async () => {
    const { link, dispatcher } = await behindLink(sound);
    await dispatcher.place("A", "far");
    await dispatcher.becomes("A", "carrying");
    await link.plant.post(`/trips/${[...link.begun][0]}/recall`);
    await dispatcher.becomes("A", "failed");
    expect(dispatcher.order("A").reason).toContain("called back at the plant");
  });

  it("tells what became of a trip even after its robot was sent elsewhere by hand", async () => {
    const { link, dispatcher } = await behindLink(sound);
    link.fateOf = () => link.begun.size > 0 && "lose request";
    // It stands until the link is down, so that no poll still under way can see the trip's end.
    await link.plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
    await dispatcher.place("A");
    await eventually(() => expect([link.begun.size, dispatcher.live.fleet.status().up]).toEqual([1, false]));
    await link.plant.call("DELETE", "/faults/1");
    await eventually(async () => expect((await link.plant.robot("R1")).trip.stage).toBe("back"));
    await link.plant.get("/R1/far");
    link.fateOf = sound;
    await dispatcher.becomes("A", "delivered");
    expect(dispatcher.robot().hindrances[0].reason).toContain("did not order");
  });

  it("carries out an order that was first addressed to its earlier run", async () => {
    const restarted = await emulated(PLANT);
    const { link, dispatcher } = await behindLink(
      (kind) => {
        if (kind === "trip") link.plant = restarted;
      },
      PLANT,
      { patience: { resend: 2000 } },
    );
    await dispatcher.place("A");
    await dispatcher.becomes("A", "delivered");
    expect(link.commands()).toHaveLength(2);
    expect(link.begun.size).toBe(1);
  });

  it("moves no estimate by its clock", async () => {
    const plant = { ...PLANT, stations: [{ id: "S1", distance: 500, unloadTime: 5 }] };
    const { link, dispatcher } = await behindLink(sound, plant);
    link.edit = (body) => Object.assign(body, { now: -3600 * link.requests.length });
    const before = performance.now();
    await dispatcher.place("A");
    const [{ loadStart, returned }] = await eventually(
      () => (dispatcher.trips()[0] && dispatcher.trips()) || expect.unreachable(),
    );
    expect(returned - loadStart).toBeGreaterThanOrEqual(0);
    expect(returned - loadStart).toBeLessThanOrEqual(((performance.now() - before) / 1000) * timeScale);
  });

  it("teaches nothing, and says why, when it runs at another time scale", async () => {
    const { dispatcher } = await behindLink(sound, PLANT, { timeScale: 1 });
    await dispatcher.place("A");
    await eventually(() => expect(dispatcher.trips()).toMatchObject([{ disturbed: true }]));
    expect(dispatcher.live.fleet.status().detail).toContain("time scale 500 and this server at 1");
  });

  it("makes one trip of each order through lost requests, lost replies and restarts of the dispatcher", async () => {
    const random = seededRandom(1, 0);
    const plant = { ...PLANT, robots: ["R1", "R2", "R3"].map((id) => ({ id, speed: 1 })) };
    const fateOf = (kind) =>
      random.uniform() < (kind === "poll" ? 0.05 : 0.5) && (random.uniform() < 0.5 ? "lose request" : "lose reply");
    let { link, dispatcher } = await behindLink(fateOf, plant);
    const ids = Array.from({ length: 24 }, (_, index) => `O${index}`);
    for (const id of ids) await dispatcher.place(id);
    for (const id of ids.filter((_, index) => index % 4 === 0)) {
      await dispatcher.becomes(id, "delivered");
      await dispatcher.stop();
      dispatcher = await dispatcherFor(plant, link.address, { timeScale, data: dispatcher.data });
    }
    for (const id of ids) await dispatcher.becomes(id, "delivered");
    expect(link.begun.size).toBe(ids.length);
  });
});
