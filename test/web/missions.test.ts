import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer, tropifleet } from "../helpers/processes.ts";
import { button, card, goTo, openDashboard, PHONE, STANDSTILL, seriousFindings } from "./browsing.ts";
import { corridor, machines } from "./plants.ts";

const serve = (plant, timeScale = STANDSTILL) => startServer({ args: [scratchFile("plant.json", plant)], timeScale });
const field = (page, name) => page.locator(`.order-form [name=${name}]`);
const optionsOf = (select) => select.locator("option").allTextContents();

describe.skipIf(lacksBrowser())("the dashboard of a plant with no drive home", () => {
  it("names each place once, and orders to one from any other", async () => {
    const { address, get } = await serve(machines);
    const page = await openDashboard(address);
    const places = machines.stations.map(({ id }) => id);
    await eventually(async () =>
      expect((await page.locator(".labels .place").allTextContents()).sort()).toEqual(places.toSorted()),
    );
    const finder = page.getByLabel("Show details of");
    expect((await optionsOf(finder)).filter((text) => text.includes("station"))).toHaveLength(places.length);

    await finder.selectOption("store (station)");
    const from = card(page, "Details of store").getByRole("combobox");
    expect(await optionsOf(from)).toEqual(places.slice(1));
    await from.selectOption("mill");
    await button(page, "Order a load to here").click();
    await card(page, "Robots").getByText("Driving to mill").waitFor();
    expect(await get("/orders/O1")).toMatchObject({ from: "mill", station: "store" });
  });

  it("places an order with all its terms, in the browser's time zone, and shows them", async () => {
    const { address, post, get } = await serve(machines);
    await post("/orders", { id: "first", from: "store", station: "saw" });
    const page = await openDashboard(address, "orders", { timezoneId: "Asia/Tokyo", viewport: PHONE });
    await field(page, "from").selectOption("saw");
    await eventually(async () =>
      expect(await optionsOf(field(page, "station"))).toEqual(["store", "mill", "lathe", "pack"]),
    );
    expect(await field(page, "due").count()).toBe(0);

    const year = new Date().getFullYear() + 1;
    await button(page, "More").click();
    await field(page, "station").selectOption("mill");
    await field(page, "load").selectOption("bin");
    await field(page, "onlyRobot").selectOption("T2");
    await field(page, "notBefore").fill(`${year}-03-01T14:00`);
    await field(page, "due").fill(`${year}-03-01T15:00`);
    await field(page, "after").fill("first");
    await button(page, "Place order").click();
    const row =
      /^O2 .*mill from saw .*Waits for order first to be delivered load: bin · only T2 · not before 1 Mar, 14:00:00 · after first/;
    await card(page, "Open orders").getByRole("row", { name: row }).waitFor();
    expect(await get("/orders/O2")).toMatchObject({
      notBeforeDate: `${year}-03-01T05:00:00.000Z`,
      dueDate: `${year}-03-01T06:00:00.000Z`,
    });
    expect(await seriousFindings(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);

    await button(card(page, "Open orders"), "O2").click();
    await page.getByRole("dialog").getByText("1 Mar, 15:00:00").waitFor();
    await button(page.getByRole("dialog"), "first").click();
    await page.getByText("It includes the empty drive to store").waitFor();
  });

  it("says why no robot could carry an order", async () => {
    const page = await openDashboard((await serve(machines)).address, "orders", { expected: /status of 4\d\d/ });
    await button(page, "More").click();
    await field(page, "load").selectOption("pallet");
    await field(page, "onlyRobot").selectOption("T1");
    await button(page, "Place order").click();
    await page.getByRole("alert").getByText('T1 does not carry "pallet"').waitFor();
  });

  it("marks and counts a late order, and follows its robot on the way to park", async () => {
    // The way back takes so long that the test cannot miss it.
    const stations = [machines.stations[0], { ...machines.stations[1], distance: { store: { out: 30, back: 1e6 } } }];
    const { address, post, get } = await serve({ ...machines, stations, callBoxes: [] }, 100);
    await post("/orders", { id: "A", from: "store", station: "saw", due: 1, onlyRobot: "F1" });
    await eventually(async () => expect((await get("/orders/A")).status).toBe("delivered"));
    await post("/simulation", { timeScale: STANDSTILL });
    const page = await openDashboard(address);
    await page.locator(".figures").getByText("1 late").waitFor();
    await card(page, "Robots")
      .getByRole("row", { name: /^F1 Driving to park/ })
      .waitFor();
    await card(page, "Robots")
      .getByRole("row", { name: /^T1 Parked/ })
      .waitFor();
    await goTo(page, "orders");
    await card(page, "History")
      .getByRole("row", { name: /^A .*Delivered Late F1 .* late$/ })
      .waitFor();

    await post("/orders", { id: "B", from: "store", station: "saw" });
    await goTo(page, "schedule");
    await button(page, "B").waitFor();
    expect(await page.locator("main").innerText()).not.toMatch(/Home|Return/);
  });

  it("locks a call box until the delivery", async () => {
    const { address, post, get } = await serve(machines);
    const page = await openDashboard(address, "boxes/box");
    await page.getByText("until the load is delivered").waitFor();
    for (const name of ["1 Select", "2 Confirm"]) await button(page, name).click();
    await page.getByText("Locked: O1 to store").waitFor();
    await post("/simulation", { timeScale: 100 });
    await page.getByText("Ready").waitFor();
    expect(await get("/orders/O1")).toMatchObject({ from: "pack", status: "delivered" });
  });
});

describe("a plant with edges that are closed to some robots", () => {
  it.each([true, false])("gives the dashboard finite times only, with returnHome: %s", async (returnHome) => {
    const robots = [...corridor.robots, { id: "R2", speed: 2, parking: "n2" }];
    const { post, get, call } = await serve({ ...corridor, returnHome, robots });
    for (const [from, station] of ["AC", "CB", "AB", "BA"]) await post("/orders", { from, station });
    expect((await get("/schedule")).orders.map(({ eta }) => eta > 0)).toEqual([true, true, true, true]);
    const expectFinite = async () => {
      for (const path of ["plant", "hall", "schedule", "statistics", "estimates/history", "orders/O1/choice"]) {
        const { status, body } = await call("GET", `/${path}`);
        expect([status, JSON.stringify(body)], path).toEqual([200, expect.not.stringContaining("null")]);
      }
      expect(JSON.stringify((await get("/status")).estimates)).not.toContain("null");
    };
    await expectFinite();
    await post("/simulation", { timeScale: 1000 });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(4));
    await expectFinite();
  });
});

it("blender refuses a plant with no drive home before it looks for Blender", async () => {
  expect(
    await tropifleet("blender", scratchFile("plant.json", machines), "--blender", "no-such-program"),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/blender: .*cannot do returnHome: false/),
  });
});
