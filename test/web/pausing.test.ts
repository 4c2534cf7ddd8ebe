import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";
import { button, goTo, openDashboard, STANDSTILL, seriousFindings } from "./browsing.ts";

describe.skipIf(lacksBrowser())("the dashboard", { timeout: 180_000 }, () => {
  it("pauses and resumes one robot or all", async () => {
    const { address, get, post } = await startServer({
      args: [scratchFile("plant.json", singleLane())],
      timeScale: STANDSTILL,
    });
    const arePaused = (...expected) =>
      eventually(async () => expect((await get("/status")).robots.map(({ paused }) => paused)).toEqual(expected));
    const page = await openDashboard(address);
    await button(page, "Pause all").click();
    await arePaused(true, true);
    await goTo(page, "robots");
    await button(page, "Resume: R1").click();
    await arePaused(false, true);
    await button(page, "Pause: R1").waitFor();
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, "Resume all").click();
    await button(page, "Resume them").click();
    await arePaused(false, false);
    expect((await post("/robots/R9/pause")).status).toBe(404);
  });
});
