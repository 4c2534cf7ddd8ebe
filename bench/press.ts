import { spawn } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { closeSync, fsyncSync, openSync, writeFileSync, writeSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { textTable } from "../src/cli/text-table.ts";
import type { EmulatedBox } from "../src/emulators/kisme/box.ts";
import { EmulatedCloud } from "../src/emulators/kisme/cloud.ts";
import { serveCloud } from "../src/emulators/kisme/server.ts";
import { emulatePlant } from "../src/emulators/plant/server.ts";
import { KISME_DIALECTS, type KismeSettings } from "../src/model/call-box.ts";
import { paperPlant } from "../src/model/paper-plant.ts";
import { modelOf } from "../src/model/plant-model.ts";
import { item } from "../src/support/item.ts";
import { quantile } from "../src/support/statistics.ts";
import { COMMAND, inScratchFolder } from "./process.ts";

const PRESSES = 500;
const TARGET_MS = 20;
/** Keeps the trips between presses short. */
const TIME_SCALE = 5000;
const PATIENCE_MS = 30_000;
const REQUESTS = "http.server.request.start";
const agent = new Agent({ keepAlive: true });

/**
 * From the cloud's publishing a press to the plant's receiving `GET /{robot}/{destination}`. The dispatcher is a
 * process of its own, with its default policy and its store on disk; cloud and plant share this process and its clock.
 */
export async function benchPress(): Promise<void> {
  const runs = new Map<string, number[]>();
  let slowest = 0;
  for (const dialect of KISME_DIALECTS) {
    const { presses, pings } = await inScratchFolder((folder) => timePresses(dialect, folder));
    runs.set(`Press to command, ${dialect}`, presses).set(`GET /healthz, ${dialect}`, pings);
    slowest = Math.max(slowest, quantile(presses, 0.99));
  }
  runs.set("One bare sync to disk", await inScratchFolder(timeSyncs));
  const rows = [...runs].map(([name, times]) => [
    name,
    ...[0.5, 0.9, 0.99, 1].map((share) => quantile(times, share).toFixed(1)),
  ]);
  console.log(textTable([`${PRESSES} presses, ms`, "Median", "90%", "99%", "Longest"], rows));
  console.log(`The target of ${TARGET_MS} ms at the 99th percentile is ${slowest <= TARGET_MS ? "met" : "MISSED"}.`);
}

async function timePresses(dialect: KismeSettings["dialect"], folder: string) {
  const plant = { ...paperPlant, callBoxes: [{ id: "box1", kisme: { assetId: 2001 } }] };
  const cloud = new EmulatedCloud(plant, dialect, {});
  const box = item(cloud.boxes, 0);
  const [cloudServer, plantServer] = [await serveCloud(cloud, 0), await emulatePlant(modelOf(plant), 0, TIME_SCALE)];
  const file = join(folder, "plant.json");
  writeFileSync(file, JSON.stringify({ ...plant, kisme: { url: cloudServer.address, dialect } }));
  const flags = [
    "--port",
    "0",
    "--data",
    join(folder, "data"),
    "--time-scale",
    `${TIME_SCALE}`,
    "--fleet",
    plantServer.address,
  ];
  const dispatcher = spawn(process.execPath, [COMMAND, "serve", file, ...flags], {
    env: { ...process.env, KISME_API_KEY: "bench", KISME_CLIENT_ID: "bench", KISME_TOKEN: "bench" },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(dispatcher, "close");
  const commandTimes: number[] = [];
  const onRequest = (message: unknown) => {
    if (/^\/R\d\/S\d/.test(Object(message).request.url)) commandTimes.push(performance.now());
  };
  subscribe(REQUESTS, onRequest);
  try {
    // Its first LED command shows that the dispatcher is connected.
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const [[greeting]] = await Promise.all([
      once(dispatcher.stdout, "data", { signal }),
      once(cloud, "event", { signal }),
    ]);
    const health = `${/http:\S+/.exec(String(greeting))}/healthz`;
    const [presses, pings]: [number[], number[]] = [[], []];
    for (let press = 0; press < PRESSES; press++) {
      for (let step = 0; step <= press % plant.stations.length; step++) box.select();
      // As an operator would, wait to see the colour.
      await sleep(30);
      const pressed = performance.now();
      box.confirm();
      await until(() => commandTimes.length > press && isIdle(box));
      presses.push(item(commandTimes, press) - pressed);
      await sleep(10);
      pings.push(await timePing(health));
    }
    if (commandTimes.length !== PRESSES) throw new Error(`${PRESSES} presses made ${commandTimes.length} commands`);
    return { presses, pings };
  } finally {
    unsubscribe(REQUESTS, onRequest);
    dispatcher.kill();
    await Promise.all([ended.then(cloudServer.stop), ended.then(() => plantServer.stop())]);
  }
}

/** What the machine alone costs: two processes woken in turn, with no decision and no disk. */
async function timePing(url: string): Promise<number> {
  const start = performance.now();
  const [response] = await once(get(url, { agent }), "response");
  const took = performance.now() - start;
  await once(response.resume(), "end");
  return took;
}

function isIdle({ view }: EmulatedBox): boolean {
  return Object.values(view.leds).every((led) => led === "white");
}

async function until(holds: () => boolean): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!holds()) {
    if (performance.now() > deadline) throw new Error("A press did not end in a trip and a white LED");
    await sleep(5);
  }
}

/** What the disk alone costs, since an order is synced before its command leaves. */
function timeSyncs(folder: string): number[] {
  const file = openSync(join(folder, "syncs"), "w");
  const times = Array.from({ length: PRESSES }, () => {
    const start = performance.now();
    writeSync(file, Buffer.alloc(4096));
    fsyncSync(file);
    return performance.now() - start;
  });
  closeSync(file);
  return times;
}
