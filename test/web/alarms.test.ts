import { describe, expect, it } from "vitest";
import { createPolicy } from "../../src/dispatch/dispatcher.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { served, untilAlarms } from "../alarms/served.ts";
import { lacksBrowser } from "../helpers/browser.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { twoWays } from "../traffic/plants.ts";
import { startBroker } from "../vda5050/brokers.ts";
import { loop } from "../vda5050/loop.ts";
import { startStandIns } from "../vda5050/stand-ins.ts";
import { button, card, goTo, openDashboard, PAGES, PHONE, STANDSTILL, seriousFindings } from "./browsing.ts";
import { withChargers } from "./plants.ts";

const THERE = { from: "A", station: "B" };
const alarmSaying = (page, text) => page.locator(".alarms > li", { has: page.locator("strong", { hasText: text }) });

/** On a page without the hall, which is dear to draw: the banner shows the alarm, and its list acknowledges it. */
async function acknowledge(page, text) {
  if ((await page.getByRole("dialog").count()) === 0) await page.getByRole("button", { name: /^\d+ alarms?$/ }).click();
  const alarm = alarmSaying(page, text);
  await button(alarm, "Acknowledge").click();
  await alarm.getByText("Acknowledged").waitFor();
  return alarm;
}

const ended = (alarm) => alarm.waitFor({ state: "detached" });

