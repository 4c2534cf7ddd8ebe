import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Browser, chromium, type Page } from "playwright-core";
import type { StatusView } from "../src/server/routes/plant.ts";
import { quantile } from "../src/support/statistics.ts";
import { plantWithPast } from "./dashboard-plant.ts";
import { COMMAND, inScratchFolder } from "./process.ts";

const ROUNDS = 7;
const DAY = 86_400;
const DAY_TIME_SCALE = 720;
const SAMPLES_A_DAY = 8;

const link = (page: string) => `document.querySelector('nav a[href="#/${page}"]').click()`;
const present = (selector: string) => `document.querySelector('${selector}')`;
const search = (text: string) =>
  `Object.assign(${present("[type=search]")}, { value: "${text}" }).dispatchEvent(new Event("input"))`;

/** What a user does, and what the page holds once it has answered. Both run in the page. */
const STEPS: readonly (readonly [name: string, action: string, done: string])[] = [
  ["open the orders", link("orders"), present("[aria-label=History] tbody")],
  ["place an order", `${present(".open-orders .primary")}.click()`, present(".notice")],
  ["dismiss a notice", `${present(".notice button")}.click()`, `!${present(".notice")}`],
  ["search every order", search("O7"), `${present("[aria-label=History] tbody .link")}?.textContent.startsWith("O7")`],
  ["open the robots", link("robots"), present("[aria-label=Robots] .list")],
  ["open the schedule", link("schedule"), present(".chart canvas")],
  ["open the analysis", link("analysis"), present("[aria-label=Throughput] canvas")],
  ["return to the hall", link(""), present(".labels span")],
];

export async function benchDashboard(): Promise<void> {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) return console.log("Skipped: this needs Chromium on the PATH (apt install chromium).");
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  try {
    const small = await withDashboard(browser, 3, 100, answerTimes);
    await withDashboard(browser, 100, 10_000, async (page, address) => {
      const large = await answerTimes(page);
      console.log(`Median of ${ROUNDS}, in ms from the action to the frame that shows its result:`);
      const row = (step: number) => ({ "3 robots, 100 orders": small[step], "100 robots, 10,000 orders": large[step] });
      console.table(Object.fromEntries(STEPS.map(([name], step) => [name, row(step)])));
      await watchMemory(page, address);
    });
  } finally {
    await browser.close();
  }
}

/** The plant works in real time, at half of its capacity. */
function withDashboard<Result>(
  browser: Browser,
  robots: number,
  pastOrders: number,
  work: (page: Page, address: string) => Promise<Result>,
): Promise<Result> {
  return inScratchFolder(async (folder) => {
    const server = spawn(
      process.execPath,
      [COMMAND, "serve", ...plantWithPast(folder, robots, pastOrders), "--port", "0"],
      {
        env: { ...process.env, TROPIFLEET_TOKEN: "", TROPIFLEET_READ_TOKEN: "" },
        stdio: ["ignore", "pipe", "ignore"],
      },
    );
    const ended = once(server, "close");
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    try {
      const address = /http:\S+/.exec(String(await Promise.race([once(server.stdout, "data"), ended])))?.[0];
      if (!address) throw new Error("The server ended before it was ready");
      const { now, simulation } = await statusAt(address);
      await steer(address, { orderInterval: simulation?.easyInterval, timeScale: 200 });
      await untilPlantTime(address, now + 400);
      await steer(address, { timeScale: 1 });
      console.log(`First load with ${robots} robots: ${Math.round((await firstLoadBytes(page, address)) / 1000)} kB`);
      return await work(page, address);
    } finally {
      await page.close();
      server.kill();
      await ended;
    }
  });
}

/** All that crosses the wire until the hall and the chart are drawn, the API's answers included. */
async function firstLoadBytes(page: Page, address: string): Promise<number> {
  const session = await page.context().newCDPSession(page);
  let bytes = 0;
  session.on("Network.loadingFinished", ({ encodedDataLength }) => {
    bytes += encodedDataLength;
  });
  await session.send("Network.enable");
  await page.goto(address);
  for (const selector of [".labels span", ".chart canvas"]) await page.locator(selector).first().waitFor();
  await page.evaluate("document.fonts.ready.then(() => {})");
  await session.detach();
  return bytes;
}

async function answerTimes(page: Page): Promise<number[]> {
  const times = STEPS.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [step, [name, action, done]] of STEPS.entries()) {
      await setTimeout(300);
      const ms = await page.evaluate<number>(`(async () => {
        const start = performance.now();
        ${action};
        do {
          if (performance.now() - start > 30000) throw new Error("No answer to: ${name}");
          await new Promise(requestAnimationFrame);
        } while (!(${done}));
        await new Promise((resolve) => setTimeout(resolve));
        return performance.now() - start;
      })()`);
      times[step]?.push(ms);
    }
  }
  return times.map((each) => Math.round(quantile(each, 0.5)));
}

async function watchMemory(page: Page, address: string): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const { now: start } = await statusAt(address);
  const samples: Record<string, object> = {};
  await steer(address, { timeScale: DAY_TIME_SCALE });
  for (let sample = 1; sample <= SAMPLES_A_DAY; sample++) {
    await untilPlantTime(address, start + (sample * DAY) / SAMPLES_A_DAY);
    await session.send("HeapProfiler.collectGarbage");
    const { usedSize } = await session.send("Runtime.getHeapUsage");
    const { nodes, jsEventListeners: listeners } = await session.send("Memory.getDOMCounters");
    const connection = await page.locator(".connection").textContent();
    samples[`${(24 * sample) / SAMPLES_A_DAY} h`] = {
      "heap, MB": Number((usedSize / 1e6).toFixed(1)),
      nodes,
      listeners,
      connection,
    };
  }
  console.log(`The hall page with 100 robots over a day at ${DAY_TIME_SCALE}×, after collecting garbage:`);
  console.table(samples);
}

async function statusAt(address: string): Promise<StatusView> {
  return (await (await fetch(`${address}/api/v1/status`)).json()) as StatusView;
}

async function untilPlantTime(address: string, time: number): Promise<void> {
  while ((await statusAt(address)).now < time) await setTimeout(500);
}

async function steer(address: string, change: object): Promise<void> {
  const headers = { "content-type": "application/json" };
  const response = await fetch(`${address}/api/v1/simulation`, {
    method: "POST",
    headers,
    body: JSON.stringify(change),
  });
  if (!response.ok) throw new Error(await response.text());
}
