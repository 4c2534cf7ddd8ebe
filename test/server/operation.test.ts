import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { tokensFor } from "../../src/server/access.ts";
import { eventually, scratchFile, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";
import { simplePlant } from "../helpers/scenarios.ts";

const STILL = { timeScale: 0.001 };
const idsOf = ({ orders }) => orders.map(({ id }) => id);

it("orders that arrive together are each placed once", async () => {
  const { post, get } = await startServer(STILL);
  const bodies = [{ id: "O2" }, {}, {}, { id: "A" }, { id: "A" }, { id: "A" }, { station: "S9" }];
  await Promise.all(bodies.map(() => get("/status")));
  const answers = await Promise.all(bodies.map((body) => post("/orders", { station: "S1", ...body })));
  const created = answers.filter(({ status }) => status === 201).map(({ body }) => body.id);
  expect(
    answers
      .slice(3)
      .map(({ status }) => status)
      .sort(),
  ).toEqual([200, 200, 201, 400]);
  expect(answers.slice(1, 3).map(({ status }) => status)).toEqual([201, 201]);
  expect(idsOf(await get("/orders")).sort()).toEqual(created.sort());
});

describe.skipIf(lacks(findProgram("prlimit"), "prlimit (apt install util-linux)"))("a full disk", () => {
  it("refuses new orders clearly and acknowledges nothing, until there is room again", async () => {
    const server = await startServer(STILL);
    const limitFileSize = (bytes) => execFileSync("prlimit", [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
    await server.post("/orders", { id: "before", station: "S1" });
    limitFileSize(1);
    const refused = await server.post("/orders", { id: "refused", station: "S1" });
    expect(refused).toMatchObject({
      status: 503,
      body: { detail: expect.stringMatching(/nothing was changed.*disk/) },
    });
    expect((await fetch(`${server.address}/healthz`)).status).toBe(503);
    expect(idsOf(await server.get("/orders"))).toEqual(["before"]);
    limitFileSize("unlimited");
    expect((await server.post("/orders", { id: "after", station: "S1" })).status).toBe(201);
    await server.stop("SIGKILL");
    expect(idsOf(await (await startServer({ data: server.data })).get("/orders"))).toEqual(["before", "after"]);
  });
});

it("an edited plant file keeps the history, and says what becomes of open orders", async () => {
  const whole = simplePlant({ speeds: [1, 0.5], distances: [1, 1e9, 1] });
  const first = await startServer({ args: [scratchFile("plant.json", whole), "--policy", "fifo"] });
  await first.post("/orders", { id: "past", station: "S3" });
  await eventually(async () => expect((await first.get("/trips")).trips).toHaveLength(1));
  await first.post("/robots/R1/disable");
  for (const [id, station] of [
    ["on board", "S2"],
    ["to nowhere", "S3"],
    ["fine", "S1"],
  ])
    await first.post("/orders", { id, station });
  await first.post("/faults", { kind: "obstacle", station: "S3", factor: 2 });
  await first.stop();

  const edited = simplePlant({ speeds: [1], distances: [1, 1e9] });
  const { get, post, output } = await startServer({ data: first.data, args: [scratchFile("plant.json", edited)] });
  await post("/robots/R1/enable");
  await eventually(async () => expect((await get("/orders/fine")).status).toBe("delivered"));
  expect((await get("/orders")).orders).toMatchObject([
    { id: "past", status: "delivered", station: "S3" },
    { id: "on board", status: "failed", reason: expect.stringMatching(/Robot R2 is no longer.*may hold the load/) },
    { id: "to nowhere", status: "failed", reason: "Station S3 is no longer in the plant file." },
    { id: "fine" },
  ]);
  expect((await get("/status")).robots).toHaveLength(1);
  expect(output.stderr).toMatch(/to nowhere.*has failed/);
});

it("a backup of a running server can be served, and is never written over", async () => {
  const { post, data } = await startServer(STILL);
  for (const id of "AB") await post("/orders", { id, station: "S1" });
  const copy = join(scratchFolder(), "copy");
  expect((await tropifleet("backup", copy, "--data", data)).status).toBe(0);
  await post("/orders", { id: "C", station: "S1" });
  expect(await tropifleet("backup", copy, "--data", data)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/holds data already/),
  });
  expect((await tropifleet("backup", join(copy, "other"), "--data", scratchFolder())).stderr).toMatch(
    /no Tropifleet data/,
  );
  const restored = await startServer({ data: copy });
  await eventually(async () => expect(idsOf(await restored.get("/orders?status=delivered"))).toEqual(["A", "B"]));
});

it("data of simulated robots is refused for real ones", async () => {
  const { post, data, stop, address } = await startServer(STILL);
  await post("/orders", { station: "S1" });
  await stop();
  const { status, stderr } = await tropifleet("serve", "--port", 0, "--data", data, "--fleet", address);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/belongs to simulated robots/)]);
});

