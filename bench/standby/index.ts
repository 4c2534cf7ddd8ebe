import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { connectAsync } from "mqtt";
import { textTable } from "../../src/cli/text-table.ts";
import { placeOrders } from "../intake.ts";
import { COMMAND, inScratchFolder } from "../process.ts";
import { Cluster, PASSWORD, POSTGRES } from "./postgres.ts";

const PLANT = fileURLToPath(new URL("../../examples/factory-plant.yaml", import.meta.url));
const TAKEOVERS = 5;
const TIME_SCALE = ["--time-scale", "5"];

interface Started {
  readonly child: ChildProcess;
  readonly address: string;
  kill(): Promise<unknown>;
}

type Start = (...args: string[]) => Promise<Started>;

/** Whatever it starts is killed when the work ends. */
async function withCommands<Result>(work: (start: Start) => Promise<Result>): Promise<Result> {
  const kills: Started["kill"][] = [];
  const start: Start = async (...args) => {
    const env = { ...process.env, PGPASSWORD: PASSWORD };
    const child = spawn(process.execPath, [COMMAND, ...args, "--port", "0"], {
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const ended = once(child, "close");
    const kill = () => Promise.all([child.kill("SIGKILL"), ended]);
    kills.push(kill);
    const address = /\w+:\/\/\S+/.exec(String((await Promise.race([once(child.stdout, "data"), ended]))[0]))?.[0];
    if (!address) throw new Error(`tropifleet ${args[0]} did not start`);
    return { child, address, kill };
  };
  try {
    return await work(start);
  } finally {
    await Promise.all(kills.map((kill) => kill()));
  }
}

async function untilAcknowledged({ address }: Started): Promise<void> {
  const order = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: '{"from":"Store","station":"Saw"}',
  };
  for (; ; await sleep(20)) {
    const response = await fetch(`${address}/api/v1/orders`, order);
    await response.arrayBuffer();
    if (response.status === 201) return;
  }
}

/** The seconds from each failure until the standby acknowledges an order, and until a vehicle is sent one. */
async function timeTakeovers(start: Start, url: string): Promise<(string | number)[][]> {
  const broker = await start("emulate", "vehicles", PLANT, ...TIME_SCALE);
  const listener = await connectAsync(broker.address);
  await listener.subscribeAsync("+/+/+/+/order");
  const serve = () => start("serve", PLANT, "--data", url, "--fleet", broker.address, ...TIME_SCALE);
  let leader = await serve();
  const rows = [];
  for (const signal of ["SIGKILL", "SIGSTOP"] as const) {
    const [taken, sent]: [number[], number[]] = [[], []];
    for (let takeover = 0; takeover < TAKEOVERS; takeover++) {
      const standby = await serve();
      for (let order = 0; order < 3; order++) await untilAcknowledged(leader);
      await sleep(1000 + Math.random() * 1000);
      leader.child.kill(signal);
      const began = performance.now();
      const seconds = () => (performance.now() - began) / 1000;
      // What the old leader had sent has arrived by then.
      await sleep(500);
      const heard = new Promise<number>((resolve) => listener.once("message", () => resolve(seconds())));
      await untilAcknowledged(standby);
      taken.push(seconds());
      sent.push(await heard);
      await leader.kill();
      leader = standby;
    }
    const range = (times: number[]) => `${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)}`;
    rows.push([signal === "SIGKILL" ? "Killed" : "Frozen", TAKEOVERS, range(taken), range(sent)]);
  }
  await listener.endAsync(true);
  return rows;
}

function rateOn(data: string, count: number, clients: number): Promise<number> {
  return withCommands(async (start) => {
    const { address } = await start("serve", "--data", data, "--time-scale", "200", "--rate-limit", "1000000");
    return placeOrders(address, count, clients);
  });
}

export async function benchStandby(): Promise<void> {
  if (!POSTGRES) return console.log("Skipped: this needs PostgreSQL (apt install postgresql).");
  const cluster = await Cluster.start();
  try {
    const intake = [];
    for (const [count, clients] of [
      [3000, 1],
      [20_000, 32],
    ] as const) {
      const { name, url } = await cluster.newDatabase();
      const onPostgres = await rateOn(url, count, clients);
      await cluster.halt("crash");
      await cluster.resume();
      const kept = await cluster.query(name, "SELECT number FROM tropifleet.orders");
      const onSqlite = await inScratchFolder((folder) => rateOn(join(folder, "data"), count, clients));
      intake.push([`${count} from ${clients}`, onPostgres.toFixed(0), (onPostgres / onSqlite).toFixed(2), kept.length]);
    }
    const headings = ["Orders, from clients", "Acknowledged a second", "As a share of SQLite's", "There after a crash"];
    console.log(textTable(headings, intake));

    const { url } = await cluster.newDatabase();
    const takeovers = await withCommands((start) => timeTakeovers(start, url));
    console.log(
      `\n${textTable(["Leader", "Times", "Orders taken after (s)", "Vehicles driven after (s)"], takeovers)}`,
    );
  } finally {
    await cluster.remove();
  }
}
