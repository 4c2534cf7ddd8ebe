import { describe, expect, it } from "vitest";
import { eventually, startServer } from "../helpers/processes.ts";
import { sized } from "../helpers/thorough.ts";
import { PLANTS, startPlant } from "./plants.ts";

const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [
    { id: "S1", distance: 40, unloadTime: 5, colour: "red" },
    { id: "far", distance: 1e7, unloadTime: 5 },
  ],
  robots: [{ id: "R1", speed: 1 }],
  callBoxes: [{ id: "box1" }],
};

const becomes = (server, id, status) =>
  eventually(async () => expect(await server.get(`/orders/${id}`)).toMatchObject({ status }));

for (const { name, command, skip } of sized(PLANTS.slice(0, 1), PLANTS)) {
  describe.skipIf(skip)(`serve --fleet with ${name}`, () => {
    async function start(timeScale = 50) {
      const plant = await startPlant(command, PLANT, { timeScale });
      const options = { args: [plant.file, "--fleet", plant.address], timeScale };
      return { plant, options, server: await startServer(options) };
    }

    it("carries out a call box's order, and shows it on the plant's LED", async () => {
      const { plant, server } = await start();
      const shows = (led) => eventually(async () => expect((await plant.status()).callBoxes).toMatchObject([led]));
      await plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
      await server.post("/call-boxes/box1/press", { button: 1 });
      await shows({ colour: "red", flashing: false });
      await server.post("/call-boxes/box1/press", { button: 2 });
      await shows({ colour: "green", flashing: true });
      await plant.call("DELETE", "/faults/1");
      await shows({ colour: "white", flashing: false });
      expect((await server.get("/trips")).trips).toMatchObject([{ robot: "R1", station: "S1" }]);
    });

    it("measures a slowed robot at a time scale of 50, and learns no false speed", async () => {
      const { plant, server } = await start();
      await plant.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
      const timed = async () => (await server.get("/trips")).trips.filter(({ disturbed }) => !disturbed);
      // A busy machine spoils some trips, which then count for nothing.
      for (let made = 1; (await timed()).length === 0; made++) {
        await server.post("/orders", { station: "S1" });
        await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(made));
      }
      const [{ loaded, arrived, delivered, returned }] = await timed();
      for (const leg of [arrived - loaded, returned - delivered]) expect(Math.abs(leg - 80)).toBeLessThan(8);
      const { robots, routes } = (await server.get("/status")).estimates;
      expect(robots[0].factor * routes[0].factor).toBeGreaterThan(1.5);
    });

    it("finds out after a crash what became of a trip, and delivers each order once", async () => {
      const { plant, server, options } = await start();
      await plant.post("/faults", { kind: "stop", robot: "R1", reported: false });
      for (const id of ["A", "B"]) await server.post("/orders", { id, station: "S1" });
      const { id } = await eventually(async () => (await plant.robot("R1")).trip ?? expect.unreachable());
      await server.stop("SIGKILL");
      await plant.call("DELETE", "/faults/1");
      // From the third loading on the robot would never come back.
      await plant.post("/faults", { kind: "slowdown", robot: "R1", factor: 1e-6, fromTrip: 3 });
      await eventually(async () => expect((await plant.robot("R1")).trip).toMatchObject({ id, stage: "back" }));

      const restarted = await startServer({ ...options, data: server.data });
      await becomes(restarted, "B", "delivered");
      expect(await restarted.get("/orders/A")).toMatchObject({ status: "delivered" });
      expect((await restarted.get("/trips")).trips.find(({ order }) => order === "A").disturbed).toBe(true);
    });

    it("takes back a cancelled load, and counts the robot as loaded until then", async () => {
      const { plant, server } = await start();
      await server.post("/orders", { id: "A", station: "far" });
      await becomes(server, "A", "carrying");
      await plant.post("/faults", { kind: "stop", robot: "R1" });
      await eventually(async () => expect((await server.get("/status")).robots).toMatchObject([{ state: "fault" }]));
      await server.post("/orders/A/cancel");
      await eventually(async () => expect((await plant.robot("R1")).trip.recalled).toBe(true));
      expect(await server.get("/orders/A")).toMatchObject({ status: "carrying" });
      await plant.call("DELETE", "/faults/1");
      await becomes(server, "A", "cancelled");
      expect(await plant.robot("R1")).toMatchObject({ loaded: false });
    });

    it("waits while the plant is gone, fails the trip that it forgot, and goes on", async () => {
      const { plant, server } = await start();
      await server.post("/orders", { id: "A", station: "far" });
      await becomes(server, "A", "carrying");
      await plant.stop();
      await eventually(async () => expect((await server.get("/status")).links).toMatchObject([{ up: false }]));
      await server.post("/orders", { id: "B", station: "S1" });
      expect(JSON.stringify((await server.get("/orders/B")).waitingFor)).toContain("cannot be reached");

      await startPlant(command, PLANT, { timeScale: 50, port: plant.port });
      await becomes(server, "B", "delivered");
      expect(await server.get("/orders/A")).toMatchObject({
        status: "failed",
        reason: expect.stringContaining("restarted and forgot"),
      });
    });
  });
}
