import { expect, it, vi } from "vitest";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { BROKER, overhear, startBroker } from "../vda5050/brokers.ts";
import { hasSchemas, schemaErrors } from "../vda5050/schemas.ts";
import { startVirtualVehicle, TIME_LAPSE, watchGaps } from "../vda5050/virtual-vehicles.ts";
import { oneLane } from "./plants.ts";

const ORDERS = 60;
const patiently = (check) => vi.waitFor(check, { timeout: 400_000, interval: 100 });

it(`six vehicles of vda-5050-lib share one lane on ${BROKER}, through a slowdown, a broker's restart and a kill`, async () => {
  const plant = oneLane(6);
  const broker = await startBroker();
  const sent = await overhear(broker.url, "order", "instantActions");
  const vehicles = await Promise.all(plant.robots.map((robot) => startVirtualVehicle(broker.url, plant, robot)));
  const gaps = watchGaps(vehicles);
  vehicles[2].speed /= 3;
  const args = [scratchFile("plant.json", plant), "--fleet", broker.url];
  let server = await startServer({ args, timeScale: TIME_LAPSE });
  const orders = Array.from({ length: ORDERS }, (_, index) => ({
    from: `S${index % 6}`,
    station: `S${(index + 1 + (Math.floor(index / 6) % 5)) % 6}`,
  }));
  for (const order of orders) await server.post("/orders", order);
  const drops = () => vehicles.flatMap((vehicle) => vehicle.drops);

  await patiently(() => expect(drops().length).toBeGreaterThanOrEqual(15));
  await broker.kill();
  await eventually(async () => expect((await server.get("/status")).links[0].up).toBe(false));
  await broker.start();
  await patiently(() => expect(drops().length).toBeGreaterThanOrEqual(35));
  await server.stop("SIGKILL");
  server = await startServer({ args, data: server.data, timeScale: TIME_LAPSE });
  await patiently(async () => expect((await server.get("/trips?limit=100")).trips).toHaveLength(ORDERS));

  expect(drops().sort()).toEqual(orders.map(({ station }) => station.toLowerCase()).sort());
  expect(vehicles.reduce((sum, { picks }) => sum + picks, 0)).toBe(ORDERS);
  expect(vehicles.filter(({ picks }) => picks > 0)).toHaveLength(6);
  expect(gaps.looks).toBeGreaterThan(ORDERS * 10);
  expect(gaps.least).toBeGreaterThanOrEqual(plant.traffic.clearance);
  expect((await server.get("/status")).warnings.join()).not.toContain("kept apart");
  if (hasSchemas) expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
}, 900_000);
