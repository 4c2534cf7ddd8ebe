import { describe, expect, it } from "vitest";
import { served } from "../alarms/served.ts";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { card, goTo, openDashboard, PHONE, STANDSTILL, seriousFindings } from "./browsing.ts";
import { withChargers } from "./plants.ts";

const MARKUP = "<img src=x>";
const textsOf = async (locator) => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
const shows = (locator, texts) => eventually(async () => expect(await textsOf(locator)).toEqual(texts));

/** Runs in the page. */
function pixelsOfCharging(canvas) {
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  context.fillStyle = getComputedStyle(canvas).getPropertyValue("--paint-charging");
  context.fillRect(0, 0, 1, 1);
  const pixelsIn = (source) =>
    new Uint32Array(source.getImageData(0, 0, source.canvas.width, source.canvas.height).data.buffer);
  const [wanted] = pixelsIn(context);
  return pixelsIn(canvas.getContext("2d")).filter((pixel) => pixel === wanted).length;
}

describe.skipIf(lacksBrowser())("the dashboard of a plant with batteries", { timeout: 180_000 }, () => {
  it("shows ordinary charging everywhere, and nowhere as trouble", async () => {
    const plant = scratchFile("plant.json", withChargers([25, 28, 29, undefined], { [MARKUP]: "L1", far: "S2" }));
    const { address, get, post } = await startServer({
      args: [plant, "--charging", "thresholds"],
      timeScale: STANDSTILL,
    });
    expect((await get("/status")).robots.filter(({ unavailable }) => unavailable)).toHaveLength(3);
    const page = await openDashboard(address);
    await shows(card(page, "Robots").locator("tbody tr"), [
      `R1 Charging at ${MARKUP} 25% Unknown`,
      "R2 Driving to charger far 28% Unknown",
      "R3 Waiting for a charger 29% Unknown",
      "R4 Docked – Unknown",
    ]);
    await page.getByText("1 charging, 2 about to charge").waitFor();
    await page.locator(".labels .robot", { hasText: "R1 · Charging 25%" }).waitFor();
    expect(await textsOf(page.locator(".labels .place"))).toEqual(expect.arrayContaining([MARKUP, "far"]));
    expect(await page.locator(".trouble, .warning, .alarm").count()).toBe(0);

    await page.getByLabel("Show details of").selectOption(`${MARKUP} (charger)`);
    await shows(card(page, `Details of ${MARKUP}`).locator("dd"), ["Charging R1", "25%, full in 6 min 15 s"]);
    await page.getByLabel("Show details of").selectOption("R2 (robot)");
    expect((await textsOf(card(page, "Details of R2"))).join()).toMatch(
      /Battery 28% Range 1,000 m Fills in 8 min 20 s/,
    );
    expect(await seriousFindings(page)).toEqual([]);

    await page.setViewportSize(PHONE);
    await goTo(page, "robots");
    await card(page, "Chargers").getByText("R2 is on its way").waitFor();
    await page.getByRole("row", { name: /^R1/ }).getByText("Range 1,000 m").waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
    expect(await seriousFindings(page)).toEqual([]);

    // Once nobody charges any more, the bars can only come from the history.
    await post("/simulation", { timeScale: 500 });
    await eventually(async () => expect((await get("/charges")).charges).not.toEqual([]));
    await post("/simulation", { timeScale: STANDSTILL });
    for (const robot of ["R1", "R2", "R3"]) await post(`/robots/${robot}/disable`);
    await eventually(async () => expect((await get("/schedule")).charging).toEqual([]));
    await goTo(page, "schedule");
    await card(page, "Schedule").locator(".legend").getByText("Charging").waitFor();
    const chart = card(page, "Schedule").locator("canvas");
    await eventually(async () => expect(await chart.evaluate(pixelsOfCharging)).toBeGreaterThan(100));
  });

  it("raises a flat robot, a failed charger and a robot that can use none", async () => {
    const { address } = await served(withChargers([0, 14], { C1: "L1" }), {
      broken: { chargers: true },
      timeScale: STANDSTILL,
    });
    const page = await openDashboard(address);
    await shows(page.getByRole("alert"), ["Charger C1 did not charge R1: no contact.", "R1 has run flat."]);
    await page.getByText("2 cannot take orders").waitFor();
    for (const label of ["R1 · Flat", "R2 · No charger", "C1 · Failed"])
      await page.locator(".labels span", { hasText: label }).waitFor();
    await goTo(page, "robots");
    await card(page, "Chargers")
      .getByText("It did not charge R1: no contact. It is left alone for another 2 min.")
      .waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    expect(await (await fetch(`${address}/metrics`)).text()).toContain('tropifleet_charger_up{charger="C1"} 0');
  });
});
