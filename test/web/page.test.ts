import { describe, expect, it, onTestFinished } from "vitest";
import { lacksBrowser, launchBrowser } from "../helpers/browser.ts";
import { eventually, startServer } from "../helpers/processes.ts";

describe.skipIf(lacksBrowser())("the page", () => {
  it("sends a robot out and back at the press of a call box's buttons, and shows names as text", async () => {
    const { address, post, get } = await startServer({ timeScale: 20 });
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(address);

    const box = page.locator(".box").first();
    await box.getByRole("button", { name: "1 Select" }).click();
    await box.getByText("S1 (red)").waitFor();
    await box.getByRole("button", { name: "2 Confirm" }).click();
    await page.locator("#orders").getByText("delivered").waitFor();
    await box.getByText("Idle").waitFor();
    await eventually(async () => expect((await get("/trips")).trips).toMatchObject([{ robot: "R1", station: "S1" }]));

    await post("/orders", { id: "<b>bold</b>", station: "S1" });
    await page.locator("#orders").getByText("<b>bold</b>").waitFor();
    expect(errors).toEqual([]);
  });
});
