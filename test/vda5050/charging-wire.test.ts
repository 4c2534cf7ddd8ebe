import { describe, expect, it } from "vitest";
import { Master } from "../../src/adapters/vda5050/master.ts";
import { vehicleSettingsOf } from "../../src/adapters/vda5050/settings.ts";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { standInFor } from "../../src/emulators/vehicles/stand-in-fleet.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { loop } from "./loop.ts";
import { goodOrBad, inWholePoints } from "./workshop.ts";

/** One stand-in on its charger behind the real adapter, with the test in the place of the core. */
function onCharger(battery = {}, node = "P1") {
  const plant = loop({ chargers: [{ id: "C1", node }] });
  plant.robots[0].battery = { range: 100, chargeTime: 100, charge: 50 };
  const model = modelOf(parsePlant(plant));
  const site = new Site(model);
  const body = standInFor(model, site, "R1");
  Object.assign(body.build.battery, battery);
  const [reports, sent, inFlight] = [[], [], []];
  const link = { loses: () => false, says: (state) => state, isDeaf: false };
  let [ticks, headerId] = [0, 0];
  const master = new Master({
    ...{ site, vehicles: vehicleSettingsOf(model.plant), runId: "run", now: () => ticks / 10 },
    port: {
      ...{ model, state: { robots: [{}] }, timeScale: 1, log: { info() {}, warn() {} } },
      ...{ memory: { get() {}, async set() {} }, report: (report) => reports.push(report) },
    },
    publish(_, message) {
      const type = message.actions?.[0].actionType ?? "order";
      if (!type.endsWith("Request")) sent.push(type);
      if (!link.loses(type)) inFlight.push(message);
    },
  });
  master.setConnected(true);
  const run = (seconds) => {
    for (const end = ticks + seconds * 10; ticks < end; ticks++) {
      for (const message of inFlight.splice(0)) body[message.nodes ? "takeOrder" : "takeInstantActions"](message);
      body.advance(0.1);
      const state = link.says({ headerId: headerId++, version: "2.1.0", ...body.state });
      if (body.hasNews && !link.isDeaf) master.receive("uagv/v2/Acme/R1/state", JSON.stringify(state), false);
      body.hasNews = false;
      master.tick();
    }
  };
  run(1);
  const route = { nodes: ["P1", "a", "L"], edges: [{}, {}] };
  const drive = { id: "d1", number: 1, step: "park", route, released: 2, revision: 0, joint: 0, reached: -1 };
  return {
    ...{ body, link, sent, run, master, charger: body.build.chargers[0] },
    command: (type) => master.execute([{ type, robot: "R1", drive }]),
    failures: () => reports.filter(({ type }) => type === "charging-failed").map(({ reason }) => reason),
    conditions: () => reports.flatMap(({ condition }) => (condition?.contact === "heard" ? condition : [])),
  };
}

describe("Charging on the wire", () => {
  it("begins with one startCharging, however often the core asks, and ends with one stopCharging", () => {
    const { command, run, sent, conditions, failures } = onCharger();
    for (const type of ["start-charging", "start-charging", "leave-charger"]) {
      command(type);
      run(10);
    }
    expect([sent, failures()]).toEqual([["startCharging", "stopCharging"], []]);
    expect(conditions().at(-1)).toMatchObject({ charge: expect.closeTo(70, 0), isOnCharger: false, obstacles: [] });
    expect(new Set(conditions().map(({ charge }) => Math.floor(charge))).size).toBeGreaterThanOrEqual(20);
  });

  it("is asked for again when the message is lost", () => {
    const { command, run, sent, link, body } = onCharger();
    link.loses = () => sent.length < 3;
    command("start-charging");
    run(30);
    expect([sent.length, body.battery.isCharging]).toEqual([3, true]);
  });

  it.each([
    ["a broken charger", ({ charger }) => Object.assign(charger, { fault: { words: "no contact" } }), "no contact"],
    [
      "a dead one",
      ({ charger }) => Object.assign(charger, { fault: {} }),
      "finished startCharging, but does not charge",
    ],
    ["a deaf vehicle", ({ link }) => Object.assign(link, { loses: () => true }), "did not begin to charge within 15 s"],
  ])("fails once for each attempt with %s", (_, spoil, reason) => {
    const shop = onCharger();
    spoil(shop);
    for (const expected of [[reason], [reason, reason]]) {
      shop.command("start-charging");
      shop.run(20);
      expect(shop.failures()).toEqual(expected);
    }
  });

  it("fails away from a charger", () => {
    const { command, run, failures } = onCharger({}, "b");
    command("start-charging");
    run(1);
    expect(failures()).toEqual(["it is not on a charger"]);
  });

  it("fails once a battery has stopped by itself at its top", () => {
    const { command, run, failures, body } = onCharger({ topsOutAt: 90, stopsWhenFull: true });
    command("start-charging");
    run(100);
    expect([body.battery.charge, failures()]).toEqual([90, ["finished startCharging, but does not charge"]]);
  });

  it("does not count the time in which the vehicle cannot be heard", () => {
    const { command, run, failures, master, body } = onCharger();
    master.setConnected(false);
    command("start-charging");
    body.hasNews = false;
    run(60);
    master.setConnected(true);
    run(5);
    expect([failures(), body.battery.isCharging]).toEqual([[], true]);
  });

  it.each(["leave-charger", "drive"])("is undone by %s while the start is still on its way", (type) => {
    const { command, run, sent, body } = onCharger();
    command("start-charging");
    command(type);
    run(20);
    expect(sent.filter((one) => one !== "order")).toEqual(["startCharging", "stopCharging"]);
    expect([body.battery.isCharging, body.state.lastNodeId]).toEqual([false, type === "drive" ? "L" : "P1"]);
  });

  it("does not make a vehicle busy that lists its start as running throughout", () => {
    const { command, run, link, conditions } = onCharger();
    link.says = (state) => ({
      ...state,
      actionStates: state.actionStates.map((action) => ({ ...action, actionStatus: "RUNNING" })),
    });
    command("start-charging");
    run(5);
    expect(conditions().at(-1)).toMatchObject({ isOnCharger: true, obstacles: [], strayNodes: undefined });
  });
});

describe("A stand-in's battery", () => {
  it.each([
    [{}, 34],
    [{ rangeFactor: 0.5 }, 18],
    [{ rangeFactor: 0.9, reads: inWholePoints }, 32],
    [{ reads: goodOrBad(40) }, 20],
  ])("%o reads %d after 16 m", (battery, charge) => {
    const { command, run, conditions } = onCharger(battery);
    command("drive");
    run(20);
    expect(conditions().at(-1).charge).toBeCloseTo(charge, 6);
  });

  it("stops it for good where it runs flat", () => {
    const { command, run, body, conditions } = onCharger({ rangeFactor: 0.21 });
    command("drive");
    run(60);
    expect([body.state.agvPosition.x, body.state.driving]).toEqual([expect.closeTo(10.5, 4), false]);
    expect(conditions().at(-1)).toMatchObject({ charge: expect.closeTo(0, 6), canDrive: false });
  });
});
