import { describe, expect, it } from "vitest";
import { eventually, tropifleet } from "../helpers/processes.ts";
import { PLANTS, startPlant } from "./plants.ts";

/** A stage that takes this long holds a robot in it, so no test has to catch a moment. */
const AGES = 1e7;

const PLANT = {
  loadingStations: [
    { id: "L1", loadTime: 5 },
    { id: "L2", loadTime: 10, distance: { L1: 20 } },
    { id: "jammed", loadTime: AGES, distance: { L1: 0 } },
  ],
  stations: [
    { id: "S1", distance: 30, unloadTime: 5 },
    { id: "far", distance: AGES, unloadTime: 5 },
    { id: "blocked", distance: 1, unloadTime: AGES },
    { id: "one-way", distance: { L1: { out: 1, back: AGES }, L2: 1, jammed: 1 }, unloadTime: 0 },
    { id: "Łódź 1/2?", distance: 1, unloadTime: 0 },
  ],
  robots: ["R1", "R2", "R3", "R4", "wózek #5"].map((id) => ({ id, speed: 1 })),
  callBoxes: [{ id: "box1" }],
};

const reaches = (plant, robot, expected) =>
  eventually(async () => expect(await plant.robot(robot)).toMatchObject(expected));

/**
 * Checks a duration by the plant's own clock. The start and the end each lie between two polls, so a slow machine
 * widens the range that passes but never fails the test.
 */
async function expectToTake(plant, seconds, start, robot = "R1") {
  const before = (await plant.status()).now;
  await start();
  let status = await plant.status();
  const started = status.now;
  let lastAway = before;
  while (status.robots.find(({ id }) => id === robot).state !== "docked") {
    lastAway = status.now;
    status = await plant.status();
  }
  expect(status.now - before).toBeGreaterThanOrEqual(seconds - 1e-6);
  expect(lastAway - started).toBeLessThanOrEqual(seconds + 1e-6);
}

