import { describe, expect, it } from "vitest";
import { hall } from "./hall.ts";
import { hasSchemas, schemaErrors } from "./schemas.ts";
import { isCancel, workshop } from "./workshop.ts";

/** A delivery, and a recall whose cancels are ignored: every kind of message that we send. */
function everythingSent(plant, version) {
  const shop = workshop(plant);
  const { R1 } = shop.vehicles;
  R1.version = version;
  R1.loses = isCancel;
  shop.run(2);
  shop.sent.length = 0;
  shop.place("A");
  shop.place("B", { station: "S2" });
  shop.untilIs("B", "carrying");
  shop.run(1);
  shop.cancel("B");
  shop.untilDocked();
  shop.restart();
  return shop;
}

const pickOf = (shop) => shop.ordersTo("R1")[0].nodes.at(-1).actions[0];

describe.skipIf(!hasSchemas)("The official schemas", () => {
  it.each(["2.0.0", "2.1.0"])("of %s pass all that the master and the stand-ins send", (version) => {
    const plant = hall({ robots: 1, vda5050: { pickParameters: { height: 0.2 } } });
    Object.assign(plant.layout.nodes[1], { theta: -Math.PI });
    Object.assign(plant.layout.edges[1], {
      maxSpeed: 1,
      orientation: Math.PI,
      orientationType: "GLOBAL",
      rotationAllowed: false,
    });
    const { sent, vehicles } = everythingSent(plant, version);
    const kinds = new Set(
      sent.map(
        ({ kind, message }) => message.actions?.[0].actionType ?? `${kind} of ${Math.min(message.nodes.length, 2)}`,
      ),
    );
    expect([...kinds].sort()).toEqual(["cancelOrder", "order of 1", "order of 2", "stateRequest"]);
    expect(sent.flatMap(({ topic, message }) => schemaErrors(topic, message))).toEqual([]);
    expect(vehicles.R1.told.flatMap((state) => schemaErrors("state", state))).toEqual([]);
    expect(schemaErrors("order", { ...sent[0].message, orderUpdateId: -1 })).not.toEqual([]);
  });
});

describe("Messages", () => {
  const spellings = ({ sent }) =>
    ['instantActions":', "allowedDeviationXy"].map((key) =>
      JSON.stringify(sent.map(({ message }) => message)).includes(key),
    );

  it.each([
    ["2.1.0", {}, "2.1.0", [false, false]],
    ["2.0.0", {}, "2.0.0", [true, true]],
    ["2.1.0", { version: "2.0.0", alsoDeviationXyKey: false }, "2.0.0", [true, false]],
    ["2.1.0", { alsoDeviationXyKey: true }, "2.1.0", [false, true]],
  ])("to a vehicle of %s with %j are of %s, with the old spellings as needed", (heard, settings, version, expected) => {
    const shop = everythingSent(hall({ robots: 1, vda5050: settings }), heard);
    expect(new Set(shop.sent.map(({ message }) => `${message.manufacturer} ${message.version}`))).toEqual(
      new Set([`Acme ${version}`]),
    );
    expect(spellings(shop)).toEqual(expected);
  });

  it("carry a robot's own parameters in place of the fleet's", () => {
    const plant = hall({ robots: 1, vda5050: { loadType: "KLT", stationType: "rack", map: "hall 3" } });
    plant.robots[0].vda5050 = { stationType: "", pickParameters: { height: 0.2 } };
    const shop = everythingSent(plant, "2.1.0");
    expect(pickOf(shop).actionParameters).toEqual([
      { key: "stationName", value: "L1" },
      { key: "loadType", value: "KLT" },
      { key: "height", value: 0.2 },
    ]);
    expect(shop.ordersTo("R1")[0].nodes[0].nodePosition.mapId).toBe("hall 3");
  });

  it.each([[undefined], ["Acme"]])(
    "from another maker's vehicle with the same serial number are ignored (%s)",
    (manufacturer) => {
      const shop = workshop(hall({ robots: 1, vda5050: { manufacturer } }));
      const state = { ...shop.vehicles.R1.told.at(-1), headerId: 99, paused: true };
      shop.master.receive("uagv/v2/Other/R1/state", JSON.stringify(state), false);
      expect([shop.whyNot("R1"), shop.warnings]).toEqual([
        undefined,
        [expect.stringContaining('manufacturer "Other"')],
      ]);
    },
  );
});