describe.skipIf(lacksBrowser())("alarms on the dashboard", { timeout: 180_000 }, () => {
  it("a dead robot with a load leaves nothing on the first page looking well, until it is seen to", async () => {
    const server = await served(twoWays(), { timeScale: STANDSTILL });
    const { post, get, live } = server;
    await post("/faults", { kind: "stop", robot: "R1", from: 17, reported: false });
    await post("/orders", { id: "O1", ...THERE, onlyRobot: "R1" });
    await live.setTimeScale(200);
    await untilAlarms(server, "robot-stuck");
    await live.setTimeScale(STANDSTILL);
    const page = await openDashboard(server.address);
    const stuck = alarmSaying(page, /^R1 seems to be stuck near \w \(\d m from [AB]\), with the load of order O1\.$/);
    await stuck.getByText("It holds up order O1.").waitFor();
    await card(page, "Robots").getByText("Stuck").waitFor();
    await card(page, "Diagnosis").getByText("1 alarm holds").waitFor();
    await card(page, "Open orders")
      .getByRole("row", { name: /Carrying Held up .* R1 \d+ (s|min)/ })
      .waitFor();
    expect(await card(page, "Open orders").locator(".badge.alarm").allInnerTexts()).toEqual(["Carrying", "Held up"]);
    await eventually(async () => expect(await page.title()).toBe("⚠ 1 alarm · Hall · Tropifleet"));
    expect(await page.locator(".connection.live, .good").count()).toBe(0);
    expect(await page.getByText(/All can take orders|Nothing to report/).count()).toBe(0);
    expect(await seriousFindings(page)).toEqual([]);

    await goTo(page, "schedule");
    await card(page, "Under way and planned")
      .getByRole("row", { name: /^O1 .* ago Not known$/ })
      .waitFor();
    await goTo(page, "");

    await button(stuck, "Acknowledge").click();
    await stuck.getByText("Acknowledged").waitFor();
    await button(stuck, "Clear R1 off the lanes").click();
    await page.getByRole("dialog").getByText("Order O1 fails if R1 may have loaded it").waitFor();
    await button(page, "It is off the lanes").click();
    await card(page, "Failed orders").getByText("see where the load is").waitFor();

    await page.setViewportSize(PHONE);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
    // This plant has no call boxes.
    const paths = PAGES.filter((path) => path !== "boxes");
    expect(await page.locator("nav a").count()).toBe(paths.length);
    for (const path of paths.slice(1)) {
      await goTo(page, path);
      await page.getByRole("alert").getByText("R1 may still hold a load").waitFor();
    }
    const load = await acknowledge(page, "R1 may still hold a load");
    await button(load, "Repair R1").click();
    await button(load, "Put R1 back into service").click();
    await button(page, "It is empty").click();
    await page.getByText("No alarm holds").waitFor();
    expect(await get("/alarms")).toEqual({ alarms: [] });
    expect(await live.store.history.alarmsDuring(0, 1e9)).toHaveLength(1);
    await eventually(async () => expect(await page.title()).not.toContain("⚠"));
  });

  it("a closed lane, a fault, a pause, a late order and a failed order each end by their own button", async () => {
    const server = await served(twoWays());
    const { post, get, live } = server;
    const page = await openDashboard(server.address, "boxes");
    await post("/closures", { between: ["u", "v"] });
    const lane = await acknowledge(page, "The lane between u and v (9 m from A) is closed.");
    await button(lane, "Open the lane").click();
    await ended(lane);

    await post("/faults", { kind: "stop", robot: "R2" });
    const fault = await acknowledge(page, "R2 reports a fault near p2 (6 m from B): stopped.");
    await button(fault, "Take R2 out of service").click();
    await button(page, "Take it out").click();
    await ended(fault);

    await post("/robots/R1/pause");
    await post("/orders", { id: "O1", ...THERE, onlyRobot: "R1" });
    const pause = await acknowledge(page, "R1 is paused.");
    await live.setTimeScale(STANDSTILL);
    await button(pause, "Resume: R1").click();
    await ended(pause);

    await post("/orders", { id: "O2", ...THERE, after: "O1", due: 0 });
    const late = await acknowledge(page, "Order O2 is late.");
    await button(late, "Show order O2").click();
    await page.getByRole("dialog").getByText("(a guess)").waitFor();
    await page.getByLabel("New priority").fill("-7");
    await button(page, "Set").click();
    await eventually(async () => expect((await get("/orders/O2")).priority).toBe(-7));
    await button(page, "Cancel O2").click();
    await button(page, "Cancel the order").click();
    await untilAlarms(server);
    await page.getByRole("dialog", { name: "Order O2" }).getByLabel("Close").click();

    await post("/faults", { kind: "stop", robot: "R1", from: live.state.now + 17 });
    await live.setTimeScale(100);
    await untilAlarms(server, "robot-fault");
    await post("/robots/R1/clear");
    await button(page, "1 alarm").click();
    const load = alarmSaying(page, "R1 may still hold a load");
    await button(load, "Keep R1 out of service").click();
    await button(page, "It is empty").click();
    await ended(load);
    await page.keyboard.press("Escape");
    await server.call("DELETE", "/faults/2");
    await post("/robots/R1/enable");
    await page.getByRole("alert").getByText("has failed").waitFor();
    await button(page, "Show").click();
    const failed = alarmSaying(page, "Order O1, from A to B, has failed");
    await button(failed, "Order O1 again").click();
    await button(page, "Place the order").click();
    await ended(failed);
    await eventually(async () =>
      expect(await get("/orders/O1-again")).toMatchObject({ ...THERE, status: "delivered" }),
    );
  });

  it("a failed charger, a flat battery and a low one end with charging", async () => {
    const broken = { chargers: true };
    const flat = await served(withChargers([0], { C1: "L1" }), { broken, timeScale: STANDSTILL });
    const page = await openDashboard(flat.address, "robots");
    const alarms = [
      await acknowledge(page, "R1 has run flat."),
      await acknowledge(page, "Charger C1 did not charge R1: no contact."),
    ];
    broken.chargers = false;
    await flat.live.setTimeScale(200);
    for (const alarm of alarms) await ended(alarm);

    const low = await served(withChargers([10], { C1: "S2" }), { timeScale: STANDSTILL });
    const other = await openDashboard(low.address, "robots");
    const alarm = await acknowledge(other, "The battery of R1 is below its reserve of 15%.");
    await low.live.setTimeScale(200);
    await ended(alarm);
  });

  it("a dispatcher that cannot decide or store says so, and recovers", async () => {
    const [fifo, broken] = [createPolicy("fifo"), { policy: true }];
    const decide = (situation) => {
      if (broken.policy) throw new Error("a slip in the policy");
      return fifo.decide(situation);
    };
    const { address, post, database } = await served(paperPlant, { policy: { ...fifo, decide } });
    const page = await openDashboard(address, "boxes");
    await post("/orders", { id: "O1", station: "S1" });
    const deciding = await acknowledge(page, "The dispatcher cannot give out orders.");
    await deciding.getByText("It holds up order O1.").waitFor();
    broken.policy = false;
    await ended(deciding);

    database.pragma("query_only = 1");
    expect((await post("/orders", { station: "S1" })).status).toBe(503);
    const storing = await acknowledge(page, "The dispatcher cannot store its work");
    database.pragma("query_only = 0");
    await ended(storing);
  });

  it("a silent vehicle and a broker that is down are one alarm each, and a hidden tab's title keeps up", async () => {
    const broker = await startBroker();
    const plant = loop({ robots: 2, vda5050: { resendAfter: 0.4 } });
    const standIn = (index) => startStandIns(broker.url, { ...plant, robots: [plant.robots[index]] }, { timeScale: 1 });
    standIn(0);
    const server = await startServer({ args: [scratchFile("plant.json", plant), "--fleet", broker.url], timeScale: 1 });
    const page = await openDashboard(server.address, "boxes", { expected: /net::ERR_/ });
    const silent = await acknowledge(page, "R2 has fallen silent");
    standIn(1);
    await ended(silent);

    await broker.kill();
    const link = await acknowledge(page, "The link to the robots is down");
    await untilAlarms(server, "link-down");
    await broker.start();
    await ended(link);
    await page.evaluate(() => {
      Object.defineProperty(document, "hidden", { value: true });
      document.dispatchEvent(new Event("visibilitychange"));
    });
    await server.post("/orders", { station: "S1", due: 0 });
    await eventually(async () => expect(await page.title()).toBe("⚠ 1 alarm · Boxes · Tropifleet"));
    await server.stop("SIGKILL");
    await eventually(async () => expect(await page.title()).toBe("⚠ Offline · Boxes · Tropifleet"));
    await page.close();
  });
});
