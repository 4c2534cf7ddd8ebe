import { describe, expect, it } from "vitest";
import { eventually, launch, scratchFile, tropifleet } from "../helpers/processes.ts";
import { overhear, startBroker } from "./brokers.ts";
import { IsaacClient } from "./clients/isaac.ts";
import { LibVda5050ppClient } from "./clients/libvda5050pp.ts";
import { loop } from "./loop.ts";
import { startStandIns } from "./stand-ins.ts";

/** The plant file knows nothing of the vehicle's own settings. */
async function commission(vda5050, options) {
  const { url } = await startBroker();
  const sent = await overhear(url, "order", "instantActions");
  const [vehicle] = startStandIns(url, loop({ vda5050 }), options);
  const args = ["check-vehicle", scratchFile("plant.json", loop()), "R1", "--broker", url];
  const check = async (...more) => {
    const { status, stdout } = await tropifleet(...args, "--json", ...more);
    return { status, ...JSON.parse(stdout) };
  };
  const asked = () => sent.map(({ message }) => (message.actions ?? message.instantActions)?.[0].actionType ?? "order");
  return { vehicle, args, check, asked };
}

describe("check-vehicle", { timeout: 120_000 }, () => {
  it("says what a vehicle speaks and where it stands, and only asks for its state", async () => {
    const { args, asked } = await commission({ version: "3.0.0" });
    const { status, stdout } = await tropifleet(...args);
    expect([status, new Set(asked())]).toEqual([0, new Set(["stateRequest"])]);
    expect(stdout).toBe(`Speaks
  VDA 5050 3.0.0, on vda5050/v3/Tropifleet/R1
  its charge is 100 %
  its factsheet says: series Stand-in, up to 2 m/s

Stands
  at x 0.00, y 0.00 on map "map", on node P1, 0.00 m from its centre

R1 would get orders.
`);
  });

  it("names what keeps it from orders and the settings that it needs, and then does not move it", async () => {
    const alter = (standIn) => {
      const astray = new LibVda5050ppClient({ build: { ...standIn.build, start: { id: "", x: 12, y: 4 } } });
      return Object.assign(astray, { isLoaded: true });
    };
    const { check, asked } = await commission({ topicPrefix: "acme/v2" }, { alter });
    expect(await check("--drive-to", "a")).toMatchObject({
      ...{
        status: 1,
        ready: false,
        stands: expect.stringContaining("off the layout, 5.66 m from the nearest node, a"),
      },
      obstacles: [
        "the dispatcher would not listen on acme/v2",
        "it reads instant actions only under the key instantActions",
        "not on a node or an edge of the layout",
        "carries a load",
      ],
      settings: { topicPrefix: "acme/v2", alsoInstantActionsKey: true },
      drive: { arrived: false, outcome: "was not moved, since it is not ready" },
    });
    expect(asked()).not.toContain("order");
  });

  it("knows NVIDIA's client by its state, and sends it nothing", async () => {
    const { check, asked } = await commission({ version: "2.0.0" }, { alter: (standIn) => new IsaacClient(standIn) });
    expect([await check(), asked()]).toMatchObject([{ status: 1, settings: { profile: "isaac" } }, []]);
  });

  it("names the vehicles that it hears in place of the one meant", async () => {
    const { url } = await startBroker();
    const plant = loop();
    plant.robots[0].vda5050 = { serialNumber: "0042" };
    startStandIns(url, plant);
    const { status, stdout } = await tropifleet(
      "check-vehicle",
      scratchFile("plant.json", loop()),
      "R1",
      "--broker",
      url,
      "--wait",
      2,
    );
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining('no vehicle with serial number "R1" was heard, but these were: Tropifleet/0042'),
    ]);
  });

  it("drives it when asked to, and stops it on Ctrl+C", async () => {
    const { vehicle, args, check } = await commission({});
    expect(await check("--drive-to", "b")).toMatchObject({
      status: 0,
      drive: { outcome: expect.stringMatching(/^drove 24.0 m to b in/) },
    });
    vehicle.build.speed = 0.001;
    const command = launch([...args, "--drive-to", "P1"]);
    await eventually(() => expect(vehicle.state.driving).toBe(true));
    expect(await command.stop("SIGINT")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("R1 was stopped."),
    });
    expect(vehicle.state).toMatchObject({ driving: false, nodeStates: [] });
  });

  it.each([
    [["R9"], 'unknown robot "R9"'],
    [["R1", "--drive-to", "z"], '--drive-to: unknown node "z"'],
  ])("refuses %j before it connects", async (more, message) => {
    const { url } = await startBroker();
    const { status, stderr } = await tropifleet(
      "check-vehicle",
      scratchFile("plant.json", loop()),
      ...more,
      "--broker",
      url,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
