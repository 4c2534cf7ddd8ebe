import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { eventually, scratchFile, startServer, tropifleet } from "../helpers/processes.ts";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";
import { BROKER, overhear, startBroker } from "./brokers.ts";
import { hall } from "./hall.ts";
import { hasSchemas, schemaErrors } from "./schemas.ts";
import { startVirtualVehicle, TIME_LAPSE } from "./virtual-vehicles.ts";

const DEMO = join(PUBLIC_FILES, "layouts/opentcs-Demo-01.xml");
const patiently = (check) => vi.waitFor(check, { timeout: 240_000, interval: 100 });

async function openPlant(plant) {
  const broker = await startBroker();
  const sent = await overhear(broker.url, "order", "instantActions");
  const vehicles = await Promise.all(plant.robots.map((robot) => startVirtualVehicle(broker.url, plant, robot)));
  const args = [scratchFile("plant.json", plant), "--fleet", broker.url];
  const serve = (data) => startServer({ args, data, timeScale: TIME_LAPSE });
  return { broker, sent, vehicles, serve };
}

const untilIs = (server, order, status) =>
  eventually(async () => expect(await server.get(`/orders/${order}`)).toMatchObject({ status }));
const firstRobot = async (server) => (await server.get("/status")).robots[0];

describe(`The vehicles of vda-5050-lib on ${BROKER}`, () => {
  it("deliver 30 orders once each through a slowdown, a broker's restart and a kill, and the slow one is named", async () => {
    const imported = await tropifleet("import", "examples/hall.lif.json", "--loading", "Store", "--json");
    const plant = JSON.parse(imported.stdout);
    expect(plant.robots).toHaveLength(3);
    const { broker, sent, vehicles, serve } = await openPlant(plant);
    vehicles[1].speed /= 2;
    let server = await serve();
    const stations = Array.from({ length: 30 }, (_, index) => plant.stations[index % plant.stations.length]);
    for (const { id } of stations) await server.post("/orders", { station: id });
    const drops = () => vehicles.flatMap((vehicle) => vehicle.drops);

    await patiently(() => expect(drops().length).toBeGreaterThanOrEqual(5));
    await broker.kill();
    await eventually(async () =>
      expect((await firstRobot(server)).unavailable).toBe("no connection to the MQTT broker"),
    );
    await broker.start();
    await patiently(() => expect(drops().length).toBeGreaterThanOrEqual(10));
    await server.stop("SIGKILL");
    server = await serve(server.data);
    await patiently(async () => expect((await server.get("/trips?limit=100")).trips).toHaveLength(30));

    const { orders } = await server.get("/orders?limit=100");
    expect(orders.map(({ status }) => status)).toEqual(Array(30).fill("delivered"));
    expect(vehicles.reduce((sum, { picks }) => sum + picks, 0)).toBe(30);
    expect(drops().sort()).toEqual(stations.map(({ node }) => node).sort());
    await patiently(async () => {
      // The timings of a busy machine scatter, and it then takes more trips to tell.
      if ((await server.get("/schedule")).open === 0)
        for (const { id } of plant.robots)
          await server.post("/orders", { station: stations[drops().length % stations.length].id, onlyRobot: id });
      const { findings } = (await server.get("/status")).estimates;
      // On a busy machine the others may be late too, and truly so.
      const [slowest] = findings
        .filter(({ kind }) => kind === "robot")
        .sort((first, second) => second.factor - first.factor);
      expect(slowest?.robot).toBe(vehicles[1].id);
    });
    expect(sent.length).toBeGreaterThan(100);
    if (hasSchemas) expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
  }, 600_000);

  it.skipIf(lacksPublicFiles([DEMO], "openTCS's demo layout"))(
    "carry a load between two stations of openTCS's demo",
    async () => {
      const plant = JSON.parse((await tropifleet("import", DEMO, "--all-stations", "--json")).stdout);
      const { sent, vehicles, serve } = await openPlant(plant);
      const server = await serve();
      await server.post("/orders", { id: "A", from: "Storage 01", station: "Goods out 01" });
      await patiently(async () => expect((await server.get("/orders/A")).status).toBe("delivered"));
      const { node } = plant.stations.find(({ id }) => id === "Goods out 01");
      expect([vehicles.reduce((sum, { picks }) => sum + picks, 0), vehicles.flatMap(({ drops }) => drops)]).toEqual([
        1,
        [node],
      ]);
      if (hasSchemas) expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
    },
    300_000,
  );

  it("are called back between two nodes, before the pick and after it", async () => {
    const plant = hall({ robots: 1 });
    const { vehicles, serve } = await openPlant(plant);
    const [vehicle] = vehicles;
    const server = await serve();
    for (const [id, node, drops] of [
      ["A", "P1", []],
      ["B", "b", ["L"]],
    ]) {
      // It halts a metre past the node until it gets another order, so the cancel cannot come too late.
      const start = plant.layout.nodes.find((candidate) => candidate.id === node);
      const halt = {};
      vehicle.drivesFor = (seconds) => {
        const { lastNodeId, orderId, agvPosition } = vehicle.controller.currentState;
        const isPast = lastNodeId === node && Math.hypot(agvPosition.x - start.x, agvPosition.y - start.y) > 1;
        if (isPast) halt.orderId ??= orderId;
        return halt.orderId === orderId ? 0 : Math.min(seconds, 0.5);
      };
      await server.post("/orders", { id, station: "S2" });
      await eventually(() => expect(halt.orderId).toBeDefined());
      await server.post(`/orders/${id}/cancel`);
      await untilIs(server, id, "cancelled");
      await eventually(async () =>
        expect(await firstRobot(server)).toMatchObject({ state: "docked", position: { x: -2, y: 5 } }),
      );
      expect(vehicle.drops).toEqual(drops);
    }
  });

  it("say why they take no order, and take it once they can", async () => {
    const plant = hall({ robots: 1 });
    const { broker, vehicles, serve } = await openPlant(plant);
    const { controller } = vehicles[0];
    const server = await serve();
    const shows = (expected) => eventually(async () => expect(await firstRobot(server)).toMatchObject(expected));
    controller.updateBatteryState({ batteryCharge: 12, charging: false }, true);
    await shows({ unavailable: "battery below 20 %", battery: 12 });
    await server.post("/orders", { id: "A", station: "S1" });
    controller.updateOperatingMode("MANUAL");
    await shows({ unavailable: "in manual mode; battery below 20 %" });
    await vehicles[0].stop();
    await shows({ unavailable: "switched off" });
    expect(await server.get("/orders/A")).toMatchObject({
      status: "queued",
      waitingFor: expect.stringContaining("switched off"),
    });
    await startVirtualVehicle(broker.url, plant, plant.robots[0]);
    await untilIs(server, "A", "delivered");
  });

  it("do not deliver a load that they have lost in a reboot, and work again once enabled", async () => {
    const plant = hall({ robots: 1 });
    const { broker, vehicles, serve } = await openPlant(plant);
    const [first] = vehicles;
    Object.defineProperty(first, "speed", { get: () => (first.picks > 0 ? 1e-6 : 2) });
    const server = await serve();
    await server.post("/orders", { id: "A", station: "S1" });
    await untilIs(server, "A", "carrying");
    await first.stop();
    const second = await startVirtualVehicle(broker.url, plant, plant.robots[0], { at: "b" });
    await untilIs(server, "A", "failed");
    expect((await server.get("/orders/A")).reason).toBe("the drop at S1 failed: no load to drop");
    await server.post("/robots/R1/enable");
    await server.post("/orders", { id: "B", station: "S2" });
    await untilIs(server, "B", "delivered");
    expect(second.drops).toEqual(["S2"]);
  });
});
