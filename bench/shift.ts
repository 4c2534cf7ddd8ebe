import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "../src/adapters/sqlite/database.ts";
import { textTable } from "../src/cli/text-table.ts";
import { seededRandom } from "../src/support/random.ts";
import { quantile } from "../src/support/statistics.ts";
import { inScratchFolder } from "./process.ts";
import { type Server, withServer } from "./server.ts";

const ORDERS = 1_000_000;
const SECONDS_APART = 30;
const LOOKS = 20;
const PERIODS = { "8 hours": 8 * 3600, "A week": 7 * 86_400, "300 days": 300 * 86_400 };

const PLANT = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: Array.from({ length: 20 }, (_, index) => ({ id: `S${index}`, distance: 30, unloadTime: 5 })),
  robots: Array.from({ length: 50 }, (_, index) => ({ id: `R${index}`, speed: 1 })),
};

/** Closed orders with times to delivery from 40 s to 25 minutes, and no totals yet. */
function writeHistory(data: string): void {
  const { database, close } = openDatabase(data);
  database.exec(`
    WITH RECURSIVE each(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM each WHERE n < ${ORDERS})
    INSERT INTO orders (number, id, at, loading_station, station, priority, failed_loads, status, robot, closed_at)
    SELECT n, 'O' || n, n * ${SECONDS_APART}, 'L1', 'S' || (n % 20), 0, 0, iif(n % 97 = 0, 'failed', 'delivered'),
      'R' || (n / 7 % 50), n * ${SECONDS_APART} + 40 + n * 7919 % 1459
    FROM each;
    UPDATE progress SET now = ${ORDERS * SECONDS_APART + 1500}, orders_accepted = ${ORDERS};`);
  close();
}

export function benchShift(): Promise<void> {
  return inScratchFolder((data) => {
    const plant = join(data, "plant.json");
    writeFileSync(plant, JSON.stringify(PLANT));
    writeHistory(data);
    const measure = async ({ address, peakMegabytes }: Server) => {
      const timed = async (from: number, seconds: number) => {
        const start = performance.now();
        const answer = await fetch(`${address}/api/v1/shift?from=${from}&until=${from + seconds}`);
        const { orders }: { orders?: { placed: number } } = JSON.parse(await answer.text());
        if (orders?.placed !== seconds / SECONDS_APART) throw new Error(`The summary counts ${orders?.placed} orders`);
        return performance.now() - start;
      };
      const first = await timed(1, SECONDS_APART);
      console.log(`The first summary, which waits for the totals of the whole history: ${(first / 1000).toFixed(1)} s`);
      const random = seededRandom(1);
      const rows = [];
      for (const [name, seconds] of Object.entries(PERIODS)) {
        const times: number[] = [];
        for (let look = 0; look < LOOKS; look++)
          times.push(await timed(1 + random.index(ORDERS * SECONDS_APART - seconds - 1), seconds));
        rows.push([name, ...[0.5, 1].map((share) => quantile(times, share).toFixed(0))]);
      }
      console.log(`${textTable(["Period", "Median (ms)", "Slowest (ms)"], rows)}\nPeak MB: ${peakMegabytes()}`);
    };
    return withServer(data, measure, [plant]);
  });
}