describe("tokens", () => {
  it("are needed beyond loopback, and the read-only one needs the other", () => {
    expect(() => tokensFor("0.0.0.0", {})).toThrow(/set TROPIFLEET_TOKEN/);
    expect(() => tokensFor("localhost", { TROPIFLEET_READ_TOKEN: "look" })).toThrow(/restricts nothing/);
    expect(tokensFor("0.0.0.0", { TROPIFLEET_TOKEN: "act\n" })).toEqual({ token: "act" });
  });

  it("for reading can look but not act, and never reach the log", async () => {
    const env = { TROPIFLEET_TOKEN: "secret-act", TROPIFLEET_READ_TOKEN: "secret-look" };
    const { call, stop } = await startServer({ ...STILL, env });
    const as = (token, ...request) => call(request[0], request[1], request[2], { authorization: `Bearer ${token}` });
    expect((await as("secret-look", "GET", "/access")).body).toEqual({ canAct: false });
    expect((await as("secret-act", "GET", "/access")).body).toEqual({ canAct: true });
    expect((await as("secret-look", "POST", "/orders", { station: "S1" })).status).toBe(403);
    expect((await as("secret-act", "POST", "/orders", { station: "S1" })).status).toBe(201);
    expect(JSON.stringify(await stop())).not.toContain("secret-");
  });
});

describe("limits", () => {
  it("on the queue refuse new orders, from the API and from boxes, but answer a repeated one", async () => {
    const { post } = await startServer({ ...STILL, args: ["--max-queue", 1] });
    for (const id of "AB") await post("/orders", { id, station: "S1" });
    expect(await post("/orders", { station: "S1" })).toMatchObject({
      status: 429,
      body: { detail: expect.stringMatching(/queue is full/) },
    });
    expect((await post("/orders", { id: "B", station: "S1" })).status).toBe(200);
    await post("/call-boxes/box1/press", { button: 1 });
    expect((await post("/call-boxes/box1/press", { button: 2 })).body).toMatchObject({
      locked: false,
      ignored: expect.stringMatching(/full/),
    });
  });

  it("on the rate of requests say when to try again", async () => {
    const { call } = await startServer({ ...STILL, args: ["--rate-limit", 2] });
    const answers = await Promise.all(Array.from({ length: 40 }, () => call("GET", "/access")));
    const refused = answers.find(({ status }) => status === 429);
    expect([refused.body.detail, refused.headers.get("retry-after")]).toEqual([
      "One address may make 2 requests a second.",
      "1",
    ]);
  });

  it("on event streams refuse one too many, until another closes", async () => {
    const { address } = await startServer(STILL);
    const { host, port } = new URL(address);
    const open = async () => {
      const socket = connect(Number(port), "127.0.0.1");
      onTestFinished(() => socket.destroy());
      socket.write(`GET /api/v1/events HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
      return { socket, status: String(await once(socket, "data")).split(" ")[1] };
    };
    const streams = await Promise.all(Array.from({ length: 200 }, open));
    expect([...new Set(streams.map(({ status }) => status)), (await open()).status]).toEqual(["200", "429"]);
    streams[0].socket.destroy();
    await eventually(async () => expect((await open()).status).toBe("200"));
  });
});

it("a slow robot shows in the metrics, in the live diagnosis, and in that of the trip log", async () => {
  const { post, get, address } = await startServer({ ...STILL, args: ["--policy", "fifo"] });
  await post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
  for (let index = 0; index < 15; index++) await post("/orders", { station: `S${1 + (index % 5)}` });
  await post("/simulation", { timeScale: 5000 });
  await eventually(async () => expect((await get("/trips")).trips).toHaveLength(15));
  await eventually(async () => expect((await get("/status")).estimates.findings).toHaveLength(1));
  const { findings, robots } = (await get("/status")).estimates;
  expect(findings).toMatchObject([
    { kind: "robot", robot: "R1", text: expect.stringMatching(/^R1 runs at 50% of its speed since \d\d:\d\d$/) },
  ]);
  expect(robots.map(({ factor }) => factor)).toEqual([expect.closeTo(2, 1), 1, 1]);

  const metrics = await (await fetch(`${address}/metrics`)).text();
  for (const line of [
    /robot_time_factor\{robot="R2"\} 1\n/,
    /decision_seconds_count [1-9]/,
    /delivery_seconds_count 15/,
    /orders_queued 0/,
  ])
    expect(metrics).toMatch(line);

  const log = scratchFile("trips.csv", await (await fetch(`${address}/api/v1/trips.csv`)).text());
  const fromLog = JSON.parse((await tropifleet("diagnose", log, "--json")).stdout).findings;
  expect(fromLog).toEqual([
    {
      ...findings[0],
      factor: expect.closeTo(findings[0].factor),
      text: expect.stringMatching(/^R1 runs at 50% of its speed since [\d-]+ \d\d:\d\d UTC$/),
    },
  ]);
});
