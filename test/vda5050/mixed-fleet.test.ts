import { describe, expect, it, vi } from "vitest";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { lacks } from "../helpers/requirements.ts";
import { metresApart } from "../traffic/controlled.ts";
import { hallOf } from "../traffic/plants.ts";
import { BROKER, MOSQUITTO, overhear, startBroker, startOldBroker } from "./brokers.ts";
import { hasSchemas, schemaErrors } from "./schemas.ts";
import { startStandIns } from "./stand-ins.ts";
import { newerLibrary, startVirtualVehicle, TIME_LAPSE } from "./virtual-vehicles.ts";

const CLEARANCE = 1.5;
const patiently = (check) => vi.waitFor(check, { timeout: 300_000, interval: 100 });
const serve = (plant, url, more) =>
  startServer({ args: [scratchFile("plant.json", plant), "--fleet", url], timeScale: TIME_LAPSE, ...more });

/** One two-way lane, with three places to park and two chargers on one side, and five stations on the other. */
function oneLane(battery) {
  const five = [0, 1, 2, 3, 4];
  const plant = hallOf({
    points: Object.fromEntries(
      five.flatMap((x) => [
        [`n${x}`, [4 * x, 0]],
        [`p${x}`, [4 * x, -2]],
        [`s${x}`, [4 * x, 2]],
      ]),
    ),
    ways: [five.map((x) => `n${x}`).join(" "), ...five.map((x) => `p${x} n${x} s${x}`)],
    stations: Object.fromEntries(five.map((x) => [`S${x}`, `s${x}`])),
    robots: { R1: "p0", R2: "p2", R3: "p4" },
    speed: 2,
    traffic: { clearance: CLEARANCE },
    chargers: [1, 3].map((x) => ({ id: `C${x}`, node: `p${x}` })),
  });
  return { ...plant, robots: plant.robots.map((robot) => ({ ...robot, battery })) };
}

async function placeOrders(server, count) {
  for (let index = 0; index < count; index++)
    await server.post("/orders", {
      from: `S${index % 5}`,
      station: `S${(index + 1 + (Math.floor(index / 5) % 4)) % 5}`,
    });
}

const untilDelivered = (server, count) =>
  patiently(async () => expect((await server.get("/orders?status=delivered&limit=100")).orders).toHaveLength(count));
const leastGapOf = (points) =>
  Math.min(...points.flatMap((point, index) => points.slice(0, index).map((other) => metresApart(point, other))));

