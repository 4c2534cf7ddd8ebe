import { describe, expect, it } from "vitest";
import { eventually, launch, scratchFile, startServer } from "../helpers/processes.ts";
import { overhear, startBroker } from "./brokers.ts";
import { loop } from "./loop.ts";
import { startStandIns } from "./stand-ins.ts";

const TIME_SCALE = 20;

/** R1 halts on the lane from b to c until it is released, so a restart may take any time. */
function startHaltingVehicle(url, plant) {
  let isReleased = false;
  const [vehicle] = startStandIns(url, plant, { timeScale: TIME_SCALE });
  const isHalted = () => !isReleased && vehicle.state.lastNodeId === "b" && vehicle.state.agvPosition.y > 2;
  const advance = vehicle.advance.bind(vehicle);
  // In short steps, or a pause of this machine would take it past the halt, or through its unloading unreported.
  vehicle.advance = (seconds) => advance(isHalted() ? 0 : Math.min(seconds, 0.5));
  const release = () => {
    isReleased = true;
  };
  return { isHalted, release, orderId: () => vehicle.state.orderId };
}

/** The server is killed while R1 carries order A down a lane, and comes back with an edited plant file. */
async function editedInMidTrip(edit) {
  const plant = loop();
  plant.layout.nodes.push({ id: "bay", x: 16, y: 14 });
  plant.layout.edges.push({ from: "c", to: "bay" }, { from: "bay", to: "d" });
  const [{ url }, file] = [await startBroker(), scratchFile("plant.json", plant)];
  const states = await overhear(url, "state");
  const vehicle = startHaltingVehicle(url, plant);
  const first = await startServer({ args: [file, "--fleet", url], timeScale: TIME_SCALE });
  await first.post("/orders", { id: "A", station: "S1" });
  await eventually(() => expect(vehicle.isHalted()).toBe(true));
  await first.stop("SIGKILL");
  const outdated = vehicle.orderId();
  edit(plant);
  const args = [scratchFile("plant.json", plant), "--fleet", url];
  const server = await startServer({ args, data: first.data, timeScale: TIME_SCALE });
  const untilDocked = async () => {
    await eventually(() => expect(vehicle.orderId()).not.toBe(outdated));
    vehicle.release();
    await eventually(async () => expect((await server.get("/status")).robots[0].state).toBe("docked"));
    expect(server.output.stderr).not.toMatch(/Error|while this lasts/);
    await eventually(() => expect(states.at(-1).message.lastNodeId).toBe("P1"));
  };
  return { ...server, states, untilDocked };
}

describe("A vehicle that is carrying", () => {
  it.each([
    ["station", "stations", "Station S1"],
    ["loading station", "loadingStations", "Loading station L1"],
  ])("when its %s is renamed parks, and is not shown as docked before", async (_, list, name) => {
    const { get, untilDocked } = await editedInMidTrip((plant) => {
      plant[list][0].id = "renamed";
    });
    expect((await get("/status")).robots[0]).toMatchObject({ state: "returning", inService: false });
    expect(await get("/orders/A")).toMatchObject({ status: "failed", reason: expect.stringContaining(name) });
    await untilDocked();
    expect((await get("/trips")).trips).toEqual([]);
  });

  it("when its station is moved delivers at the new place", async () => {
    const { get, states, untilDocked } = await editedInMidTrip((plant) => {
      plant.stations[0].node = "bay";
    });
    await untilDocked();
    const unloading = states.findLast(({ message }) => message.loads.length > 0).message;
    expect([(await get("/orders/A")).status, unloading.lastNodeId]).toEqual(["delivered", "bay"]);
  });
});

it("Vehicles that run ten times as fast as the server point to the time scale", async () => {
  const [{ url }, file] = [await startBroker(), scratchFile("plant.json", loop())];
  launch(["emulate", "vehicles", file, "--broker", url, "--time-scale", 10]);
  const { get, post, output } = await startServer({ args: [file, "--fleet", url], timeScale: 1 });
  const uncontrolled = expect.stringContaining("not kept apart");
  expect((await get("/status")).warnings).toEqual([uncontrolled]);
  for (let count = 0; count < 4; count++) await post("/orders", { station: "S1" });
  await eventually(async () =>
    expect((await get("/status")).warnings).toEqual([uncontrolled, expect.stringMatching(/--time-scale/)]),
  );
  await eventually(() => expect(output.stderr).toContain("--time-scale"));
});
