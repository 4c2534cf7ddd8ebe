import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { importPlant } from "../../src/adapters/files/layouts/import.ts";
import { drawPlaces } from "../../src/simulation/order-generator.ts";
import { seededRandom } from "../../src/support/random.ts";
import { lacksPublicFiles, PUBLIC_FILES } from "../helpers/public-files.ts";
import { sized } from "../helpers/thorough.ts";
import { controlled } from "../traffic/controlled.ts";
import { goodOrBad, inWholePoints, workshop } from "../vda5050/workshop.ts";
import { CONTROLS, comb, shuttle, THERE } from "./comb.ts";

const FAST = { policy: "adaptive", step: 0.5, keepsHistory: false };

describe.each(CONTROLS)("Vehicles over VDA 5050 %s", (_, control) => {
  const open = (plant) => (control.traffic ? controlled : workshop)(comb({ ...control, ...plant }), FAST);
  const work = (shop, count) => {
    for (const [index, { at: _, ...order }] of shuttle(count, 0).entries()) shop.place(`O${index}`, order);
    shop.until(() => shop.trips.length === count, 20_000);
  };

  it("share a charger, on readings in whole points and with less range than the file says", () => {
    const shop = open({ charges: [60, 70] });
    for (const vehicle of Object.values(shop.vehicles))
      vehicle.alterBattery({ reads: inWholePoints, rangeFactor: 0.6 });
    work(shop, 16);
    for (const { id, leastCharge } of Object.values(shop.vehicles)) {
      expect(leastCharge).toBeGreaterThan(14);
      expect(shop.actionsTo(id)).toEqual(expect.arrayContaining(["startCharging", "stopCharging"]));
    }
  });

  it("are told to stop when they stand on a charger at 99%, and deliver (case 15)", () => {
    const shop = open({ charges: [80] });
    shop.vehicles.R1.alterBattery({ topsOutAt: 99 });
    shop.until(() => shop.vehicles.R1.charge >= 99);
    shop.place("next", THERE);
    shop.untilIs("next", "delivered");
    expect(shop.actionsTo("R1").slice(0, 2)).toEqual(["startCharging", "stopCharging"]);
  });

  it.each([false, true])(
    "stop charging a battery that never says 100 (case 20), if it stops itself: %s",
    (stopsWhenFull) => {
      const shop = open({ charges: [60] });
      shop.vehicles.R1.alterBattery({ topsOutAt: 93, stopsWhenFull, reads: inWholePoints });
      shop.until(() => shop.vehicles.R1.isCharging);
      shop.until(() => shop.vehicles.R1.state.lastNodeId === "p1");
      const { length: sent } = shop.actionsTo("R1");
      shop.run(600);
      expect(shop.vehicles.R1.charge).toBeGreaterThan(91);
      expect(shop.actionsTo("R1")).toHaveLength(sent);
      expect(shop.warnings).toEqual([]);
    },
  );

  it("work with a battery that knows only 80 for good and 20 for bad (case 20)", () => {
    const shop = open({ charges: [80] });
    // It says bad from 30% down, and good again from 70% up.
    let isGood = true;
    const reads = (charge) => {
      isGood = charge >= (isGood ? 30 : 70);
      return goodOrBad(1)(Number(isGood));
    };
    shop.vehicles.R1.alterBattery({ reads });
    work(shop, 20);
    expect(shop.vehicles.R1.leastCharge).toBeGreaterThan(15);
    expect(shop.warnings).toEqual([]);
    shop.until(() => !shop.vehicles.R1.isCharging && !shop.robot("R1").charging);
  });

  it("carry an order that takes nearly a whole battery at the first attempt", () => {
    const shop = open({ charges: [100], battery: { range: 160 } });
    shop.vehicles.R1.alterBattery({ reads: inWholePoints });
    work(shop, 1);
    expect(shop.counts.abortedTrips).toBe(0);
  });

  it("name a charger that cuts out at 80%, and fill up once it is mended", () => {
    const shop = open({ charges: [50] });
    shop.vehicles.R1.alterBattery({ topsOutAt: 80, stopsWhenFull: true });
    shop.until(() => shop.warnings.length > 0);
    expect(shop.warnings).toEqual(["Charger C1 stopped charging R1 at 80%"]);
    shop.run(100);
    shop.vehicles.R1.alterBattery({ topsOutAt: 100 });
    shop.until(() => shop.vehicles.R1.charge > 99, 1500);
  });

  it("are sent to charge though they are below their limit (case 19)", () => {
    const shop = open({ charges: [5] });
    work(shop, 1);
    expect(shop.vehicles.R1.leastCharge).toBeCloseTo(4, 0);
  });

  it.each([["contacts are dirty"], [undefined]])("use another charger when one fails, and name it: %s", (words) => {
    const shop = open({ charges: [25], chargers: 2 });
    shop.breakCharger("C1", words);
    shop.until(() => shop.vehicles.R1.isCharging);
    expect(shop.vehicles.R1.state.lastNodeId).toBe("c2");
    expect(shop.warnings).toEqual([expect.stringMatching(`^Charger C1 did not charge R1: .*${words ?? ""}`)]);
  });

  it("try the only charger again until it is mended", () => {
    const shop = open({ charges: [20] });
    const mend = shop.breakCharger("C1", "no power");
    shop.place("waits", THERE);
    shop.run(100);
    expect(shop.waitingFor("waits")).toMatch(/no charger can be used: C1 did not charge R1: .*no power/);
    mend();
    shop.untilIs("waits", "delivered");
    expect(shop.loop.state.chargerFaults.size).toBe(0);
  });

  it("lose nothing by a restart in mid-charge", () => {
    const shop = open({ charges: [20, 21] });
    shop.place("waits", THERE);
    shop.until(() => shop.vehicles.R1.charge > 25);
    const { session } = shop.robot("R1").battery;
    shop.kill();
    shop.run(10);
    shop.restart();
    shop.run(5);
    expect(shop.actionsTo("R1")).toEqual(["startCharging"]);
    expect(shop.robot("R1")).toMatchObject({
      charging: { phase: "charging" },
      battery: { session: { start: session.start } },
    });
    shop.untilIs("waits", "delivered");
    shop.until(() => shop.vehicles.R2.charge > 30);
    expect(shop.drops()).toEqual(["B"]);
  });
});

