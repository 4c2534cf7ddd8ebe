import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { button, card, goTo, openDashboard, PAGES, PHONE, STANDSTILL, seriousFindings } from "./browsing.ts";

const markup = (name) => `<b data-injected>${name}</b> &amp; {a|b}/#?%`;

/** A plant at a standstill that has something of everything: trips, a finding, a fault, a queue and a locked box. */
async function eventfulPlant(name = (id) => id) {
  const plant = scratchFile("plant.json", {
    loadingStations: [{ id: name("L1"), loadTime: 5 }],
    stations: ["S1", "S2"].map((id) => ({ id: name(id), distance: 30, unloadTime: 5 })),
    robots: [2, 0.3, 0.3].map((speed, index) => ({ id: name(`R${index + 1}`), speed })),
    callBoxes: [{ id: name("box") }],
  });
  const server = await startServer({ args: [plant, "--policy", "earliest-finish"] });
  const { post, get } = server;
  await post("/faults", { kind: "slowdown", robot: name("R1"), factor: 0.4 });
  for (const [index, station] of ["S1", "S2"].entries()) {
    await post("/orders", { id: name(`done${index}`), station: name(station) });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(index + 1));
  }
  await post("/simulation", { timeScale: STANDSTILL });
  await post("/faults", { kind: "stop", robot: name("R3") });
  for (const id of ["A", "B"]) await post("/orders", { id: name(id), station: name("S1"), priority: 1 });
  for (const button of [1, 2]) await post(`/call-boxes/${encodeURIComponent(name("box"))}/press`, { button });
  return server;
}

const LAST_TO_APPEAR = {
  "": [".labels span", ".chart canvas"],
  orders: ["[aria-label=History] tbody"],
  robots: ["text=Utilisation of"],
  schedule: [".chart canvas"],
  shift: [".time-bar"],
  analysis: ["[aria-label=Throughput] canvas", "[aria-label='Learned speed'] canvas"],
  boxes: [".call-box"],
  api: ["details"],
};

/** Calls `check` on each page and each dialog. */
async function tour(page, check) {
  for (const path of PAGES) {
    await goTo(page, path);
    for (const selector of LAST_TO_APPEAR[path]) await page.locator(selector).first().waitFor();
    if (path === "") await page.getByLabel("Show details of").selectOption({ index: 1 });
    if (path === "api") await page.getByText("Place an order", { exact: true }).click();
    await check(`page ${path}`);
  }
  await goTo(page, "orders");
  for (const [opener, content] of [
    [page.getByRole("button", { name: /^Simulation/ }), ".faults li"],
    [card(page, "Open orders").locator("th .link").first(), ".alternatives"],
    [page.getByRole("button", { name: /^Cancel / }).first(), ".question"],
  ]) {
    await opener.click();
    await page.locator(content).first().waitFor();
    await check(content);
    await page.keyboard.press("Escape");
    await page.locator("dialog").waitFor({ state: "detached" });
  }
  await goTo(page, "boxes");
  await page.getByRole("link", { name: /^Open alone/ }).click();
  await page.locator(".lone-box .call-box").waitFor();
  await check("one box alone");
}

const overflowOf = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

describe.skipIf(lacksBrowser())("every page", { timeout: 300_000 }, () => {
  it.each([
    ["light on a desktop", { colorScheme: "light" }],
    ["dark on a phone", { colorScheme: "dark", viewport: PHONE }],
  ])("fits its window and has no serious finding from axe-core, %s", async (_, options) => {
    const page = await openDashboard((await eventfulPlant()).address, "", options);
    const faults = [];
    await tour(page, async (place) => {
      faults.push(...(await seriousFindings(page)).map((finding) => `${place}: ${finding}`));
      if ((await overflowOf(page)) > 0) faults.push(`${place} is too wide`);
    });
    expect(faults).toEqual([]);
  });

  it("shows names that hold HTML as text, in the hall and in tooltips too", async () => {
    const page = await openDashboard((await eventfulPlant(markup)).address, "", { viewport: PHONE });
    const hasNoMarkup = async (place) => expect(await page.locator("[data-injected]").count(), place).toBe(0);
    await page.locator(".labels").getByText("<b data-injected>R3").waitFor();
    await card(page, "Diagnosis")
      .getByText(`${markup("R1")} runs at 40%`)
      .waitFor();

    for (const [path, title, tip] of [
      ["schedule", "Schedule", `${markup("L1")} to ${markup("S1")}`],
      ["analysis", "Delays", `The route to ${markup("S1")}`],
    ]) {
      await goTo(page, path);
      const chart = card(page, title).locator(".chart:has(canvas)");
      await chart.evaluate((element) => element.scrollIntoView({ block: "center" }));
      let x = 0;
      await eventually(async () => {
        x = (x + 17) % 320;
        const corner = await chart.boundingBox();
        await page.mouse.move(corner.x + x, corner.y + 45);
        expect((await page.locator(".tip").allTextContents()).join()).toContain(tip);
      });
      await hasNoMarkup(title);
    }
    await tour(page, async (place) => {
      await hasNoMarkup(place);
      expect(await overflowOf(page), place).toBe(0);
    });
    await button(page, "1 Select").click();
    await page.getByRole("alert").getByText("The box is locked").waitFor();
  });
});
