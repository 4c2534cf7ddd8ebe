import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { button, card, openDashboard, STANDSTILL } from "./browsing.ts";

describe.skipIf(lacksBrowser())("the dashboard", { timeout: 180_000 }, () => {
  it("adds wear, a slow station and a slow lane, and shows each cause once with what to check", async () => {
    const { address, get, post } = await startServer({
      args: [scratchFile("plant.json", singleLane())],
      timeScale: STANDSTILL,
    });
    const page = await openDashboard(address, "analysis");
    await page.getByRole("button", { name: /^Simulation/ }).click();
    const drawer = page.getByRole("dialog");
    for (const [kind, words] of [
      ["Slow station", "Handling at A takes 200% of its usual time"],
      ["Slow lane", "takes 300% of its usual time"],
      ["Wear", "R1 wears down to 50% of its speed"],
    ]) {
      await button(drawer, kind).click();
      await button(drawer, "Add fault").click();
      await drawer.getByText(words).waitFor();
    }
    expect(await button(drawer, "Weak battery").count()).toBe(0);
    await page.keyboard.press("Escape");
    for (let count = 0; count < 6; count++) await post("/orders", { from: "A", station: "B", onlyRobot: "R2" });
    await post("/simulation", { timeScale: 1000 });
    await eventually(async () => expect((await get("/trips")).trips).toHaveLength(6));
    const diagnosis = card(page, "Diagnosis");
    await diagnosis.getByText("Slow station, 99% sure. Check the docking and the handover at A.").waitFor();
    await diagnosis.getByText(/^The lane between n0 and n1 takes 200% longer/).waitFor();
    expect(await diagnosis.getByText(/^The lane /).count()).toBe(1);
  });
});
