import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, startServer } from "../helpers/processes.ts";
import { button, card, openDashboard, STANDSTILL } from "./browsing.ts";

describe.skipIf(lacksBrowser())("the shift summary on the dashboard", { timeout: 180_000 }, () => {
  it("shows a preset's figures or any period's, and exports what it shows in the browser's time zone", async () => {
    const { address, post, get, call } = await startServer();
    for (const id of ["A", "B"]) await post("/orders", { id, station: "S1", due: 1 });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(2));
    await post("/simulation", { timeScale: STANDSTILL });
    await post("/orders", { station: "S2" });
    const page = await openDashboard(address, "shift", { timezoneId: "Asia/Kathmandu", expected: /status of 400/ });
    const figures = async () => (await page.locator(".figures dd").allTextContents()).slice(0, 4);
    const shows = (...texts) => eventually(async () => expect(await figures()).toEqual(texts));
    await shows("3 0 open from before", "2 2 late", "0 0 cancelled", "1 at the end");
    const cells = card(page, "Orders by station").getByRole("row", { name: /^S1/ }).getByRole("cell");
    expect((await cells.allInnerTexts()).slice(0, 3)).toEqual(["2", "2", "2"]);

    await page.getByLabel("From").fill("2020-01-06T06:00");
    await page.getByLabel("To", { exact: true }).fill("2020-01-06T05:00");
    await page.getByText("The period must end after it begins.").waitFor();
    await page.getByLabel("To", { exact: true }).fill("2020-01-06T14:00");
    await page.getByText("The plant did not run.").waitFor();
    await shows("0 0 open from before", "0 0 late", "0 0 cancelled", "0 at the end");
    const [file] = await Promise.all([page.waitForEvent("download"), button(page, "Export as CSV").click()]);
    expect(file.suggestedFilename()).toBe("shift-2020-01-06-06-00.csv");
    const [plant] = parse(readFileSync(await file.path()), { columns: true, bom: true });
    expect(plant).toMatchObject({ from: "2020-01-06 06:00:00", until: "2020-01-06 14:00:00", placed: "0" });

    await button(page, "7 days").click();
    await shows("3 0 open from before", "2 2 late", "0 0 cancelled", "1 at the end");

    // A browser whose clock is ahead asks for a period that the server takes to lie in the future.
    await page.clock.setFixedTime(new Date("2200-01-01"));
    await page.getByLabel("From").fill("2199-01-01T06:00");
    const { status, body } = await call("GET", "/shift?from=2199-01-01T00:15:00Z");
    expect(status).toBe(400);
    await page.getByRole("alert").filter({ hasText: body.detail }).waitFor();
    expect(await page.getByText("Adding up").count()).toBe(0);
  });
});
