import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { lacksBrowser, launchBrowser } from "../helpers/browser.ts";
import { scratchFile, scratchFolder, tropifleet } from "../helpers/processes.ts";
import { flawsInLettering } from "../study/lettering.ts";
import { flowsOf, twoRooms } from "./sized.ts";

const plant = {
  loadingStations: [{ id: "L", loadTime: 2 }],
  stations: [{ id: "S", distance: 50, unloadTime: 2 }],
  robots: [
    { id: "Fork", speed: 1, carries: ["pallet"] },
    { id: "T", count: 1, speed: 1 },
  ],
};
const fileOf = (scenario) => scratchFile("scenario.json", JSON.stringify(scenario));
const simple = () => fileOf({ plant, orders: flowsOf(2, { station: "S", perHour: 65, load: "box" }) });

describe("tropifleet size", () => {
  it("varies the robot with a count, and prints the same line on any number of threads", async () => {
    const flags = [simple(), "--p95", 200, "--runs", 2, "--policy", "fifo", "--seed", 5, "--json"];
    const [one, two] = [
      await tropifleet("size", ...flags, "--workers", 1),
      await tropifleet("size", ...flags, "--workers", 4),
    ];
    expect(two).toMatchObject({ status: 0, stdout: one.stdout, stderr: "" });
    const { robots, sizes, ...rest } = JSON.parse(one.stdout);
    expect(rest).toMatchObject({ robot: "T1", policy: "fifo", seed: 5, stoppedBy: "target" });
    expect(sizes[0]).toMatchObject({ robots: 1, mean: null, p95: null, overloaded: true, meets: false });
    expect(sizes.filter(({ meets }) => meets)).toMatchObject([{ robots, runs: 2, p95Interval: { length: 2 } }]);
  });

  it.each([
    [[], "required option '--p95 <seconds>'"],
    [["--p95", 9, "--robot", "X"], '--robot: unknown robot "X"'],
    [["--p95", 9, "--chargers", "3-1"], "--chargers: must be numbers from 1 on"],
  ])("refuses %j", async (flags, message) => {
    expect(await tropifleet("size", simple(), ...flags)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  it.skipIf(lacksBrowser())("writes a report whose figures can be saved, with users' names as text", async () => {
    const name = "</svg><b>&";
    const hall = twoRooms({ metres: 40 });
    hall.stations[0].id = name;
    const orders = flowsOf(
      0.5,
      { from: name, station: "East", perHour: 40 },
      { from: "East", station: name, perHour: 40 },
    );
    const report = join(scratchFolder(), "report.html");
    const { stdout } = await tropifleet(
      "size",
      fileOf({ plant: hall, orders }),
      "--p95",
      60,
      "--runs",
      2,
      "--workers",
      1,
      "--report",
      report,
    );
    expect(stdout).toContain("The limit is the lane between e0 and w0");

    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(pathToFileURL(report).href);
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
    expect(await page.locator("b, script").count()).toBe(0);
    expect(await page.locator("svg").last().locator("line > title").last().textContent()).toMatch(/mid.*s of waiting/);
    const saved = [];
    for (const link of await page.getByRole("link", { name: "Save as SVG" }).all()) {
      const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
      const root = await page.evaluate(
        (text) => {
          const picture = new DOMParser().parseFromString(text, "image/svg+xml");
          return picture.querySelector("parsererror") ? "broken" : picture.documentElement.getAttribute("aria-label");
        },
        readFileSync(await download.path(), "utf8"),
      );
      saved.push([download.suggestedFilename(), root]);
    }
    expect(saved).toEqual([
      ["time-to-delivery-against-fleet-size.svg", "Time to delivery against fleet size"],
      ["where-the-robots-time-goes.svg", "Where the robots' time goes, for each fleet size"],
      [expect.stringMatching(/^where-\d-robots-wait\.svg$/), "The hall, coloured by waiting"],
    ]);
  });
});
