import { describe, expect, it } from "vitest";
import { lacksBrowser } from "../helpers/browser.ts";
import { openDashboard, PHONE, STANDSTILL, seriousFindings } from "../web/browsing.ts";
import { lacksPostgres, serveOn, usePostgres } from "./database.ts";
import { startRelay } from "./relay.ts";

describe.skipIf(lacksPostgres || lacksBrowser())("a standby's page", () => {
  const postgres = usePostgres();

  it("says that it stands by, turns into the dashboard at a takeover, and says when that has ended", async () => {
    const [database, relay] = [await postgres().newDatabase(), await startRelay(postgres().port)];
    const leader = await serveOn(database.url, { timeScale: STANDSTILL });
    const standby = await serveOn(database.urlAt(relay.port), { timeScale: STANDSTILL, lease: 5 });
    const page = await openDashboard(standby.address, "orders", {
      viewport: PHONE,
      expected: /Failed to load resource/,
    });
    await page.getByText(/This server stands by\. The leader is/).waitFor();

    await leader.post("/orders", { id: "from before", station: "S1" });
    await leader.stop();
    await page.getByText("from before").first().waitFor();
    relay.set("cut");
    await page
      .getByRole("alert")
      .getByText(/This server stands by\. The database cannot be used/)
      .waitFor();
    expect(await seriousFindings(page)).toEqual([]);
  });
});
