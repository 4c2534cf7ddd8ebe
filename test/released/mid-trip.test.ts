import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { connectAsync } from "mqtt";
import { describe, expect, it, onTestFinished } from "vitest";
import { eventually, startServer } from "../helpers/processes.ts";
import { overhear, startBroker } from "../vda5050/brokers.ts";
import { emulatedPlant, emulatedVehicles, TIME_SCALE, unzipFolder } from "./mid-trip.ts";
import { RECORDINGS, RELEASES } from "./recordings.ts";

const CARRIED = ["arrived", "finished", "loaded", "loading", "queued", "sent", "unloaded"];

/** Each order is named after the stage at which the server was killed, and has a robot named after it. */
async function expectTripsToGoOn({ data, plant, orders, trips }, args = [], timeScale = TIME_SCALE) {
  const { get, post, output } = await startServer({ data, args: [plant, "--policy", "nearest", ...args], timeScale });
  const lasting = ({ id, from, station, priority, at, placedAt }) => ({ id, from, station, priority, at, placedAt });
  expect((await get("/orders")).orders.map(lasting)).toEqual(orders.map(lasting));
  expect((await get("/trips?limit=1")).trips).toMatchObject(trips);
  expect((await get("/status")).robots[0]).toMatchObject({ id: "R-finished", inService: false, tripsMade: 1 });

  await post("/robots/R-finished/enable");
  // After a slow start, a robot of another lane is free first and takes the queued order. Each way is then a long wait.
  await eventually(async () => expect((await get("/schedule")).open).toBe(0));
  await eventually(async () => expect(await get("/schedule")).toMatchObject({ open: 0, running: [] }));
  const ends = (await get("/orders")).orders.map(({ id, status, robot }) => [id, status, robot]);
  expect(ends).toEqual(
    orders.map(({ id, robot = expect.any(String) }) => [id, id === "recalled" ? "cancelled" : "delivered", robot]),
  );
  expect((await get("/trips")).trips.map(({ order }) => order).sort()).toEqual(CARRIED);
  expect(output.stderr).not.toContain('"level":"error"');
}

/** The plant under the name of the run that the folder knows. It notes the trips that it is asked to begin. */
async function asRun(plant, run) {
  const present = (await plant.status()).run;
  const asked = new Set();
  const server = createServer(async ({ method, url }, response) => {
    asked.add(new URL(url, plant.address).searchParams.get("trip"));
    const answer = await fetch(plant.address + url.replace(run, present), { method }).catch(() => undefined);
    if (answer) response.writeHead(answer.status).end((await answer.text()).replaceAll(present, run));
    else response.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}`, asked };
}

describe.each(RELEASES)("A folder that release %s was killed on, in mid-trip,", { timeout: 240_000 }, (release) => {
  const folderOf = (name) => unzipFolder(join(RECORDINGS, release, `${name}.zip`));

  it("goes on with simulated robots", () => expectTripsToGoOn(folderOf("simulated"), [], 500));

  it("goes on with the HTTP plant", async () => {
    const folder = folderOf("http-plant");
    const plant = await emulatedPlant(folder.plant);
    const { run, robots } = folder.plantStatus;
    for (const { id, trip } of robots) {
      const lane = id.slice("R-".length);
      await plant.call("GET", `/${id}/S-${lane}?station=L-${lane}&trip=${trip.id}`);
    }
    const stagesIn = (list) => list.map(({ trip }) => trip.stage);
    await eventually(async () => expect(stagesIn((await plant.status()).robots)).toEqual(stagesIn(robots)));
    for (const { trip } of robots) if (trip.recalled) await plant.call("POST", `/trips/${trip.id}/recall`);

    const { address, asked } = await asRun(plant, run);
    await expectTripsToGoOn(folder, ["--fleet", address]);
    const known = robots.map(({ trip }) => trip.id);
    expect([...asked].filter((id) => id !== null && !known.includes(id))).toHaveLength(1);
  });

  it("goes on with VDA 5050 vehicles", async () => {
    const folder = folderOf("vehicles");
    const { url } = await startBroker();
    const states = await overhear(url, "state");
    await emulatedVehicles(folder.plant, url);
    const client = await connectAsync(url);
    onTestFinished(() => client.endAsync(true));
    const stateOf = (robot) => states.findLast(({ message }) => message.serialNumber === robot).message;
    const isIdle = ({ nodeStates, actionStates }) =>
      nodeStates.length === 0 && actionStates.every(({ actionStatus }) => actionStatus !== "RUNNING");

    // Each vehicle is told again what the release told it, and so holds the order that the folder knows of.
    const replayTo = async (robot) => {
      for (const { topic, message } of folder.messages.filter((each) => each.message.serialNumber === robot)) {
        const { orderId, orderUpdateId } = message;
        if (orderUpdateId === 0) {
          await eventually(() => expect(stateOf(robot).orderId === orderId || isIdle(stateOf(robot))).toBe(true));
        }
        await client.publishAsync(topic, JSON.stringify(message));
        if (orderId) await eventually(() => expect(stateOf(robot)).toMatchObject({ orderId, orderUpdateId }));
      }
    };
    await Promise.all([...new Set(folder.messages.map(({ message }) => message.serialNumber))].map(replayTo));

    await expectTripsToGoOn(folder, ["--fleet", url]);
    const done = new Map(
      states
        .flatMap(({ message: { actionStates, lastNodeId } }) =>
          actionStates
            .filter(({ actionType, actionStatus }) => /pick|drop/.test(actionType) && actionStatus === "FINISHED")
            .map(({ actionId, actionType }) => [actionId, `${actionType} ${lastNodeId}`]),
        )
        .reverse(),
    );
    const lanes = CARRIED.map((id) => (id === "queued" ? "finished" : id));
    expect([...done.values()].sort()).toEqual(
      [...lanes.flatMap((lane) => [`pick L-${lane}`, `drop S-${lane}`]), "pick L-recalled", "drop L-recalled"].sort(),
    );
  });
});
