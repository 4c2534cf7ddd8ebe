import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, it } from "vitest";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { lacksBrowser, sharedBrowser } from "../helpers/browser.ts";
import { scratchFile, scratchFolder, tropifleet } from "../helpers/processes.ts";
import { sized } from "../helpers/thorough.ts";
import { machines, withChargers } from "../web/plants.ts";
import { flawsInLettering } from "./lettering.ts";

const MARKUP = '</svg><img src="x"><script>1</script>&amp;';
const robotId = (index) => (index === 3 ? MARKUP : `Autonomous forklift of the north hall, number ${index}`);
const stationId = (index) => (index === 5 ? MARKUP : `${"WWW倉庫 ".repeat(20)}${index}`);
const LARGE = {
  plant: {
    loadingStations: [{ id: "L1", loadTime: 2 }],
    stations: Array.from({ length: 50 }, (_, index) => ({ id: stationId(index), distance: 20 + index, unloadTime: 5 })),
    robots: Array.from({ length: 20 }, (_, index) => ({ id: robotId(index), speed: 1 + (index % 4) / 4 })),
  },
  orders: { generate: "poisson", count: sized(1300, 4000), interval: 8 },
  travelNoise: 0.05,
  faults: [
    { kind: "slowdown", robot: MARKUP, factor: 0.4, from: 9000 },
    { kind: "obstacle", station: MARKUP, factor: 3, from: 9200, until: 30_000 },
    ...Array.from({ length: 16 }, (_, index) => ({
      kind: "stop",
      robot: robotId(index),
      from: 9300 + index,
      until: 9600,
    })),
  ],
};
const INSTANT = {
  plant: {
    loadingStations: [{ id: "L1", loadTime: 0 }],
    stations: [{ id: "S1", distance: 0, unloadTime: 0 }],
    robots: [{ id: "R1", speed: 1 }],
  },
  orders: [{ at: 0, station: "S1" }],
};
const OVERLOADED = { plant: paperPlant, orders: { generate: "periodic", count: sized(400, 3000), interval: 0 } };
const CRAWLING = {
  plant: paperPlant,
  orders: { generate: "poisson", count: 121, interval: 80 },
  faults: [{ kind: "slowdown", robot: "R1", factor: 0.002, from: 500 }],
};
/** R2 is too slow ever to be sent, and nothing goes to S3. */
const ONE_AT_WORK = {
  plant: {
    loadingStations: [{ id: "L1", loadTime: 5 }],
    stations: ["S1", "S2", "S3"].map((id) => ({ id, distance: 30, unloadTime: 5 })),
    robots: [1, 0.01].map((speed, index) => ({ id: `R${index + 1}`, speed })),
  },
  orders: Array.from({ length: 8 }, (_, index) => ({ at: 200 * index, station: `S${1 + (index % 2)}` })),
  faults: [{ kind: "slowdown", robot: "R1", factor: 0.5 }],
};
const FETCHING = {
  plant: {
    loadingStations: [
      { id: "L1", loadTime: 5 },
      { id: "L2", loadTime: 5, distance: { L1: 40 } },
    ],
    stations: [{ id: "S1", unloadTime: 5, distance: { L1: 30, L2: 30 } }],
    robots: [{ id: "R1", speed: 1, home: "L1" }],
  },
  orders: new Array(6).fill({ at: 0, from: "L2", station: "S1" }),
};
const UNKNOWN = "Unknown: not measured";

