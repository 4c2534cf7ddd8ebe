import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { openDatabase } from "../../src/adapters/sqlite/database.ts";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { paperPlant } from "../../src/index.ts";
import { seededRandom } from "../../src/support/random.ts";
import { expectPhysicallyPossible } from "../helpers/physics.ts";
import { eventually, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";
import { untilDiagnosed } from "./diagnosed.ts";

/** Watches the file, since a request might itself set the server going. */
function tripsOnDisk(data) {
  const database = openSqlite(join(data, "tropifleet.db"), { readonly: true });
  try {
    return database.prepare("SELECT order_id FROM trips").pluck().all();
  } finally {
    database.close();
  }
}

describe("after kill -9", () => {
  it("at any moment, every acknowledged order is delivered exactly once, whatever policy takes over", async () => {
    const data = scratchFolder();
    const random = seededRandom(1);
    const [sent, acknowledged] = [[], []];
    for (const policy of [
      "fifo",
      "ft-tree",
      "hungarian",
      "earliest-finish",
      "mpc-tree",
      "nearest",
      "paper-fifo",
      "adaptive",
    ]) {
      // The last round is too slow to finish anything, so that the final start is sure to find work.
      const timeScale = policy === "adaptive" ? 0.001 : 2000;
      const server = await startServer({ data, args: ["--policy", policy], timeScale });
      const place = async () => {
        const id = `job ${sent.length}`;
        sent.push(id);
        const { status } = await server.post("/orders", { id, station: `S${1 + random.index(5)}` });
        if (status === 201) acknowledged.push(id);
      };
      const placeUntilKilled = async () => {
        for (let count = 0; count < 12; count++) await sleep(random.index(15)).then(place);
      };
      await place();
      const operators = Promise.allSettled([placeUntilKilled(), placeUntilKilled()]);
      await sleep(random.index(150));
      await server.stop("SIGKILL");
      await operators;
    }
    expect(tripsOnDisk(data)).not.toContain(acknowledged.at(-1));

    const { get } = await startServer({ data, timeScale: 20_000 });
    await eventually(() => expect(tripsOnDisk(data)).toEqual(expect.arrayContaining(acknowledged)));
    const { orders } = await get("/orders?limit=1000");
    await eventually(() => expect(tripsOnDisk(data).sort()).toEqual(orders.map(({ id }) => id).sort()));
    expect(sent).toEqual(expect.arrayContaining(orders.map(({ id }) => id)));
    expectPhysicallyPossible(paperPlant, (await get("/trips?limit=1000")).trips);
  });

  it("learned delays, faults, disabled robots, locked boxes and a cancellation are all still there", async () => {
    const first = await startServer();
    await first.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
    await first.post("/orders", { id: "A", station: "S1" });
    await eventually(async () => expect((await first.get("/trips")).trips).toHaveLength(1));
    for (const robot of ["R2", "R3"]) await first.post(`/robots/${robot}/disable`);
    const obstacle = await first.post("/faults", { kind: "obstacle", station: "S1", factor: 1e6 });
    await first.post("/orders", { id: "B", station: "S1" });
    await eventually(async () => expect((await first.get("/orders/B")).status).toBe("carrying"));
    const stop = await first.post("/faults", { kind: "stop", robot: "R1" });
    await first.post("/orders/B/cancel");
    for (const button of [1, 2]) await first.post("/call-boxes/box1/press", { button });
    await untilDiagnosed(first);
    const { now: _, ...before } = await first.get("/status");
    const delivered = await first.get("/orders/A");
    expect(before.estimates.delays).toEqual([{ robot: "R1", station: "S1", seconds: expect.closeTo(18) }]);
    // What is expected fades with the clock.
    for (const factor of [...before.estimates.robots, ...before.estimates.routes]) delete factor.expected;
    await first.stop("SIGKILL");

    const second = await startServer({ data: first.data });
    await untilDiagnosed(second);
    expect(await second.get("/status")).toMatchObject(before);
    expect(await second.get("/orders/A")).toEqual(delivered);
    for (const { body } of [obstacle, stop]) await second.call("DELETE", `/faults/${body.id}`);
    await eventually(async () => expect((await second.get("/status")).callBoxes[0].locked).toBe(false));
    expect((await second.get("/orders")).orders.map(({ status }) => status)).toEqual([
      "delivered",
      "cancelled",
      "delivered",
    ]);
  });
});

it("SIGTERM stops the server cleanly, though an event stream is open", async () => {
  const server = await startServer();
  await fetch(`${server.address}/api/v1/events`);
  await server.post("/orders", { station: "S1" });
  expect((await server.stop("SIGTERM")).status).toBe(0);
  expect(existsSync(join(server.data, "tropifleet.db-wal"))).toBe(false);
});

it("while the store cannot be written, nothing is acknowledged; afterwards the plant goes on by itself", async () => {
  const { data, post, get, address } = await startServer({ timeScale: 20 });
  await post("/orders", { id: "A", station: "S2" });
  const other = openSqlite(join(data, "tropifleet.db"));
  other.exec("BEGIN IMMEDIATE");
  expect((await post("/orders", { id: "B", station: "S1" })).status).toBe(503);
  expect((await fetch(`${address}/healthz`)).status).toBe(503);
  other.close();
  await eventually(() => expect(tripsOnDisk(data)).toEqual(["A"]));
  expect((await get("/orders")).orders.map(({ id }) => id)).toEqual(["A"]);
  expect((await fetch(`${address}/healthz`)).status).toBe(200);
});

function damageAPage(file) {
  openDatabase(dirname(file)).close();
  writeFileSync(file, readFileSync(file).fill(0xab, 4096 * 3, 4096 * 4));
}

describe("serve refuses, with one message and no change,", () => {
  const refusal = async (...args) => {
    const { status, stdout, stderr } = await tropifleet("serve", ...args);
    expect([status, stdout, stderr.trimEnd().split("\n").length]).toEqual([2, "", 1]);
    return stderr;
  };

  it("a port in use, and a second server on the same data", async () => {
    const { address, data, post } = await startServer();
    const [{ port }, unused] = [new URL(address), join(scratchFolder(), "data")];
    expect(await refusal("--port", port, "--data", unused)).toContain(`port ${port} on 127.0.0.1 is in use`);
    expect(existsSync(unused)).toBe(false);
    expect(await refusal("--port", 0, "--data", data)).toContain(
      `${data}: another Tropifleet server is using this data`,
    );
    expect((await post("/orders", { station: "S1" })).status).toBe(201);
  });

  it.each([
    ["damaged data", (file) => writeFileSync(file, "no database ".repeat(999)), /damaged/],
    [
      "data of a newer release",
      (file) => openSqlite(file).exec("PRAGMA user_version = 99").close(),
      /newer Tropifleet/,
    ],
    ["data that is damaged in its middle", damageAPage, /damaged/],
    ["another program's data", (file) => openSqlite(file).exec("CREATE TABLE t (a)").close(), /another program's/],
  ])("%s", async (_what, create, message) => {
    const data = scratchFolder();
    const file = join(data, "tropifleet.db");
    create(file);
    const before = readFileSync(file);
    expect(await refusal("--port", 0, "--data", data)).toMatch(message);
    expect(readFileSync(file).equals(before)).toBe(true);
  });
});
