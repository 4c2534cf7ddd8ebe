import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "../src/adapters/sqlite/database.ts";
import { textTable } from "../src/cli/text-table.ts";
import { placeOrders } from "./intake.ts";
import { COMMAND, inScratchFolder } from "./process.ts";

const CLIENTS = 32;

export interface Server {
  readonly address: string;
  readonly readySeconds: number;
  /** Linux only. */
  peakMegabytes(): string;
}

export async function withServer<Result>(
  data: string,
  work: (server: Server) => Promise<Result>,
  plant: readonly string[] = [],
): Promise<Result> {
  const start = performance.now();
  const args = [COMMAND, "serve", "--port", "0", "--data", data, "--time-scale", "200", "--rate-limit", "1000000"];
  const child = spawn(process.execPath, [...args, ...plant], { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "close");
  try {
    const [line] = await Promise.race([once(child.stdout, "data"), ended]);
    const address = /http:\/\/\S+/.exec(String(line))?.[0];
    if (!address) throw new Error("The server did not start");
    const readySeconds = (performance.now() - start) / 1000;
    const peakKilobytes = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]);
    const peakMegabytes = () => (process.platform === "linux" ? (peakKilobytes() / 1024).toFixed(0) : "-");
    return await work({ address, readySeconds, peakMegabytes });
  } finally {
    child.kill();
    await ended;
  }
}

async function tripsMade({ address }: Server): Promise<number> {
  const status: { robots: { tripsMade: number }[] } = JSON.parse(
    await (await fetch(`${address}/api/v1/status`)).text(),
  );
  return status.robots.reduce((sum, robot) => sum + robot.tripsMade, 0);
}

/** Delivered orders and their trips, written straight into the tables. */
function writeHistory(data: string, count: number): void {
  const { database, close } = openDatabase(data);
  database.exec(`
    WITH RECURSIVE each(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM each WHERE n < ${count})
    INSERT INTO orders (number, id, at, loading_station, station, priority, failed_loads, status, robot, closed_at)
    SELECT n, 'O' || n, n * 80, 'L1', 'S1', 0, 0, 'delivered', 'R1', n * 80 + 40 FROM each;
    INSERT INTO trips
      (number, order_id, robot, loading_station, station, at, load_start, loaded, arrived, delivered, returned, disturbed)
    SELECT number, id, robot, 'L1', 'S1', at, at, at + 5, at + 35, at + 40, at + 70, 0 FROM orders;
    UPDATE progress SET now = ${count * 80 + 70}, orders_accepted = ${count}, trips_started = ${count};`);
  close();
}

export function benchServer(): Promise<void> {
  return inScratchFolder(async (folder) => {
    const intake = [];
    for (const [count, clients] of [
      [5000, 1],
      [5000, CLIENTS],
      [50_000, CLIENTS],
    ] as const) {
      intake.push(
        await withServer(join(folder, `intake-${count}`), async (server) => {
          const rate = await placeOrders(server.address, count, clients);
          return [`${count} from ${clients}`, rate.toFixed(0), await tripsMade(server), server.peakMegabytes()];
        }),
      );
    }
    console.log(textTable(["Orders, from clients", "Acknowledged a second", "Trips meanwhile", "Peak MB"], intake));

    const starts = [];
    for (const count of [100_000, 1_000_000]) {
      const data = join(folder, `history-${count}`);
      writeHistory(data, count);
      starts.push(
        await withServer(data, async (server) => {
          await tripsMade(server);
          return [count, server.readySeconds.toFixed(2), server.peakMegabytes()];
        }),
      );
    }
    console.log(`\n${textTable(["Past orders", "Ready after (s)", "Peak MB, after a status"], starts)}`);
  });
}
