import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { singleLane } from "../helpers/single-lane.ts";

const STANDSTILL = 0.001;

async function serve({ plant = singleLane(), ...options } = {}) {
  const server = await startServer({ args: [scratchFile("plant.json", plant)], ...options });
  const { get } = server;
  return {
    ...server,
    robot: async (id) => (await get("/status")).robots.find((robot) => robot.id === id),
    progress: async (id) => (await get("/schedule")).progress.find(({ robot }) => robot === id),
    delivery: (id) => eventually(async () => expect((await get(`/orders/${id}`)).status).toBe("delivered")),
  };
}

function eventsOnDisk(data) {
  const database = openSqlite(join(data, "tropifleet.db"), { readonly: true });
  try {
    return database.prepare("SELECT type, json FROM events ORDER BY id").all();
  } finally {
    database.close();
  }
}

describe("closures", () => {
  it("are made once, listed, streamed and lifted", async () => {
    const { post, get, call, data } = await serve();
    const between = ["n3", "n4"];
    const { status, body: closure } = await post("/closures", { between });
    expect([status, closure]).toEqual([201, { id: expect.any(String), between }]);
    expect(await post("/closures", { between: ["n4", "n3"] })).toMatchObject({ status: 200, body: closure });
    expect(await get("/closures")).toEqual({ closures: [closure] });
    expect((await get("/status")).closures).toEqual([closure]);

    expect(await call("DELETE", `/closures/${closure.id}`)).toMatchObject({ status: 200, body: closure });
    expect((await call("DELETE", `/closures/${closure.id}`)).status).toBe(404);
    expect(await get("/closures")).toEqual({ closures: [] });
    const streamed = eventsOnDisk(data).filter(({ type }) => type === "closure");
    expect(streamed.map(({ json }) => JSON.parse(json))).toEqual(
      [true, false].map((closed) => ({ ...closure, closed })),
    );
  });

  it("are refused for what is no lane", async () => {
    const { post, get } = await serve();
    for (const [body, detail] of [
      [{ between: ["n1", "n5"] }, 'no edge joins "n1" and "n5"'],
      [{ between: ["n1", "n1"] }, "no edge joins"],
      [{ between: ["n1", "nowhere"] }, "nowhere"],
      [{ between: ["n1"] }, "between"],
      [{ between: ["n1", "n2"], until: 5 }, "until"],
    ]) {
      const refusal = { status: 400, body: { detail: expect.stringContaining(detail) } };
      expect(await post("/closures", body)).toMatchObject(refusal);
    }
    expect(await get("/closures")).toEqual({ closures: [] });
  });

  it("end only with the fault, if a simulated fault made them", async () => {
    const { post, get, call } = await serve();
    const fault = await post("/faults", { kind: "closure", between: ["n3", "n4"] });
    await eventually(async () => expect((await get("/closures")).closures).toMatchObject([{ fault: true }]));
    const [{ id }] = (await get("/closures")).closures;
    expect((await call("DELETE", `/closures/${id}`)).status).toBe(409);
    await call("DELETE", `/faults/${fault.body.id}`);
    await eventually(async () => expect(await get("/closures")).toEqual({ closures: [] }));
  });

  it.each(["SIGTERM", "SIGKILL"])("outlast %s, and hold an order back until the lane is open", async (signal) => {
    const first = await serve();
    const { body: closure } = await first.post("/closures", { between: ["n7", "n8"] });
    await first.post("/orders", { id: "far", from: "A", station: "B" });
    const waitingFor = expect.stringContaining("station B, which is cut off: the lane between n7 and n8 is closed");
    expect(await first.get("/orders/far")).toMatchObject({ status: "queued", waitingFor });
    await first.stop(signal);

    const { get, call, delivery } = await serve({ data: first.data });
    expect(await get("/closures")).toEqual({ closures: [closure] });
    expect(await get("/orders/far")).toMatchObject({ status: "queued", waitingFor });
    await call("DELETE", `/closures/${closure.id}`);
    await delivery("far");
  });
});

it("a plant without traffic control closes no lane and clears no robot", async () => {
  const { post, get } = await serve({ plant: { ...singleLane(), traffic: undefined } });
  expect((await get("/plant")).traffic).toBe(false);
  expect(await get("/closures")).toEqual({ closures: [] });
  expect((await post("/closures", { between: ["n3", "n4"] })).status).toBe(409);
  expect((await post("/robots/R1/clear")).status).toBe(409);
});

it("a robot that stops silently keeps what it holds until it is cleared, and enable puts it back", async () => {
  const { post, get, call, robot, progress, delivery } = await serve({ timeScale: STANDSTILL });
  expect((await post("/robots/R9/clear")).status).toBe(404);
  await post("/orders", { id: "own", from: "A", station: "B", onlyRobot: "R1" });
  const stop = await post("/faults", { kind: "stop", robot: "R1", reported: false });
  await post("/orders", { id: "other", from: "A", station: "B", onlyRobot: "R2" });
  await post("/simulation", { timeScale: 5000 });
  await eventually(async () => expect((await get("/status")).now).toBeGreaterThan(1000));
  expect((await robot("R1")).unavailable).toBe("is long overdue at p1");
  const { nodes, released } = await progress("R1");
  expect(nodes.slice(0, released + 1)).toEqual(["p1", "n2"]);
  expect((await get("/orders/other")).waitingFor).toContain("R1 is held up at p1");

  const cleared = await post("/robots/R1/clear");
  expect(cleared).toMatchObject({ status: 200, body: { id: "R1", unavailable: "cleared off the lanes" } });
  await delivery("other");
  expect((await get("/schedule")).cleared).toEqual(["R1"]);
  expect(await progress("R1")).toBeUndefined();
  expect((await get("/orders/own")).status).toBe("queued");

  await call("DELETE", `/faults/${stop.body.id}`);
  expect((await post("/robots/R1/enable")).status).toBe(200);
  await delivery("own");
  expect((await get("/schedule")).cleared).toEqual([]);
});

it("stores no more events for a trip over four times as many nodes", async () => {
  const eventsOfTrip = async (steps) => {
    const { post, data, robot, delivery } = await serve({ plant: singleLane({ steps }) });
    await post("/orders", { id: "one", from: "A", station: "B", onlyRobot: "R1" });
    await delivery("one");
    await eventually(async () => expect((await robot("R1")).waitingFor).toContain("for an order"));
    return eventsOnDisk(data).length;
  };
  const [few, many] = await Promise.all([8, 32].map(eventsOfTrip));
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});
