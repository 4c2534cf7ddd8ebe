// Not a test: `npm run record-release` runs it on a commit that is being released, to add that commit's recordings.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { eventually, ROOT, scratchFile, startServer } from "../helpers/processes.ts";
import { overhear, startBroker } from "../vda5050/brokers.ts";
import { emulatedPlant, emulatedVehicles, TIME_SCALE, zipFolder } from "./mid-trip.ts";
import { FIXED_POLICIES, SCENARIOS, scheduleOf } from "./schedules.ts";
import { SURFACES } from "./surfaces.ts";

const commit = execFileSync("git", ["rev-parse", "--short=7", "HEAD"], { cwd: ROOT, encoding: "utf8" }).trim();
const folder = join(ROOT, "test/fixtures/releases", commit);
mkdirSync(folder, { recursive: true });
const save = (name, content) => writeFileSync(join(folder, name), content);

it.each(Object.keys(SURFACES))("the surface: %s", async (name) => save(`${name}.tsv`, String(await SURFACES[name]())));

it("the schedules", async () => {
  const rows = [];
  for (const scenario of Object.keys(SCENARIOS)) {
    for (const policy of FIXED_POLICIES) {
      const trips = (await scheduleOf(scenario, policy)).map(([order, robot, ...times]) =>
        [order, robot, ...times.map((time) => Number(time.toFixed(3)))].join(" "),
      );
      rows.push([scenario, policy, ...trips].join("\t"));
    }
  }
  save("schedules.tsv", `${rows.join("\n")}\n`);
});

const LONG = 600;

/**
 * Each order has a lane of its own (parking place, loading station, station) on which one part takes long. So after
 * a while all are caught at once, each at the stage that it is named after.
 */
const LANES = {
  finished: { stage: undefined },
  sent: { stage: "sent", approach: LONG },
  loading: { stage: "loading", loadTime: LONG },
  loaded: { stage: "loaded", out: LONG },
  arrived: { stage: "arrived", unloadTime: LONG },
  unloaded: { stage: "unloaded", back: LONG },
  recalled: { stage: "loaded", loadTime: 1, out: LONG },
};

function lanesPlant() {
  const plant = { loadingStations: [], stations: [], robots: [], layout: { nodes: [], edges: [] } };
  for (const [index, [name, lane]] of Object.entries(LANES).entries()) {
    const { approach = 4, loadTime = 2, out = 4, unloadTime = 2, back = 4 } = lane;
    const [parking, before, loading, between, station, after] = [..."PaLbSc"].map((part) => `${part}-${name}`);
    const ring = [parking, before, loading, between, station, after];
    const lengths = [approach, 4, out, 4, back, 4];
    plant.loadingStations.push({ id: loading, node: loading, loadTime });
    plant.stations.push({ id: station, node: station, unloadTime });
    plant.robots.push({ id: `R-${name}`, speed: 1, parking, home: loading });
    plant.layout.nodes.push(...ring.map((id, place) => ({ id, x: 4 * place, y: 10 * index + (place % 2) })));
    plant.layout.edges.push(
      ...ring.map((from, place) => ({ from, to: ring[(place + 1) % 6], length: lengths[place] })),
    );
    const link = { length: 2 * LONG };
    if (index > 0)
      plant.layout.edges.push({ from: before, to: "a-finished", ...link }, { from: "a-finished", to: before, ...link });
  }
  return plant;
}

/** Brings the orders to their stages, kills the server, and saves its folder with what `notes` gives. */
async function recordMidTrip(name, connect) {
  const plant = lanesPlant();
  const file = scratchFile("plant.json", plant);
  const { args = [], notes = () => ({}) } = await connect(file);
  const server = await startServer({ args: [file, "--policy", "nearest", ...args], timeScale: TIME_SCALE });
  const { get, post } = server;
  const place = (id, lane = id) => post("/orders", { id, from: `L-${lane}`, station: `S-${lane}` });
  const stages = async () =>
    Object.fromEntries((await get("/schedule")).running.map((trip) => [trip.order, trip.stage]));

  await eventually(async () => expect((await get("/status")).robots.filter((robot) => robot.unavailable)).toEqual([]));
  await place("finished");
  await eventually(async () => expect((await get("/trips")).trips).toHaveLength(1));
  await post("/robots/R-finished/disable");
  for (const id of Object.keys(LANES).slice(1)) await place(id);
  await place("queued", "finished");
  const wanted = Object.fromEntries(Object.entries(LANES).map(([id, { stage }]) => [id, stage]));
  await eventually(async () => expect(await stages()).toEqual(wanted));
  // Far enough out that the way back takes a while too.
  const { now } = await get("/status");
  await eventually(async () => expect((await get("/status")).now).toBeGreaterThan(now + LONG / 6));
  await post("/orders/recalled/cancel");
  await eventually(async () => expect((await get("/status")).now).toBeGreaterThan(now + LONG / 5));

  const [{ orders }, { trips }] = [await get("/orders"), await get("/trips")];
  expect(await stages()).toEqual(wanted);
  await server.stop("SIGKILL");
  save(`${name}.zip`, zipFolder(server.data, plant, { orders, trips, ...(await notes()) }));
}

it("simulated robots in mid-trip", () => recordMidTrip("simulated", () => ({})));

it("the HTTP plant in mid-trip", () =>
  recordMidTrip("http-plant", async (file) => {
    const plant = await emulatedPlant(file);
    return { args: ["--fleet", plant.address], notes: async () => ({ plantStatus: await plant.status() }) };
  }));

it("vehicles in mid-trip", () =>
  recordMidTrip("vehicles", async (file) => {
    const { url } = await startBroker();
    const heard = await overhear(url, "order", "instantActions");
    await emulatedVehicles(file, url);
    const isCommand = ({ message }) => message.actions?.[0].actionType !== "stateRequest";
    return { args: ["--fleet", url], notes: () => ({ messages: heard.filter(isCommand) }) };
  }));
