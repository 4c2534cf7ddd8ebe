import { expect, it, vi } from "vitest";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { BROKER, overhear, startBroker } from "../vda5050/brokers.ts";
import { hasSchemas, schemaErrors } from "../vda5050/schemas.ts";
import { startVirtualVehicle, TIME_LAPSE } from "../vda5050/virtual-vehicles.ts";
import { hallOf } from "./plants.ts";

const ORDERS = 60;
const CLEARANCE = 1.5;
const patiently = (check) => vi.waitFor(check, { timeout: 400_000, interval: 100 });

/** One two-way lane with a bay on each side of each node: six to park in, and six stations. */
function oneLane() {
  const six = [0, 1, 2, 3, 4, 5];
  return hallOf({
    points: Object.fromEntries(
      six.flatMap((x) => [
        [`n${x}`, [3 * x, 0]],
        [`p${x}`, [3 * x, -2]],
        [`s${x}`, [3 * x, 2]],
      ]),
    ),
    ways: [six.map((x) => `n${x}`).join(" "), ...six.map((x) => `p${x} n${x} s${x}`)],
    stations: Object.fromEntries(six.map((x) => [`S${x}`, `s${x}`])),
    robots: Object.fromEntries(six.map((x) => [`R${x + 1}`, `p${x}`])),
    speed: 2,
    handling: 6,
    traffic: { clearance: CLEARANCE },
  });
}

it(`six vehicles of vda-5050-lib share one lane on ${BROKER}, through a slowdown, a broker's restart and a kill`, async () => {
  const plant = oneLane();
  const broker = await startBroker();
  const sent = await overhear(broker.url, "order", "instantActions");
  const vehicles = await Promise.all(plant.robots.map((robot) => startVirtualVehicle(broker.url, plant, robot)));
  const gaps = { least: Infinity, looks: 0 };
  for (const vehicle of vehicles) {
    vehicle.afterMoving = () => {
      const here = vehicle.position();
      gaps.looks++;
      for (const there of vehicles.filter((other) => other !== vehicle).map((other) => other.position()))
        gaps.least = Math.min(gaps.least, Math.hypot(here.x - there.x, here.y - there.y));
    };
  }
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
  expect(gaps.least).toBeGreaterThanOrEqual(CLEARANCE);
  expect((await server.get("/status")).warnings.join()).not.toContain("kept apart");
  if (hasSchemas) expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
}, 900_000);
