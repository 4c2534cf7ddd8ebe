import { get as httpGet } from "node:http";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { eventually, scratchFile, startServer } from "../helpers/processes.ts";
import { simplePlant } from "../helpers/scenarios.ts";

/** So slow that nothing moves while a test runs. */
const STILL = { timeScale: 0.001 };

describe("orders", () => {
  it("are placed once: the same again is 200, other content 409", async () => {
    const { post, get } = await startServer(STILL);
    const placed = await post("/orders", { id: "A", station: "S2" });
    expect(placed).toMatchObject({ status: 201, body: { id: "A", station: "S2", status: "assigned", robot: "R1" } });
    expect(placed.body.eta - placed.body.at).toBeCloseTo(35);
    expect(Math.abs(Date.parse(placed.body.placedAt) - Date.now())).toBeLessThan(600_000);
    expect((await post("/orders", { id: "A", station: "S2", from: "L1", priority: 0 })).status).toBe(200);
    expect((await post("/orders", { id: "A", station: "S2", priority: 1 })).status).toBe(409);
    expect((await post("/orders", { id: "A", station: "S3" })).status).toBe(409);
    expect((await get("/orders")).orders).toHaveLength(1);
  });

  it("are still known for a repeat after their priority was changed", async () => {
    const { post } = await startServer(STILL);
    for (const id of "AB") await post("/orders", { id, station: "S1" });
    for (const priority of [1, 2]) await post("/orders/B/priority", { priority });
    expect(await post("/orders", { id: "B", station: "S1" })).toMatchObject({ status: 200, body: { priority: 2 } });
  });

  it("get an ID that nobody has used, and keep any ID that users give", async () => {
    const { post, get } = await startServer(STILL);
    const ids = ["O2", "a/b?c#d %", "__proto__", "'; DROP TABLE orders; --", "界".repeat(200)];
    await post("/orders", { id: ids[0], station: "S1" });
    expect((await post("/orders", { station: "S1" })).body.id).toBe("O3");
    for (const id of ids.slice(1)) await post("/orders", { id, station: "S1" });
    for (const id of ids) expect((await get(`/orders/${encodeURIComponent(id)}`)).id).toBe(id);
  });

  it("are listed in pages and by status, with what each waits for", async () => {
    const { post, get } = await startServer(STILL);
    for (const id of "ABCDE") await post("/orders", { id, station: "S1" });
    const first = await get("/orders?status=queued&limit=2&cursor=");
    const second = await get(`/orders?status=queued&limit=2&cursor=${first.next}`);
    expect([...first.orders, ...second.orders].map(({ id }) => id)).toEqual([..."BCDE"]);
    expect(second.next).toBeNull();
    expect(first.orders[0].waitingFor).toBe("loading station L1, where R1 is loading");
    expect((await get("/orders?sort=newest&limit=1")).orders[0].id).toBe("E");
  });

  it("can be cancelled, again too, and the caller is told when the load is taken back or it is too late", async () => {
    const plant = simplePlant({ speeds: [1, 1], distances: [1e9, 1] });
    const { post, get } = await startServer({ args: [scratchFile("plant.json", plant)] });
    await post("/orders", { id: "far", station: "S1" });
    await post("/orders", { id: "near", station: "S2" });
    await eventually(async () => expect((await get("/orders/near")).status).toBe("delivered"));
    expect(await post("/orders/near/cancel")).toMatchObject({
      status: 409,
      body: { detail: expect.stringMatching(/too late/) },
    });
    expect((await post("/orders/far/cancel")).body).toMatchObject({
      status: "carrying",
      cancelling: "R1 is taking the load back to L1",
    });
    await eventually(async () => expect((await get("/orders/far")).status).toBe("cancelled"));
    expect((await post("/orders/far/cancel")).status).toBe(200);
  });
});

it("bad requests get problem details that name the cause, and change nothing", async () => {
  const { call, get } = await startServer(STILL);
  const cases = [
    ["POST", "/orders", { station: "S9" }, 400, /^station: unknown station "S9"/],
    ["POST", "/orders", { station: "S1", from: "L9" }, 400, /^from: unknown loading station "L9"/],
    ["POST", "/orders", { staton: "S1" }, 400, /did you mean "station"/],
    ["POST", "/orders", { station: "S1", priority: "high" }, 400, /^priority: must be a number/],
    ["POST", "/orders", { station: "S1", id: ".." }, 400, /^id: /],
    ["POST", "/orders", "{", 400, /not JSON/],
    ["POST", "/orders", undefined, 400, /body is missing/],
    ["POST", "/orders", { station: "x".repeat(100_000) }, 413, /too large/],
    ["GET", "/orders?limit=1001", undefined, 400, /^limit: must be at most 1000/],
    ["GET", "/orders?cursor=x", undefined, 400, /^cursor: /],
    ["GET", "/orders/%", undefined, 400, /not a valid url/],
    ["GET", "/orders/none", undefined, 404, /no order "none"/],
    ["POST", "/robots/R9/disable", undefined, 404, /unknown robot "R9"/],
    ["POST", "/call-boxes/box9/press", { button: 1 }, 404, /unknown call box/],
    ["POST", "/call-boxes/box1/press", { button: 3 }, 400, /^button: must be one of 1, 2/],
    ["POST", "/faults", { kind: "slowdown", robot: "R9", factor: 0.5 }, 400, /^robot: unknown robot/],
    ["POST", "/faults", { kind: "slowdown", robot: "R1", factor: 0 }, 400, /^factor: must be above 0/],
    ["GET", "/nothing", undefined, 404, /no route/],
  ];
  for (const [method, path, body, status, detail] of cases) {
    const answer = await call(method, path, body);
    expect(answer.body, path).toMatchObject({ status, detail: expect.stringMatching(detail) });
    expect([answer.status, answer.headers.get("content-type").split(";")[0]]).toEqual([
      status,
      "application/problem+json",
    ]);
  }
  expect([(await get("/orders")).orders, (await get("/status")).faults]).toEqual([[], []]);
});

