import { expect, it } from "vitest";
import { brokerAccess } from "../../src/adapters/vda5050/broker-access.ts";
import { testDrive } from "../../src/adapters/vda5050/commissioning/test-drive.ts";
import { vehicleSettingsOf } from "../../src/adapters/vda5050/settings.ts";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf, waysOf } from "../../src/model/plant-model.ts";
import { startBroker } from "./brokers.ts";
import { loop } from "./loop.ts";
import { startStandIns } from "./stand-ins.ts";

it("A test drive first takes the vehicle off its charger", async () => {
  const plant = loop({ chargers: [{ id: "C1", node: "P1" }] });
  plant.robots[0].battery = { range: 1000, chargeTime: 100_000, charge: 85 };
  const [model, { url }] = [modelOf(parsePlant(plant)), await startBroker()];
  const [vehicle] = startStandIns(url, plant);
  vehicle.takeInstantActions({ actions: [{ actionId: "by-hand", actionType: "startCharging" }] });
  vehicle.advance(1);
  expect(vehicle.battery.isCharging).toBe(true);
  const result = await testDrive({
    ...{ model, site: new Site(model), settings: vehicleSettingsOf(model.plant)[0] },
    identity: { topicPrefix: "uagv/v2", manufacturer: "Tropifleet", version: "2.1.0" },
    access: brokerAccess("--broker", new URL(url), {}),
    route: waysOf(model, "R1").route({ node: "P1" }, "a"),
    isStopWanted: () => false,
  });
  expect([result, vehicle.state.lastNodeId]).toMatchObject([{ arrived: true }, "a"]);
}, 120_000);