for (const { name, command, skip } of PLANTS) {
  describe.skipIf(skip)(name, () => {
    const start = () => startPlant(command, PLANT);

    it("shows every robot, call box and fault, and what it offers", async () => {
      const plant = await start();
      expect(await plant.status()).toMatchObject({
        offers: ["trips", "leds"],
        run: expect.any(String),
        timeScale: 100,
        robots: PLANT.robots.map(({ id }) => ({ id, state: "docked", loaded: false })),
        callBoxes: [{ id: "box1", colour: "white", flashing: false }],
        faults: [],
      });
      expect(await plant.get("/status")).toMatchObject({ status: 200, headers: { "cache-control": "no-store" } });
      expect(await plant.stop()).toMatchObject({ status: 0 });
    });

    it("takes robots through the six states, and serves one at a time at each place", async () => {
      const plant = await start();
      for (const path of ["/R1/far", "/R2/blocked", "/R3/one-way", "/R4/S1?station=jammed"]) await plant.get(path);
      await reaches(plant, "R1", { state: "moving", loaded: true });
      await reaches(plant, "R2", { state: "unloading", loaded: true });
      await reaches(plant, "R3", { state: "returning", loaded: false });
      await reaches(plant, "R4", { state: "loading", loaded: false });

      const fifth = `/${encodeURIComponent("wózek #5")}`;
      await expectToTake(plant, 7, () => plant.get(`${fifth}/${encodeURIComponent("Łódź 1/2?")}`), "wózek #5");
      await plant.get(`${fifth}/S1?station=jammed`);
      expect(await plant.robot("wózek #5")).toMatchObject({ state: "moving", trip: { stage: "sent" } });
      await plant.post(`/trips/${(await plant.robot("R4")).trip.id}/recall`);
      expect(await plant.robot("wózek #5")).toMatchObject({ state: "loading" });

      await plant.post("/faults", { kind: "stop", robot: "R1" });
      await reaches(plant, "R1", { state: "fault", fault: "stopped", loaded: true });
    });

    it("takes the plant file's times, or those of `speed` and `station`", async () => {
      const plant = await start();
      await expectToTake(plant, 5 + 30 + 5 + 30, () => plant.get("/R1/S1"));
      await expectToTake(plant, 5 + 10 + 5 + 10, () => plant.get("/R1/S1?speed=3"));
      await expectToTake(plant, 20 + 10 + 30 + 5 + 30, () => plant.get("/R1/S1?station=L2"));
    });

    it("slows a robot or a route until the fault is cleared", async () => {
      const plant = await start();
      const slow = await plant.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5, fromTrip: 2 });
      expect(slow).toMatchObject({ status: 201, body: { id: 1, kind: "slowdown", factor: 0.5 } });
      await expectToTake(plant, 70, () => plant.get("/R1/S1"));
      await expectToTake(plant, 130, () => plant.get("/R1/S1"));
      await plant.post("/faults", { kind: "obstacle", station: "S1", factor: 1.5 });
      expect((await plant.call("DELETE", "/faults/1")).status).toBe(200);
      expect((await plant.status()).faults).toMatchObject([{ id: 2, kind: "obstacle" }]);
      await expectToTake(plant, 100, () => plant.get("/R1/S1"));
    });

    it("holds a robot for a given time, after which it drives on", async () => {
      const plant = await start();
      const stop = { kind: "stop", robot: "R1" };
      await plant.post("/faults", { ...stop, reported: false });
      await plant.get("/R1/S1");
      await expectToTake(plant, 40 + 70 + 30, async () => {
        const { until } = (await plant.post("/faults", { ...stop, duration: 40 })).body;
        await plant.post("/faults", { ...stop, from: until + 20, duration: 30 });
        await plant.call("DELETE", "/faults/1");
      });
      expect((await plant.status()).faults).toEqual([]);
    });

    it("lets a silent stop show only as a robot that does not come", async () => {
      const plant = await start();
      await plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
      await plant.get("/R1/S1");
      await expectToTake(plant, 70, () => plant.get("/R2/S1"), "R2");
      expect(await plant.robot("R1")).toMatchObject({ state: "moving", trip: { stage: "sent" } });
      await expectToTake(plant, 70, () => plant.call("DELETE", "/faults/1"));
    });

    it("makes one trip of a command with an ID, however often and late it comes", async () => {
      const plant = await start();
      await Promise.all([1, 2, 3].map(async () => expect((await plant.get("/R1/S1?trip=a")).status).toBe(200)));
      await reaches(plant, "R1", { state: "docked", trip: { id: "a", stage: "back", recalled: false } });
      await plant.get("/R1/far?trip=b");
      expect((await plant.get("/R1/S1?trip=a")).body).toEqual({ id: "a", stage: "back", recalled: false });
      expect((await plant.get("/R2/S1?trip=c&run=earlier")).status).toBe(412);
      expect((await plant.post("/trips/b/recall?run=earlier")).status).toBe(412);
      expect((await plant.post("/trips/d/recall")).body).toEqual({ id: "d", stage: "back", recalled: true });
      expect((await plant.get("/R2/S1?trip=d")).body).toMatchObject({ recalled: true });
      expect(await plant.robot("R2")).toMatchObject({ state: "docked" });
      expect(await plant.robot("R1")).toMatchObject({ trip: { id: "b", recalled: false } });
    });

    it("takes a recalled load back, unless it has reached its station", async () => {
      const plant = await start();
      await plant.get("/R1/far?trip=a");
      await plant.get("/R2/blocked?trip=b");
      await reaches(plant, "R1", { loaded: true });
      await reaches(plant, "R2", { state: "unloading" });
      await plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
      expect((await plant.post("/trips/a/recall")).body).toEqual({ id: "a", stage: "loaded", recalled: true });
      expect((await plant.post("/trips/b/recall")).body).toEqual({ id: "b", stage: "arrived", recalled: false });
      expect(await plant.robot("R1")).toMatchObject({ state: "returning", loaded: true });
      await plant.call("DELETE", "/faults/1");
      await reaches(plant, "R1", { state: "docked", loaded: false, trip: { stage: "back", recalled: true } });
    });

    it("sets a call box's LED", async () => {
      const plant = await start();
      await plant.call("PUT", "/call-boxes/box1", { colour: "green", flashing: true });
      expect((await plant.status()).callBoxes).toEqual([{ id: "box1", colour: "green", flashing: true }]);
    });

    it("says what is wrong with a request, and does nothing", async () => {
      const plant = await start();
      await plant.get("/R2/far");
      const stop = { kind: "stop", robot: "R1" };
      for (const [status, words, method, path, body] of [
        [404, 'robot "R9"', "GET", "/R9/S1"],
        [404, 'station "S9"', "GET", "/R1/S9"],
        [400, 'loading station "L9"', "GET", "/R1/S1?station=L9"],
        ...["0", "-1", "fast", "", "NaN", "Infinity"].map((speed) => [400, "speed", "GET", `/R1/S1?speed=${speed}`]),
        [400, "trip", "GET", "/R1/S1?trip="],
        [409, "not docked", "GET", "/R2/S1"],
        [404, "/status/", "GET", "/"],
        [404, "no route", "POST", "/R1/S1"],
        [400, "not JSON", "POST", "/faults", "{"],
        [400, "kind", "POST", "/faults", { kind: "fire" }],
        [400, 'robot "R9"', "POST", "/faults", { ...stop, robot: "R9" }],
        [400, '"secs"', "POST", "/faults", { ...stop, secs: 3 }],
        [400, "duration", "POST", "/faults", { ...stop, duration: -3 }],
        [400, "not both", "POST", "/faults", { ...stop, duration: 3, until: AGES }],
        [400, "later than", "POST", "/faults", { ...stop, from: 9, until: 8 }],
        [400, "factor", "POST", "/faults", { kind: "slowdown", robot: "R1" }],
        [404, "fault", "DELETE", "/faults/7"],
        [404, 'box "box9"', "PUT", "/call-boxes/box9", { colour: "red", flashing: false }],
        [400, "colour", "PUT", "/call-boxes/box1", { colour: "pink", flashing: false }],
      ]) {
        expect(await plant.call(method, path, body), `${method} ${path}`).toMatchObject({
          status,
          headers: { "content-type": expect.stringContaining("application/problem+json") },
          body: { status, detail: expect.stringContaining(words) },
        });
      }
      expect((await plant.call("HEAD", "/R1/S1")).status).toBe(404);
      expect(await plant.robot("R1")).not.toHaveProperty("trip");
      expect((await plant.status()).faults).toEqual([]);
    });

    it("moves no robot for another site's page or for a prefetch", async () => {
      const plant = await start();
      expect(plant.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
      for (const headers of [
        { origin: "http://other.example" },
        { referer: "http://other.example/page" },
        { "sec-fetch-site": "cross-site" },
        { "sec-fetch-site": "same-site" },
        { host: `other.example:${plant.port}` },
        { "sec-fetch-site": "none", "sec-purpose": "prefetch;prerender" },
      ]) {
        expect((await plant.call("GET", "/R1/S1", undefined, headers)).status, JSON.stringify(headers)).toBe(403);
      }
      expect(await plant.robot("R1")).not.toHaveProperty("trip");
      const typedIn = { "sec-fetch-site": "none", host: `localhost:${plant.port}` };
      expect((await plant.call("GET", "/R1/S1", undefined, typedIn)).status).toBe(200);
    });

    it("says so when its port is taken", async () => {
      const { port } = await start();
      expect(await tropifleet(...command, "--port", port)).toEqual({
        status: 2,
        stdout: "",
        stderr: `error: port ${port} on 127.0.0.1 is in use; choose another with --port\n`,
      });
    });
  });
}