const DEMO = join(PUBLIC_FILES, "layouts/opentcs-Demo-01.xml");

describe.skipIf(lacksPublicFiles([DEMO], "openTCS's demo"))("openTCS's demo with its four chargers", () => {
  const hours = sized(3, 8);
  it(`runs for ${hours} hours, with a restart in mid-charge, and no vehicle runs flat`, { timeout: 0 }, async () => {
    const { plant } = await importPlant(DEMO, { allStations: true });
    const battery = { range: 4000, chargeTime: 1800, standby: 36_000 };
    const shop = controlled(
      { ...plant, robots: plant.robots.map(({ vda5050: _, ...robot }) => ({ ...robot, battery })) },
      { ...FAST, step: 2 },
    );
    const [vehicles, random] = [Object.values(shop.vehicles), seededRandom(1)];
    expect(plant.chargers).toHaveLength(4);
    for (const vehicle of vehicles) vehicle.alterBattery({ reads: inWholePoints });
    let [placed, hasRestarted] = [0, false];
    while (shop.clock.now < hours * 3600) {
      shop.place(`O${placed++}`, drawPlaces(shop.dispatcher.model, random));
      shop.run(Math.ceil(100 * random.exponential()));
      if (hasRestarted || shop.clock.now < (hours / 2) * 3600 || !vehicles.some(({ isCharging }) => isCharging))
        continue;
      shop.restart();
      hasRestarted = true;
    }
    shop.until(() => shop.drops().length === placed, 3600);
    console.log(
      `${placed} orders; lowest charges:`,
      vehicles.map(({ leastCharge }) => Math.round(leastCharge)),
    );
    expect(hasRestarted).toBe(true);
    expect(Math.min(...vehicles.map(({ leastCharge }) => leastCharge))).toBeGreaterThan(14);
    // Without charging, the fleet would not have lasted the shift.
    expect(
      shop.sent.filter(({ message }) => message.actions?.[0].actionType === "startCharging").length,
    ).toBeGreaterThan(2.5 * hours);
  });
});
