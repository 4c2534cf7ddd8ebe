import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { plantWith, SECRETS, startCloud } from "../kisme/plant.ts";
import { button, card, goTo, openDashboard, STANDSTILL } from "./browsing.ts";

describe.skipIf(lacksBrowser())("working with the dashboard", () => {
  it("takes a press on a call box through to delivery, with the box locked meanwhile", async () => {
    const { address, post } = await startServer({ timeScale: STANDSTILL });
    const page = await openDashboard(address, "boxes/box2");
    for (const name of ["1 Select", "1 Select"]) await button(page, name).click();
    await page.getByText("S2 (blue)").waitFor();
    await button(page, "2 Confirm").click();
    await page.getByText("Locked: O1 to S2").waitFor();
    expect(await page.locator(".flashing").count()).toBe(1);
    await button(page, "1 Select").click();
    await page.getByRole("alert").getByText("The box is locked").waitFor();

    await post("/simulation", { timeScale: 100 });
    await page.getByText("Ready").waitFor();
    await page.getByRole("link", { name: "All boxes" }).click();
    await goTo(page, "orders");
    await card(page, "History")
      .getByRole("row", { name: /O1 S2 Delivered R1 .* 35 s/ })
      .waitFor();
    await button(page, "O1").click();
    await page.getByText("R1 would deliver first, 8 s ahead of R2.").waitFor();
  });

  it("places an urgent order ahead of the queue, and cancels one only after asking, all by keyboard", async () => {
    const { address, post, get } = await startServer({ timeScale: STANDSTILL });
    for (const id of ["A", "B"]) await post("/orders", { id, station: "S1" });
    const page = await openDashboard(address, "orders");
    const open = card(page, "Open orders");
    await open.getByRole("row", { name: /^B .*Waits for loading station L1.* in \d+ s/ }).waitFor();
    await open.getByRole("combobox", { name: "Priority" }).press("End");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await eventually(async () => expect(await open.locator("th .link").allTextContents()).toEqual(["A", "O3", "B"]));

    const question = page.getByRole("dialog", { name: "Cancel order B?" });
    await button(open, "Cancel B").press("Enter");
    await question.press("Escape");
    await question.waitFor({ state: "detached" });
    expect((await get("/orders/B")).status).toBe("queued");
    await page.keyboard.press("Enter");
    await button(question, "Cancel the order").press("Enter");
    await card(page, "History")
      .getByRole("row", { name: /^B S1 Cancelled/ })
      .waitFor();
    expect((await get("/orders/B")).status).toBe("cancelled");
  });

  it("moves a queued order ahead, for good, but none that has a robot", async () => {
    const { address, post, stop, data } = await startServer({ timeScale: STANDSTILL });
    for (const id of ["A", "B", "C"]) await post("/orders", { id, station: "S1" });
    const page = await openDashboard(address, "orders");
    await button(page, "Raise the priority of C").click();
    const listed = card(page, "Open orders").locator("th .link");
    await eventually(async () => expect(await listed.allTextContents()).toEqual(["A", "C", "B"]));
    expect((await post("/orders/A/priority", { priority: 1 })).status).toBe(409);
    await page.close();
    await stop("SIGKILL");
    const { orders } = await (await startServer({ data, timeScale: STANDSTILL })).get("/schedule");
    expect(orders.map(({ id, priority }) => `${id} ${priority}`)).toEqual(["A 0", "C 1", "B 0"]);
  });

  it("says why an action was refused", async () => {
    const { address, post } = await startServer({ timeScale: STANDSTILL });
    await post("/orders", { id: "A", station: "S1" });
    const page = await openDashboard(address, "orders", { expected: /status of 409/ });
    await button(page, "Cancel A").click();
    await post("/simulation", { timeScale: 1000 });
    await page.getByText("No order is open").waitFor();
    await button(page, "Cancel the order").click();
    await page.getByRole("alert").getByText('It is too late to cancel "A"').waitFor();
  });

  it("follows a fault through to its diagnosis, and to the work going elsewhere", async () => {
    const { address, get, post } = await startServer({ timeScale: 1 });
    const page = await openDashboard(address);
    await page.getByRole("button", { name: /^Simulation/ }).click();
    await page.getByLabel("Speed, %").fill("25");
    await button(page, "Add fault").click();
    await page.getByText("R1 drives at 25% of its speed").waitFor();
    // Random orders may send R1 to one station only, and that way would then be as likely a cause.
    for (const station of ["S1", "S2"]) await post("/orders", { station, onlyRobot: "R1" });
    await button(page, "Every 68 s").click();
    await button(page, "300×").click();
    await button(page, "Close").click();
    await card(page, "Diagnosis").getByText("R1 runs at 25% of its speed").waitFor();
    await page.locator(".labels").getByText("R1 · Slow").waitFor();
    await page.locator(".steps > .done").getByText("The work goes elsewhere").waitFor();
    await button(page, "Repair R1").click();
    await eventually(async () => expect((await get("/status")).faults).toEqual([]));
    // It counts as slow until it has been timed again, which random orders might put off.
    for (const station of ["S1", "S2"]) await post("/orders", { station, onlyRobot: "R1" });
    await button(page, "Slow R1 down").waitFor();
  });

  it("shows a lost connection, and catches up by itself after a restart", async () => {
    const first = await startServer({ timeScale: STANDSTILL });
    await first.post("/orders", { id: "before", station: "S1" });
    const page = await openDashboard(first.address, "orders", { expected: /net::ERR_/ });
    await button(page, "Cancel before").waitFor();
    await first.stop("SIGKILL");
    await page.getByRole("alert").getByText("No connection").waitFor();
    expect(await button(page, "Place order").isDisabled()).toBe(true);

    const second = await startServer({ data: first.data, port: new URL(first.address).port });
    await second.post("/orders", { id: "after", station: "S2" });
    for (const name of [/^before S1 Delivered/, /^after S2 Delivered/]) await page.getByRole("row", { name }).waitFor();
    expect(await page.getByRole("alert").count()).toBe(0);
    await page.close();
  });

  it("names a call box that is offline, and a link that is down", async () => {
    const { cloud, kisme } = await startCloud("kisapi");
    cloud.boxes[0].setOnline(false);
    const { address } = await startServer({ args: [scratchFile("plant.json", plantWith(kisme))], env: SECRETS });
    const page = await openDashboard(address, "analysis");
    await page.getByRole("alert").getByText("Call box box1 is offline").waitFor();
    cloud.setLink("cut");
    await button(page, "2 alarms").click();
    await page.getByRole("dialog").getByText("The link to KIS.ME is down").waitFor();
    await page.getByRole("dialog").getByText("R3").waitFor();
  });

  it("shows a robot's details on a click in the hall, and takes it out of service and back", async () => {
    const { address, get } = await startServer({ timeScale: STANDSTILL });
    const page = await openDashboard(address);
    const label = page.locator(".labels").getByText("R1");
    await label.waitFor();
    const { x, y, width, height } = await label.boundingBox();
    await page.mouse.click(x + width / 2, y + height);
    await button(card(page, "Details of R1"), "Take out of service: R1").click();
    await button(page, "Take it out").click();
    await page.locator(".labels").getByText("R1 · Out of service").waitFor();
    await goTo(page, "robots");
    await button(page, "Put into service: R1").click();
    await eventually(async () => expect((await get("/status")).robots[0].inService).toBe(true));
  });

  it("asks for the token, searches and exports with it, and offers no action to one that can only read", async () => {
    const { address, call } = await startServer({ env: { TROPIFLEET_TOKEN: "act", TROPIFLEET_READ_TOKEN: "look" } });
    const page = await openDashboard(address, "orders", { expected: /status of 401/ });
    const signIn = async (token) => {
      await page.getByLabel("Token").fill(token);
      await button(page, "Sign in").click();
    };
    await signIn("wrong");
    await page.getByText("does not accept that token").waitFor();
    await signIn("look");
    await page.getByText("Read only").waitFor();
    expect(await button(page, "Place order").count()).toBe(0);
    for (const id of ["bolts", "nuts"])
      await call("POST", "/orders", { id, station: "S1" }, { authorization: "Bearer act" });

    const shown = () => card(page, "History").locator("th .link").allTextContents();
    await eventually(async () => expect(await shown()).toEqual(["nuts", "bolts"]));
    await page.getByLabel("Search orders").fill("bolt");
    await eventually(async () => expect(await shown()).toEqual(["bolts"]));
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export CSV").click()]);
    expect(readFileSync(await download.path(), "utf8")).toMatch(/^id,.*\nbolts,.*\n$/);

    await button(page, "Sign out").click();
    await signIn("act");
    await button(page, "Place order").waitFor();
  });

  it("lets go of the server while its tab is hidden, and catches up when it is shown", async () => {
    const { address, post } = await startServer({ timeScale: STANDSTILL });
    const page = await openDashboard(address, "orders");
    const setHidden = (value) =>
      page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    await page.getByText("No order is open").waitFor();
    await Promise.all([
      page.waitForEvent("requestfailed", (request) => request.url().endsWith("/events")),
      setHidden(true),
    ]);
    await post("/orders", { id: "meanwhile", station: "S1" });
    await setHidden(false);
    await button(page, "Cancel meanwhile").waitFor();
  });

  it("adds a trip to the Gantt chart as it ends", async () => {
    const { address, post, get } = await startServer({ timeScale: 100 });
    const page = await openDashboard(address, "schedule");
    const chart = page.locator(".chart:has(canvas)");
    const { x, y, width } = await chart.boundingBox();
    await post("/orders", { id: "A", station: "S4" });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(1));
    await post("/simulation", { timeScale: STANDSTILL });
    await page.getByText("Nothing is planned").waitFor();
    let across = 0;
    await eventually(async () => {
      across = (across + 41) % width;
      await page.mouse.move(x + width - across, y + 40);
      expect(await page.locator(".tip div").allTextContents()).toContain("Round trip 96 s");
    });
  });

  it("works without WebGL", async () => {
    const { address } = await startServer({ timeScale: STANDSTILL });
    const before = () => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.startsWith("webgl") ? null : getContext.call(this, kind, ...rest);
      };
    };
    const page = await openDashboard(address, "", { before });
    await page.getByText("The 3D view needs WebGL").waitFor();
    await page.getByLabel("Show details of").selectOption("S3 (station)");
    await button(page, "Order a load to here").click();
    await card(page, "Robots").getByText("Loading for S3").waitFor();
  });
});