/** With their surroundings. The random name of the file's folder, or the Base64 of a figure, may spell NaN by chance. */
function brokenValuesIn(html, file) {
  const own = html.replaceAll(file, "").replace(/;base64,[^"]*/g, "");
  return [...own.matchAll(/NaN|Infinity|undefined/g)].map(({ index }) =>
    own.slice(Math.max(0, index - 80), index + 20),
  );
}

it("finds a broken value in a report, and takes no random letters for one", () => {
  const file = "/tmp/tropifleet-aNaNxy/scenario.json";
  const sound = `<h2>${file}</h2><a href="data:image/svg+xml;base64,${btoa("xcZ5y")}">`;
  expect(sound.match(/NaN/g)).toHaveLength(2);
  expect(brokenValuesIn(sound, file)).toEqual([]);
  expect(brokenValuesIn(`${sound}<rect x="NaN">`, file)).toEqual([expect.stringContaining('<rect x="NaN">')]);
});

describe.skipIf(lacksBrowser())("a report", () => {
  let page: Page;
  beforeAll(async () => {
    page = await (await sharedBrowser()).newPage();
  });

  async function open(...args) {
    const file = join(scratchFolder(), "report.html");
    // A report is the same from any number of threads, and one costs least.
    const oneThread = args[0] === "study" ? ["--workers", 1] : [];
    const { status, stdout, stderr } = await tropifleet(...args, ...oneThread, "--report", file);
    expect(status, stderr).toBe(0);
    await page.goto(pathToFileURL(file).href);
    return { page, stdout, bytes: statSync(file).size };
  }

  it("of the paper's study holds its tables and Figures 9 to 12, with the study's own means", async () => {
    const { page, stdout } = await open("study", "paper", "--runs", sized(4, 10), "--json");
    expect(await page.locator("body").innerText()).toMatch(
      /Figure 9.*Table 12.*Table 14.*Figure 10.*Figure 11.*Figure 12/s,
    );
    const words = await page.locator("svg").first().locator("text").allTextContents();
    for (const { mean } of JSON.parse(stdout).cells.filter(({ mean }) => mean < 999))
      expect(words).toContain(mean.toFixed(1));
    const [{ interval }] = JSON.parse(stdout).cells;
    expect(await page.locator("table").first().innerText()).toContain(
      interval.map((end) => end.toFixed(1)).join(" to "),
    );
    expect(await page.locator("caption").last().innerText()).toContain("Paired differences");
    expect(await page.getByRole("link", { name: "Save as SVG" }).count()).toBe(await page.locator("svg").count());
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
  });

  it.each([
    ["simulate", "--policy", "fifo"],
    ["study", "--policies", "fifo", "--runs", 1],
  ])("from %s names late orders, and shows no drive home where there is none", async (command, ...flags) => {
    const orders = [
      { id: MARKUP, at: 0, from: "saw", station: "mill", due: 50, onlyRobot: "F1" },
      { id: "in time", at: 0, from: "pack", station: "store", due: 500 },
    ];
    const file = scratchFile("scenario.json", { plant: machines, orders });
    const { page } = await open(command, file, ...flags);
    const late = page.getByRole("table", { name: "Late orders under fifo: 1 of 2 with a due time" });
    expect(await late.locator("td").allTextContents()).toEqual([MARKUP, "saw", "mill", "F1", "50.0", "71.0", "21.0"]);
    const text = await page.locator("body").innerText();
    expect(text).toMatch(/it goes for the load.*past its due time.*until it has delivered/s);
    expect(text.replaceAll(file, "")).not.toMatch(/\bback\b|NaN|Infinity/);
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
  });

  it("draws each charge where the time axis says, in the Gantt chart and under each robot's charge", async () => {
    const { page, stdout } = await open("simulate", "examples/charging.yaml", "--json");
    const { charges } = JSON.parse(stdout);
    const timeIn = async (svg) => {
      const tickAt = async (tick) => Number(await svg.getByText(tick, { exact: true }).getAttribute("x"));
      const [first, second] = [await tickAt("1,000"), await tickAt("2,000")];
      return (x) => 1000 + (1000 * (x - first)) / (second - first);
    };
    const gantt = page.locator('svg[aria-label^="Gantt"]');
    const timeAt = await timeIn(gantt);
    const own = charges.filter(({ robot }) => robot === "R1");
    const lefts = await gantt
      .locator("rect", { hasText: /^R1 charged at C\d for/ })
      .evaluateAll((bars) => bars.map((bar) => bar.x.baseVal.value));
    expect(own.length).toBeGreaterThan(2);
    expect(lefts.map(timeAt)).toEqual(own.map(({ start }) => expect.closeTo(start, 0)));

    const history = page.locator('svg[aria-label^="The charge of each robot"]');
    const heightOf = async (tick) => Number(await history.getByText(tick, { exact: true }).first().getAttribute("y"));
    const [empty, full] = [await heightOf("0"), await heightOf("100")];
    const chargeAt = (y) => (100 * (empty - y)) / (empty - full);
    const curve = await history
      .locator("path")
      .first()
      .evaluate((path) => path.getBBox().y + path.getBBox().height);
    expect(chargeAt(curve)).toBeCloseTo(Math.min(...own.map(({ from }) => from)), 0);
    expect(chargeAt(Number(await history.locator("line[stroke-dasharray]").nth(1).getAttribute("y1")))).toBeCloseTo(15);
    expect(await history.locator("path").count()).toBe(4);
    expect(await page.locator("body").innerText()).toContain("No robot went below the reserve.");
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
  });

  it("of a study shows the charge under each policy, for the emptiest of a large fleet, and names those that ran low", async () => {
    const plant = withChargers([...Array(24).fill(90), 9]);
    plant.robots[24].id = MARKUP;
    const faults = [{ kind: "weak-battery", robot: "R1", factor: 0.8, from: 30 }];
    const file = scratchFile("scenario.json", {
      plant,
      orders: { generate: "poisson", count: 20, interval: 10 },
      faults,
    });
    const { page } = await open("study", file, "--runs", 1, "--policies", "fifo,nearest");
    expect(await page.locator('svg[aria-label^="The charge of each robot"]').count()).toBe(2);
    expect(await page.getByText("Of 25 robots with a battery, the 20 that ran lowest are shown.").count()).toBe(2);
    expect(await page.getByRole("list", { name: "Batteries that ran low" }).first().innerText()).toBe(
      `${MARKUP} began below its reserve of 15%, and its lowest was 9%.`,
    );
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
  });

  const heatMapOf = async (page) => {
    const tips = await page.locator('svg[aria-label^="The heat map"] rect > title').allTextContents();
    return Object.fromEntries(tips.map((tip) => tip.split("\n").slice(0, 2)));
  };

  it("under adaptive shows the factors that it plans with, which agree with the diagnosis, and not F", async () => {
    const { page } = await open("simulate", scratchFile("scenario.json", ONE_AT_WORK));
    const text = await page.locator("body").innerText();
    expect(text).toMatch(/adaptive plans with the learned robot and route factors.*R1 runs at 50% of its speed/s);
    expect(text).toContain("R2: unknown, never measured");
    expect(text).not.toMatch(/Figure 1[12]|τf/);
    expect(await heatMapOf(page)).toMatchObject({
      "R1 on any route": expect.stringMatching(/^\+(99|100)% driving time, at 50%/),
      "The route to S1": expect.stringMatching(/^0% driving time/),
      "R2 on any route": UNKNOWN,
      "The route to S3": UNKNOWN,
      "R1 to S3": UNKNOWN,
      "R2 to S1": UNKNOWN,
    });
  });

  it.each([
    ["ft-tree", "ft-tree plans with the paper's matrix F"],
    ["mpc-tree", "mpc-tree goes by the plant file alone"],
  ])("under %s tells a delay of 0 from an unknown one, and says whether F is used", async (policy, words) => {
    const healthy = scratchFile("scenario.json", { ...ONE_AT_WORK, faults: [] });
    const { page } = await open("simulate", healthy, "--policy", policy);
    expect(await page.locator("body").innerText()).toMatch(new RegExp(`${words}.*Figure 11.*Figure 12`, "s"));
    expect(await heatMapOf(page)).toMatchObject({ "R1 to S1": "0 s on each leg", "R1 to S3": UNKNOWN });
    const history = page.locator('svg[aria-label^="The delay estimates"]');
    expect(await history.getByText("Unknown: never measured").count()).toBe(1);
  });

  it("of a study shows each kind of estimate under the policy that plans with it", async () => {
    const file = scratchFile("scenario.json", ONE_AT_WORK);
    const { page } = await open("study", file, "--runs", 1, "--policies", "fifo,mpc-tree,adaptive,ft-tree");
    expect(await page.locator("h3").allTextContents()).toEqual([
      "What was learned under ft-tree",
      "What was learned under adaptive",
    ]);
    expect(await page.getByRole("region", { name: "Diagnosis" }).getByText("R1 runs at 50%").count()).toBe(2);
  });

  it("draws each trip and fault where the time axis says", async () => {
    const { page, stdout } = await open("simulate", "paper:faults-70", "--policy", "ft-tree", "--json");
    const { trips } = JSON.parse(stdout);
    const gantt = page.locator('svg[aria-label^="Gantt"]');
    const numberIn = async (locator, name) => Number(await locator.getAttribute(name));
    const [at200, at1000] = await Promise.all(
      ["200", "1,000"].map((tick) => numberIn(gantt.getByText(tick, { exact: true }), "x")),
    );
    const timeAt = (x) => 200 + (800 * (x - at200)) / (at1000 - at200);
    for (const { order, loadStart, delivered } of trips) {
      const bar = gantt.locator("rect", { hasText: new RegExp(`^${order} `) }).last();
      const [x, width] = [await numberIn(bar, "x"), await numberIn(bar, "width")];
      expect([timeAt(x), timeAt(x + width)]).toEqual([expect.closeTo(loadStart, 0), expect.closeTo(delivered, 0)]);
    }
    const marks = await gantt
      .locator("line[stroke-dasharray]")
      .evaluateAll((lines) =>
        lines.filter((line) => line.x1.baseVal.value === line.x2.baseVal.value).map((line) => line.x1.baseVal.value),
      );
    expect(marks.map(timeAt)).toEqual([6, 11, 16].map((trip) => expect.closeTo(trips[trip].loadStart, 0)));
  });

  it("leaves no gap in the row of a robot that is never free, and the table calls it 100% busy", async () => {
    const { page, stdout } = await open("simulate", scratchFile("scenario.json", FETCHING), "--policy", "fifo");
    expect(stdout).toMatch(/R1 +6 +100%/);
    const bars = await page.locator('svg[aria-label^="Gantt"] rect').evaluateAll((rects) => {
      const boxes = rects.map((rect) => rect.getBBox());
      const middleOf = ({ y, height }) => y + height / 2;
      const row = boxes.filter((box) => Math.abs(middleOf(box) - middleOf(boxes.at(-1))) < 1);
      return row.map(({ x, width }) => [x, x + width]).sort(([first], [second]) => first - second);
    });
    expect(bars).toHaveLength(3 * 6);
    expect(Math.max(...bars.slice(1).map(([left], index) => left - bars[index][1]))).toBeLessThan(1);
  });

  it("draws the trip of a robot whose order was taken back", async () => {
    const plant = {
      ...FETCHING.plant,
      robots: [1, 0.5].map((speed, index) => ({ id: `R${index + 1}`, speed, home: "L1" })),
    };
    const faults = [{ kind: "stop", robot: "R1", from: 10, until: 500, reported: true }];
    const file = scratchFile("scenario.json", { ...FETCHING, plant, faults });
    const { page } = await open("simulate", file, "--policy", "fifo");
    const tips = await page.locator('svg[aria-label^="Gantt"] title').allTextContents();
    expect(tips).toContainEqual(expect.stringMatching(/^R1 was sent for .*, and did not deliver it$/));
  });

  it.each([
    ["a large plant with long names", LARGE, ["study", "--runs", 2, "--policies", "fifo,nearest"]],
    ["a large plant", LARGE, ["simulate", "--policy", "fifo"]],
    ["one run of one order that takes no time", INSTANT, ["study", "--runs", 1]],
    ["one order that takes no time", INSTANT, ["simulate"]],
    [
      "equal costs, from orders placed all at once",
      { ...OVERLOADED, orders: new Array(9).fill(INSTANT.orders[0]) },
      ["study", "--runs", sized(20, 100)],
    ],
    ["a long backlog", OVERLOADED, ["simulate", "--policy", "fifo"]],
    ["costs far apart", CRAWLING, ["study", "--runs", sized(8, 20), "--policies", "fifo,paper-fifo,mpc-tree"]],
  ])("stays legible and small for %s", async (_, scenario, args) => {
    const file = scratchFile("scenario.json", scenario);
    const { page, bytes } = await open(...args, file);
    expect(await page.locator("svg").count()).toBeGreaterThanOrEqual(4);
    expect(await page.evaluate(flawsInLettering)).toEqual([]);
    expect(brokenValuesIn(await page.content(), file)).toEqual([]);
    // More than half of it is the copies of the figures in the links that save them.
    expect(bytes).toBeLessThan(2_500_000);
  });

  it("shows names that hold HTML as text, and refers to nothing outside itself", async () => {
    const { page } = await open("study", scratchFile("<b>.json", LARGE), "--runs", 1, "--policies", "fifo");
    expect(await page.locator("script, img, b, link, [src], [href]:not([href^='data:image/svg+xml;'])").count()).toBe(
      0,
    );
    expect(await page.locator("td").allTextContents()).toContain(MARKUP);
    expect(await page.locator("svg").last().textContent()).toContain(`${MARKUP} to ${MARKUP}`);
  });

  it("of several simulations has a part for each, even for one without orders", async () => {
    const empty = scratchFile("empty.json", { plant: paperPlant, orders: [] });
    const { page } = await open("simulate", "examples/mixed-fleet.yaml", empty);
    expect(await page.locator("h2").allTextContents()).toEqual(["examples/mixed-fleet.yaml", empty]);
  });
});
