import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { brokerAccess } from "../src/adapters/vda5050/broker-access.ts";
import { BrokerLink } from "../src/adapters/vda5050/broker-link.ts";
import { textTable } from "../src/cli/text-table.ts";
import { startSmallBroker } from "../src/emulators/vehicles/broker.ts";
import { standInFleet } from "../src/emulators/vehicles/stand-in-fleet.ts";
import { parsePlant } from "../src/model/plant-checks.ts";
import { modelOf } from "../src/model/plant-model.ts";
import { COMMAND, inScratchFolder } from "./process.ts";

const VEHICLES = 100;
const STATES_PER_SECOND = 10;
const LOADING_STATIONS = 20;
const STATIONS = 40;
const RING_NODES = 200;
const SECONDS = { warmUp: 10, measured: 30 };

/** Answers each message with the process's CPU time. */
const REPORT_CPU = `data:text/javascript,${encodeURIComponent(`
  process.on("message", () => process.send(process.cpuUsage()));
  process.channel?.unref();
`)}`;

/** A one-way ring of about 600 m, with each station and parking place in a bay of its own. */
function ringPlant() {
  const at = (id: string, step: number, radius: number) => {
    const angle = (2 * Math.PI * step) / RING_NODES;
    return { id, x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  };
  const nodes = Array.from({ length: RING_NODES }, (_, step) => at(`n${step}`, step, 95));
  const edges = nodes.map(({ id }, step) => ({ from: id, to: `n${(step + 1) % RING_NODES}` }));
  const bays = (prefix: string, count: number, radius: number) =>
    Array.from({ length: count }, (_, index) => {
      const [id, step] = [`${prefix}${index}`, (index * RING_NODES) / count];
      nodes.push(at(id, step + 0.5, radius));
      edges.push({ from: `n${step}`, to: id }, { from: id, to: `n${(step + 1) % RING_NODES}` });
      return id;
    });
  return {
    loadingStations: bays("L", LOADING_STATIONS, 98).map((id) => ({ id, node: id, loadTime: 3 })),
    stations: bays("S", STATIONS, 101).map((id) => ({ id, node: id, unloadTime: 3 })),
    robots: bays("P", VEHICLES, 92).map((parking, index) => ({
      id: `R${index}`,
      speed: 2,
      parking,
      home: `L${Math.floor((index * LOADING_STATIONS) / VEHICLES)}`,
    })),
    layout: { nodes, edges },
  };
}

async function cpuSecondsOf(child: ChildProcess): Promise<number> {
  child.send("cpu");
  const [{ user, system }] = await once(child, "message");
  return (user + system) / 1e6;
}

async function addressOf({ stdout }: ChildProcess): Promise<string> {
  for await (const line of stdout ? createInterface(stdout) : []) {
    const [address] = /http:\/\/\S+/.exec(line) ?? [];
    if (address) return `${address}/api/v1`;
  }
  throw new Error("The server ended before it was ready");
}

async function placeOrders(api: string): Promise<void> {
  for (let number = 0; number < 2 * VEHICLES; number++) {
    const loading = number % LOADING_STATIONS;
    const order = { from: `L${loading}`, station: `S${(2 * loading + 1 + (number % 7)) % STATIONS}` };
    const headers = { "content-type": "application/json" };
    const response = await fetch(`${api}/orders`, { method: "POST", headers, body: JSON.stringify(order) });
    if (!response.ok) throw new Error(`An order was refused: ${await response.text()}`);
  }
}

async function measure(server: ChildProcess, api: string, statesSeen: () => number): Promise<string[]> {
  await sleep(SECONDS.warmUp * 1000);
  const [cpu, states, start] = [await cpuSecondsOf(server), statesSeen(), performance.now()];
  await sleep(SECONDS.measured * 1000);
  const cpuSeconds = (await cpuSecondsOf(server)) - cpu;
  const seconds = (performance.now() - start) / 1000;
  const rate = (statesSeen() - states) / seconds;
  const { robots } = (await (await fetch(`${api}/status`)).json()) as {
    robots: { state: string; battery?: number }[];
  };
  return [
    robots.filter(({ battery }) => battery !== undefined).length,
    robots.filter(({ state }) => state !== "docked").length,
    rate.toFixed(0),
    (cpuSeconds / seconds).toFixed(2),
  ].map(String);
}

/** The CPU time of the whole `serve` process. The broker and the vehicles run in this one. */
export function benchVehicles(): Promise<void> {
  return inScratchFolder(async (folder) => {
    const [plant, file] = [ringPlant(), join(folder, "plant.json")];
    writeFileSync(file, JSON.stringify(plant));
    const broker = await startSmallBroker(0);
    const access = brokerAccess("broker", broker.url, {});
    const options = { timeScale: 1, speedFactors: new Map(), statesPerSecond: STATES_PER_SECOND, log: console };
    const stopVehicles = standInFleet(modelOf(parsePlant(plant)), options)(access);
    let states = 0;
    const counter = new BrokerLink({
      options: access.options,
      topics: ["uagv/v2/+/+/state"],
      onUp() {},
      onDown: console.warn,
      onMessage: () => states++,
    });
    const args = ["serve", file, "--port", "0", "--data", join(folder, "data"), "--fleet", access.address];
    const server = spawn(process.execPath, ["--import", REPORT_CPU, COMMAND, ...args], {
      stdio: ["ignore", "pipe", "ignore", "ipc"],
    });
    const ended = once(server, "exit");
    try {
      const api = await addressOf(server);
      const parked = await measure(server, api, () => states);
      await placeOrders(api);
      const working = await measure(server, api, () => states);
      const header = [`${VEHICLES} vehicles`, "Heard", "On a trip", "States a second", "Share of a core"];
      console.log(
        textTable(header, [
          ["Parked", ...parked],
          ["At work", ...working],
        ]),
      );
    } finally {
      server.kill("SIGKILL");
      await Promise.all([ended, counter.close(), stopVehicles()]);
      await broker.stop();
    }
  });
}
