import { describe, expect, it } from "vitest";
import { eventually, launch, scratchFile, startServer } from "../helpers/processes.ts";
import { battery, corridor, withChargers } from "../web/plants.ts";

const STANDSTILL = 0.001;
/** Thresholds make it plain from its charge what each robot does. */
const serve = (plant, options = {}) =>
  startServer({
    args: [scratchFile("plant.json", plant), "--charging", "thresholds"],
    timeScale: STANDSTILL,
    ...options,
  });

describe("the API of a plant with batteries", () => {
  it("says who charges, who goes to, and who waits, with no new state", async () => {
    const { get, address } = await serve(withChargers([25, 28, 29, undefined]));
    const { robots, chargers } = await get("/status");
    expect(robots).toMatchObject([
      { state: "docked", battery: 25, charging: { phase: "charging", charger: "near" }, heldForCharging: true },
      { state: "returning", battery: 28, charging: { phase: "driving", charger: "far" } },
      { state: "docked", battery: 29, learnedBattery: { range: 1000, chargeTime: 500 } },
      { state: "docked" },
    ]);
    expect(robots.map(({ batteryTrouble }) => batteryTrouble)).toEqual(Array(4).fill(undefined));
    expect(Object.keys(robots[3]).join()).not.toMatch(/batter|charg/i);
    expect(chargers).toEqual([
      { id: "near", robot: "R1", phase: "charging" },
      { id: "far", robot: "R2", phase: "driving" },
    ]);

    const { charging, progress } = await get("/schedule");
    expect(charging).toEqual([
      { robot: "R1", charger: "near", from: 25, start: expect.closeTo(0, 1), fullAt: expect.closeTo(375, 0) },
    ]);
    expect(progress).toMatchObject([
      { robot: "R1", nodes: ["L1"], charger: "near" },
      { robot: "R2", nodes: ["L1", "S2"], charger: "far", parks: false },
    ]);
    const plant = await get("/plant");
    expect(plant).toMatchObject({ reserve: 15, chargers: [{ id: "near", node: "L1" }, { id: "far" }] });
    expect(plant.robots[0].battery).toEqual({ range: 1000, chargeTime: 500 });

    const metrics = await (await fetch(`${address}/metrics`)).text();
    expect(metrics.match(/^tropifleet_(robot_charge|charger_in_use|charger_up).*/gm)).toEqual([
      'tropifleet_robot_charge_percent{robot="R1"} 25',
      'tropifleet_robot_charge_percent{robot="R2"} 28',
      'tropifleet_robot_charge_percent{robot="R3"} 29',
      'tropifleet_charger_in_use{charger="near"} 1',
      'tropifleet_charger_in_use{charger="far"} 0',
      'tropifleet_charger_up{charger="near"} 1',
      'tropifleet_charger_up{charger="far"} 1',
    ]);
  });

  it("tells of a finished charge alike in its list, events, statistics and metrics, and keeps it", async () => {
    const plant = withChargers([20, 30], { C1: "S1" });
    const server = await serve(plant, { timeScale: 2000 });
    const { get, address } = server;
    await eventually(async () => expect((await get("/status")).robots[1].battery).toBeGreaterThan(50));
    await server.post("/simulation", { timeScale: STANDSTILL });
    for (const robot of ["R1", "R2"]) await server.post(`/robots/${robot}/disable`);
    await eventually(async () => expect((await get("/schedule")).charging).toEqual([]));
    const { charges, next } = await get("/charges");
    expect([charges.map(({ robot }) => robot), next]).toEqual([["R1", "R2"], null]);
    // A robot may stay on its charger after it is full.
    for (const { start, end, from, to } of charges) expect(to).toBeCloseTo(Math.min(100, from + (end - start) / 5), 3);

    const first = await get("/charges?limit=1");
    expect([...first.charges, ...(await get(`/charges?cursor=${first.next}`)).charges]).toEqual(charges);
    expect((await get("/charges?sort=newest")).charges).toEqual(charges.toReversed());
    expect((await server.call("GET", "/charges?limit=0")).status).toBe(400);
    const { now } = await get("/status");
    const seconds = Math.floor(now - charges[0].end) - 1;
    expect((await get(`/schedule/charges?seconds=${seconds}`)).charges).toEqual(charges.slice(1).toReversed());

    const secondsOf = (some) => some.reduce((sum, { start, end }) => sum + end - start, 0);
    const { robots, until } = await get("/statistics?seconds=100000000");
    expect(robots[0].charging * until).toBeCloseTo(secondsOf(charges.filter(({ robot }) => robot === "R1")), 3);
    const metrics = await (await fetch(`${address}/metrics`)).text();
    expect(Number(/charging_seconds_total\{charger="C1"\} (.*)/.exec(metrics)[1])).toBeCloseTo(secondsOf(charges), 3);

    const stream = await fetch(`${address}/api/v1/events`, { headers: { "last-event-id": "0" } });
    let text = "";
    const dataOf = (type) =>
      [...text.matchAll(new RegExp(`event: ${type}\ndata: (.*)\n`, "g"))].map(([, json]) => JSON.parse(json));
    for await (const chunk of stream.body.pipeThrough(new TextDecoderStream())) {
      text += chunk;
      if (dataOf("charge").length === charges.length) break;
    }
    expect(dataOf("charge")).toEqual(charges);
    expect(dataOf("robot")).toContainEqual(
      expect.objectContaining({ id: "R1", battery: 25, charging: { phase: "charging", charger: "C1" } }),
    );

    await server.stop();
    const again = await serve(plant, { data: server.data });
    expect((await again.get("/charges")).charges).toEqual(charges);
  });

  it("gives the range that was learned, and not the plant file's", async () => {
    const { get, post } = await serve(withChargers([100]));
    await post("/faults", { kind: "weak-battery", robot: "R1", factor: 0.5 });
    for (let order = 0; order < 4; order++) await post("/orders", { station: "S2" });
    await post("/simulation", { timeScale: 2000 });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(4));
    expect((await get("/status")).robots[0].learnedBattery.range).toSatisfy((range) => range > 480 && range < 550);
  });

  it("counts a vehicle that is below its limit and charges as held for that alone, until it is lost", async () => {
    const robots = [{ ...corridor.robots[0], battery: battery(10, { chargeTime: 1e6 }) }];
    const plant = scratchFile("plant.json", { ...corridor, robots, chargers: [{ id: "C1", node: "n0" }] });
    const emulator = launch(["emulate", "vehicles", plant, "--port", 0]);
    const [url] = await eventually(() => /mqtt:\/\/\S+(?=\s)/.exec(emulator.output.stdout) ?? Promise.reject());
    const { get } = await startServer({ args: [plant, "--fleet", url], timeScale: 1 });
    const robot = async () => (await get("/status")).robots[0];
    await eventually(async () => expect((await robot()).charging).toEqual({ phase: "charging", charger: "C1" }));
    expect(await robot()).toMatchObject({
      battery: expect.closeTo(10, 0),
      unavailable: expect.stringContaining("battery below 20 %"),
      heldForCharging: true,
    });
    await emulator.stop();
    await eventually(async () => expect((await robot()).unavailable).toContain("no connection"));
    expect((await robot()).heldForCharging).toBeUndefined();
  });
});
