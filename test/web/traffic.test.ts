import { describe, expect, it } from "vitest";
import { heatOf, heatStepOf } from "../../web/hall/heat-scale.ts";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { button, card, goTo, openDashboard, PHONE, STANDSTILL, seriousFindings } from "./browsing.ts";

const serve = (plant = singleLane(), timeScale = STANDSTILL) =>
  startServer({ args: [scratchFile("plant.json", plant)], timeScale });
const robotsInHall = (page) => page.locator(".labels .robot").allTextContents();

/** How many pixels of the hall have one of the style sheet's colours. It hides the legend, which has them all. */
async function pixelsOf(page, colour) {
  await page.locator(".hall > .legend").evaluate((legend) => legend.style.setProperty("opacity", "0"));
  const picture = await page.locator(".hall canvas").screenshot();
  return page.evaluate(
    async ([bytes, colour]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
      context.fillStyle = getComputedStyle(document.documentElement).getPropertyValue(`--hall-${colour}`);
      context.fillRect(0, 0, 1, 1);
      const [wanted] = new Uint32Array(context.getImageData(0, 0, 1, 1).data.buffer);
      return pixels.filter((pixel) => pixel === wanted).length;
    },
    [picture.toString("base64"), colour],
  );
}

const shows = (page, colour) =>
  eventually(async () => expect(await pixelsOf(page, colour), colour).toBeGreaterThan(50));
const lacks = (page, colour) => eventually(async () => expect(await pixelsOf(page, colour), colour).toBe(0));