it(`Vehicles of 2.0, 2.1 and 3.0 share one lane and two chargers on ${BROKER}, through a pause and a kill`, async () => {
  const [plant, versions, orders] = [
    oneLane({ range: 200, chargeTime: 40, charge: 45 }),
    ["2.0.0", "2.1.0", "3.0.0"],
    24,
  ];
  const { url } = await startBroker();
  const heard = await overhear(url, "order", "instantActions", "state", "connection", "factsheet");
  const seen = { gap: Infinity, charge: 100, charged: new Set(), drops: 0, loaded: [] };
  const afterTick = (standIns) => {
    seen.gap = Math.min(seen.gap, leastGapOf(standIns.map(({ state }) => state.agvPosition)));
    for (const [index, { battery, isLoaded, build }] of standIns.entries()) {
      seen.charge = Math.min(seen.charge, battery.charge);
      if (battery.isCharging) seen.charged.add(build.version);
      seen.drops += Number(seen.loaded[index] === true && !isLoaded);
      seen.loaded[index] = isLoaded;
    }
  };
  // Only the vehicles know their versions.
  const theirs = plant.robots.map((robot, index) => ({ ...robot, vda5050: { version: versions[index] } }));
  const standIns = startStandIns(url, { ...plant, robots: theirs }, { afterTick });
  let server = await serve(plant, url);
  await placeOrders(server, orders);

  await patiently(() => expect(seen.drops).toBeGreaterThanOrEqual(8));
  expect((await server.post("/robots/pause")).body.robots.map(({ paused }) => paused)).toEqual([true, true, true]);
  await eventually(() => expect(standIns.map(({ state }) => state.paused)).toEqual([true, true, true]));
  await server.stop("SIGKILL");
  server = await serve(plant, url, { data: server.data });
  await server.post("/robots/resume");
  await untilDelivered(server, orders);

  const { trips } = await server.get("/trips?limit=100");
  expect([seen.drops, new Set(trips.map(({ robot }) => robot)).size, [...seen.charged].sort()]).toEqual([
    orders,
    3,
    versions,
  ]);
  expect(seen.gap).toBeGreaterThanOrEqual(CLEARANCE);
  expect(seen.charge).toBeGreaterThanOrEqual(15);
  const addresses = new Set(heard.map(({ topic, message }) => `${topic.replace(/\/\w+$/, "")} ${message.version}`));
  expect([...addresses].sort()).toEqual([
    "uagv/v2/Tropifleet/R1 2.0.0",
    "uagv/v2/Tropifleet/R2 2.1.0",
    "vda5050/v3/Tropifleet/R3 3.0.0",
  ]);
  expect(new Set(heard.map(({ topic }) => topic)).size).toBe(15);
  if (hasSchemas) expect(heard.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
}, 600_000);

const library = newerLibrary();

it.skipIf(!library)(
  `Vehicles of vda-5050-lib 1.6.0 work and charge beside one of 1.4.0 on ${BROKER}`,
  async () => {
    const [plant, orders] = [oneLane({ range: 28_800, chargeTime: 36 }), 12];
    const { url } = await startBroker();
    const sent = await overhear(url, "order", "instantActions");
    // Each starts below the reserve of 15 %.
    const adapterOptions = { initialBatteryCharge: 14, fullBatteryChargeTime: 0.01 };
    const kinds = [{}, { library }, { library, vdaVersion: "2.1.0" }];
    const vehicles = await Promise.all(
      plant.robots.map((robot, index) => startVirtualVehicle(url, plant, robot, { adapterOptions, ...kinds[index] })),
    );
    const seen = { gap: Infinity };
    for (const vehicle of vehicles)
      vehicle.afterMoving = () =>
        Object.assign(seen, { gap: Math.min(seen.gap, leastGapOf(vehicles.map(({ position }) => position()))) });
    const server = await serve(plant, url);
    await patiently(async () =>
      expect((await server.get("/status")).robots.map(({ battery }) => battery > 15)).toEqual([true, true, true]),
    );
    await placeOrders(server, orders);
    await patiently(() => expect(vehicles.flatMap(({ drops }) => drops).length).toBeGreaterThan(3));
    await server.post("/robots/pause");
    await eventually(() =>
      expect(vehicles.map(({ controller }) => controller.currentState.paused)).toEqual([true, true, true]),
    );
    await server.post("/robots/resume");
    await untilDelivered(server, orders);

    expect([vehicles.flatMap(({ drops }) => drops).length, vehicles.every(({ picks }) => picks > 0)]).toEqual([
      orders,
      true,
    ]);
    expect(seen.gap).toBeGreaterThanOrEqual(CLEARANCE);
    // Those of 2.0 refuse the request for a factsheet with a warning, which is nothing to show.
    expect(server.output.stderr).not.toMatch(/factsheet|rejected/i);
    expect(new Set(sent.map(({ message }) => message.version))).toEqual(new Set(["2.0.0", "2.1.0"]));
    if (hasSchemas) expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
  },
  600_000,
);

describe("An order of 80 nodes, which is too large for the broker,", () => {
  async function carryAlongLongLane(url) {
    const ids = Array.from({ length: 80 }, (_, index) => `n${index}`);
    const points = { p: [0, -2], ...Object.fromEntries(ids.map((id, index) => [id, [index, 0]])) };
    const plant = hallOf({
      points,
      ways: [`p ${ids.join(" ")}`],
      stations: { A: "n1", B: "n79" },
      robots: { R1: "p" },
      speed: 2,
    });
    startStandIns(url, plant);
    const server = await serve(plant, url);
    await server.post("/orders", { from: "A", station: "B" });
    await untilDelivered(server, 1);
    return server.output.stderr;
  }

  it.skipIf(lacks(MOSQUITTO, "Mosquitto (apt install mosquitto)"))(
    "is sent in parts to one that states its limit, and the link stays up",
    async () => {
      const { url } = await startBroker(["allow_anonymous true", "max_packet_size 6000"]);
      expect(await carryAlongLongLane(url)).not.toContain("No connection");
    },
    600_000,
  );

  it("is cut down until it passes one of MQTT 3.1.1, which can only hang up", async () => {
    const { url } = await startOldBroker(12_000);
    expect(await carryAlongLongLane(url)).toMatch(/hangs up on large orders, so they are now cut to \d+ bytes/);
  }, 600_000);
});