it("a disabled robot gets no order, and a stopped one shows its fault until that is cleared", async () => {
  const { post, get, call } = await startServer(STILL);
  expect((await post("/robots/R1/disable")).body.inService).toBe(false);
  const fault = await post("/faults", { kind: "stop", robot: "R2" });
  expect((await post("/orders", { station: "S1" })).body.robot).toBe("R3");
  expect((await get("/status")).robots.map(({ state }) => state)).toEqual(["docked", "fault", "loading"]);
  await call("DELETE", `/faults/${fault.body.id}`);
  await post("/robots/R1/enable");
  expect(await get("/status")).toMatchObject({ faults: [], robots: [{ inService: true }, { state: "docked" }, {}] });
});

it("trips are measured exactly at any time scale, and their CSV holds no formula", async () => {
  const { post, get, address } = await startServer({ timeScale: 100_000 });
  await post("/orders", { id: "=1+1", station: "S1" });
  await eventually(async () => expect((await get("/trips")).trips).toHaveLength(1));
  const [trip] = (await get("/trips")).trips;
  expect(trip.returned - trip.loadStart).toBeCloseTo(70, 6);
  const rows = parse(await (await fetch(`${address}/api/v1/trips.csv`)).text(), { columns: true });
  expect(rows).toMatchObject([{ order: "'=1+1", robot: "R1", delivered: String(trip.delivered) }]);
  expect(await (await fetch(`${address}/metrics`)).text()).toContain(
    'tropifleet_orders_closed_total{status="delivered"} 1',
  );
});

async function readEvents(address, headers, isLast, onceOpen) {
  const response = await fetch(`${address}/api/v1/events`, { headers });
  await onceOpen?.();
  let text = "";
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    const events = [...text.matchAll(/id: (\d+)\nevent: (\S+)\ndata: (.*)\n\n/g)].map(([, id, type, data]) => ({
      id: Number(id),
      type,
      data: JSON.parse(data),
    }));
    if (events.some(isLast)) return events.slice(0, events.findIndex(isLast) + 1);
  }
}

it("events stream live, resume after a restart, and say when they cannot", async () => {
  const first = await startServer();
  const isTrip = ({ type }) => type === "trip";
  const live = await readEvents(first.address, {}, isTrip, () => first.post("/orders", { station: "S1" }));
  expect(live.filter(({ type }) => type === "order").map(({ data }) => data.status)).toEqual([
    "queued",
    "assigned",
    "carrying",
    "delivered",
  ]);
  await first.stop();
  const { address } = await startServer({ data: first.data });
  expect(await readEvents(address, { "last-event-id": live[2].id }, isTrip)).toEqual(live.slice(3));
  expect(await readEvents(address, { "last-event-id": "999999" }, () => true)).toMatchObject([{ type: "reset" }]);
});

it("OpenAPI describes the routes", async () => {
  const { address } = await startServer(STILL);
  const { paths } = await (await fetch(`${address}/openapi.json`)).json();
  const routes = ["orders", "orders/{id}", "orders/{id}/cancel", "trips", "trips.csv", "status", "events", "faults"];
  routes.push("robots/{id}/disable", "robots/{id}/enable", "call-boxes/{id}/press");
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(routes.map((route) => `/api/v1/${route}`)));
  expect(paths["/api/v1/orders"].post.requestBody.content["application/json"].schema.required).toEqual(["station"]);
});

describe("access", () => {
  it("is refused to other sites' pages", async () => {
    const { call, address } = await startServer(STILL);
    expect((await call("POST", "/orders", { station: "S1" }, { origin: "http://other.example" })).status).toBe(403);
    expect((await call("POST", "/orders", { station: "S1" }, { origin: address })).status).toBe(201);
    const rebound = await new Promise((resolve) =>
      httpGet(`${address}/api/v1/status`, { headers: { host: "other.example" } }, resolve),
    );
    expect(rebound.resume().statusCode).toBe(403);
  });

  it("needs the token once one is set", async () => {
    const { call, address } = await startServer({ ...STILL, env: { TROPIFLEET_TOKEN: "secret" } });
    const statusWith = async (authorization) => (await call("GET", "/status", undefined, { authorization })).status;
    expect([await statusWith(""), await statusWith("Bearer wrong"), await statusWith("Bearer secret")]).toEqual([
      401, 401, 200,
    ]);
    expect((await fetch(`${address}/%61pi/v1/status`)).status).toBe(401);
    expect((await fetch(`${address}/healthz`)).status).toBe(200);
  });
});