describe.skipIf(lacksBrowser())("the dashboard under traffic control", { timeout: 180_000 }, () => {
  it("draws routes and releases, and says everywhere what a robot waits for", async () => {
    // Both parking places lead to n2, so one robot has to let the other go first.
    const plant = singleLane();
    const toN2 = (node) => (node === "n6" ? "n2" : node);
    const edges = plant.layout.edges.map(({ from, to }) =>
      [from, to].includes("p2") ? { from: toN2(from), to: toN2(to) } : { from, to },
    );
    const nodes = plant.layout.nodes.map((node) => (node.id === "p2" ? { ...node, x: 4, y: 2 } : node));
    const { address, post, get } = await serve({ ...plant, layout: { nodes, edges } });
    const page = await openDashboard(address);
    const legend = page.getByRole("list", { name: "Legend" }).getByRole("listitem");
    await legend.first().waitFor();
    expect(await legend.allInnerTexts()).toEqual([" Released", " Planned route", " Closed lane"]);
    await card(page, "Robots").getByText("R2 waits at p2 for an order").waitFor();
    await lacks(page, "released");

    await post("/orders", { from: "A", station: "B", onlyRobot: "R1" });
    await post("/orders", { from: "A", station: "B", onlyRobot: "R2" });
    await shows(page, "released");
    await shows(page, "route");

    const wait = /^R2 waits at \w+ for R1, about \d+ s$/;
    expect((await get("/status")).robots[1].waitingFor).toMatch(wait);
    await card(page, "Robots").getByText(wait).waitFor();
    await page.getByLabel("Show details of").selectOption("R2 (robot)");
    await card(page, "Details of R2").getByText(wait).waitFor();
    await goTo(page, "robots");
    await page.getByRole("row", { name: /^R2/ }).getByText(wait).waitFor();
  });

  it("colours the lanes for which robots have waited, with a legend, in place of the routes", async () => {
    const { address, post, get } = await serve();
    // The clock stands meanwhile, or it would depend on this machine's speed whether the robots meet.
    for (const [from, station, onlyRobot] of [
      ["A", "B", "R1"],
      ["B", "A", "R2"],
      ["A", "B", "R1"],
      ["B", "A", "R2"],
    ])
      await post("/orders", { from, station, onlyRobot });
    await post("/simulation", { timeScale: 50 });
    await eventually(async () => {
      expect((await get("/trips")).trips).toHaveLength(4);
      // One that still stood at A would load there, and have no lane released.
      expect((await get("/status")).robots.map(({ waitingFor }) => waitingFor)).toEqual([
        "R1 waits at p1 for an order",
        "R2 waits at p2 for an order",
      ]);
    });
    await post("/simulation", { timeScale: STANDSTILL });
    await post("/orders", { from: "A", station: "B" });
    const page = await openDashboard(address);
    await shows(page, "released");
    await button(page, "Waiting").click();
    await page
      .getByRole("list", { name: "Legend" })
      .getByText(/^Waited in the last/)
      .waitFor();
    const waiting = await get("/waiting");
    await shows(page, heatOf(waiting.lanes[0].seconds, heatStepOf(waiting)).replace("hall-", ""));
    await lacks(page, "released");
  });

  it("follows a robot from node to node, though that sends no event", async () => {
    const { address, post } = await serve();
    await post("/orders", { from: "B", station: "A", onlyRobot: "R1" });
    // The next edge takes so long that the test cannot miss it.
    await post("/faults", { kind: "slow-lane", between: ["n4", "n5"], factor: 1e6 });
    const page = await openDashboard(address);
    await page.getByLabel("Show details of").selectOption("R1 (robot)");
    await card(page, "Details of R1").getByText("n2", { exact: true }).waitFor();
    await post("/simulation", { timeScale: 3 });
    await card(page, "Details of R1").getByText("n5", { exact: true }).waitFor();
  });

  it("closes a lane from the list or by a click on it, and opens it again", async () => {
    const { address, get } = await serve();
    const page = await openDashboard(address);
    const list = card(page, "Closed lanes");
    await list.locator("[name=from]").selectOption("n6");
    await eventually(async () =>
      expect(await list.locator("[name=to] option").allTextContents()).toEqual(["n5", "n7", "p2"]),
    );
    await list.locator("[name=to]").selectOption("n7");
    await button(list, "Close").click();
    await shows(page, "closed");
    expect((await get("/closures")).closures).toMatchObject([{ between: ["n6", "n7"] }]);
    await button(list, "Open the lane n6 – n7").click();
    await lacks(page, "closed");
    // The lane's alarm may end a moment later, and the hall would then move up under the click.
    await card(page, "Alarms").waitFor({ state: "detached" });

    await button(page, "Top").click();
    const details = page.getByRole("region", { name: /^Details of n[34] – n[45]$/ });
    const { width, height } = await page.locator(".hall canvas").boundingBox();
    await page.locator(".hall canvas").click({ position: { x: width / 2, y: height / 2 - 10 } });
    await button(details, "Close the lane").click();
    await details.getByText("Closed", { exact: true }).waitFor();
    await details.getByRole("button", { name: /^Open the lane/ }).click();
    await details.getByText("Open", { exact: true }).waitFor();
    expect(await get("/closures")).toEqual({ closures: [] });
  });

  it("clears a robot only after a question, draws it no more, and puts it back", async () => {
    const { address, post, get } = await serve();
    await post("/orders", { id: "job", from: "A", station: "B", onlyRobot: "R1" });
    const page = await openDashboard(address);
    await page.getByLabel("Show details of").selectOption("R1 (robot)");
    await button(page, "Clear off the lanes: R1").click();
    await page.getByText(/other robots will drive where it stood. Order job fails if R1 may have loaded it/).waitFor();
    await button(page, "Leave it").click();
    await page.locator("dialog").waitFor({ state: "detached" });
    expect((await get("/schedule")).cleared).toEqual([]);

    await button(page, "Clear off the lanes: R1").click();
    await button(page, "It is off the lanes").click();
    await card(page, "Robots")
      .getByRole("row", { name: /^R1 Cleared Off the lanes/ })
      .waitFor();
    await eventually(async () => expect(await robotsInHall(page)).toEqual(["R2"]));
    await button(page, "Put back: R1").click();
    await eventually(async () => expect((await robotsInHall(page)).sort()).toEqual(["R1", "R2"]));
  });

  it("adds the faults of lanes, and lists the slow lane once it is learned", async () => {
    const { address, post } = await serve(singleLane(), 1000);
    const page = await openDashboard(address, "analysis");
    await card(page, "Slow lanes").getByText("No lane is known to be slow").waitFor();
    await page.getByRole("button", { name: /^Simulation/ }).click();
    const drawer = page.getByRole("dialog");
    for (const [kind, from, words] of [
      ["Slow lane", "n4", "The lane n4 – n3 takes 300% of its usual time"],
      ["Closed lane", "p2", "The lane p2 – n6 is closed"],
    ]) {
      await button(drawer, kind).click();
      await drawer.locator("[name=from]").selectOption(from);
      await button(drawer, "Add fault").click();
      await drawer.getByText(words).waitFor();
    }
    await page.keyboard.press("Escape");
    await post("/simulation", { orderInterval: 30 });
    await card(page, "Slow lanes")
      .getByRole("row", { name: /^n3 – n4 \+200%/ })
      .waitFor();
    await goTo(page, "");
    await card(page, "Closed lanes").getByText("Closed by a simulated fault").waitFor();
  });

  it("keeps names as text, fits a phone, and has no serious finding from axe-core", async () => {
    const name = (id) => `<b data-injected>${id}</b> &amp; {a|b}/#?%`;
    const { address, post } = await serve(singleLane({ name }));
    await post("/closures", { between: [name("n3"), name("n4")] });
    await post("/faults", { kind: "closure", between: [name("n4"), name("n5")] });
    const page = await openDashboard(address, "", { viewport: PHONE, colorScheme: "dark" });
    const check = async (place) => {
      expect(await page.locator("[data-injected]").count(), place).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), place).toBe(0);
      expect(await seriousFindings(page), place).toEqual([]);
    };
    await page.getByRole("list", { name: "Legend" }).waitFor();
    await page.getByText(`${name("R1")} waits at ${name("p1")} for an order`).waitFor();
    await check("hall");
    await button(page, `Open the lane ${name("n3")} – ${name("n4")}`).click();
    await goTo(page, "robots");
    await check("robots");
    await button(page, `Clear off the lanes: ${name("R1")}`).click();
    await check("question");
    await button(page, "It is off the lanes").click();
    await button(page, `Put back: ${name("R1")}`).waitFor();
  });

  it("offers none of this in a plant without it", async () => {
    const page = await openDashboard((await serve({ ...singleLane(), traffic: undefined })).address);
    await page.getByLabel("Show details of").selectOption("R1 (robot)");
    await button(page, "Top").waitFor();
    await button(page, "Take out of service: R1").waitFor();
    expect(await page.locator("main").innerText()).not.toMatch(/Closed lane|Clear off|Released/);
  });
});
