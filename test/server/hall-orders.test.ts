import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { eventually, scratchFile, startServer, tropifleet } from "../helpers/processes.ts";
import { aisle } from "../helpers/scenarios.ts";

const AB = { from: "A", station: "B" };
const fileOf = (plant = aisle([0, 10, 20])) => scratchFile("plant.json", plant);
const serve = (more = {}) => startServer({ args: [fileOf()], ...more });
const becomes = (server, id, expected) =>
  eventually(async () => expect(await server.get(`/orders/${id}`)).toMatchObject(expected));

describe("Over HTTP", () => {
  it("an order keeps all of its keys across a kill, and may be placed again", async () => {
    const first = await serve();
    const orders = [
      { id: "1", ...AB, notBefore: 1e7 },
      {
        id: "2",
        ...AB,
        load: "box",
        onlyRobot: "R1",
        notBefore: "2999-01-01T00:00:00Z",
        due: "2999-01-01T02:00:00+01:00",
        after: "1",
      },
    ];
    for (const order of orders) expect((await first.post("/orders", order)).status).toBe(201);
    await first.stop("SIGKILL");
    const { post, get } = await serve({ data: first.data });
    const { notBefore, due, ...order } = await get("/orders/2");
    expect(order).toMatchObject({
      load: "box",
      onlyRobot: "R1",
      after: "1",
      late: false,
      waitingFor: "order 1 to be delivered",
    });
    expect(due - notBefore).toBeCloseTo(3600 * (await get("/status")).timeScale, 0);
    expect((await get("/status")).queued).toBe(2);
    expect((await post("/orders", orders[1])).status).toBe(200);
    expect(await post("/orders", { ...orders[1], due: undefined })).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining("differs in due") },
    });
  });

  it("a booking for a date holds, though the plant's clock stands still while the server is down", async () => {
    const first = await serve({ timeScale: 10 });
    const date = Date.now() + 20_000;
    await first.post("/orders", { id: "1", from: "C", station: "B", notBefore: new Date(date).toISOString() });
    await first.stop("SIGKILL");
    await setTimeout(2000);
    const server = await serve({ data: first.data, timeScale: 10 });
    await setTimeout(date - Date.now());
    await becomes(server, "1", { status: "delivered" });
    const [header, row] = (await (await fetch(`${server.address}/api/v1/trips.csv`)).text())
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    expect(Math.abs(Date.parse(row[header.indexOf("loadingDate")]) - date)).toBeLessThan(5);
  });

  it("a follower of an order that has ended goes at once, or ends the same way", async () => {
    const server = await serve();
    await server.post("/orders", { id: "done", ...AB });
    await server.post("/orders", { id: "off", ...AB, notBefore: 1e7 });
    await server.post("/orders/off/cancel");
    await becomes(server, "done", { status: "delivered" });
    for (const after of ["done", "off"]) await server.post("/orders", { id: `after-${after}`, ...AB, after });
    await becomes(server, "after-done", { status: "delivered" });
    await becomes(server, "after-off", { status: "cancelled", reason: expect.stringContaining('"off"') });
  });

  it("late orders are counted", async () => {
    const server = await serve();
    for (const [id, due] of [
      ["late", 0],
      ["early", 1e7],
    ])
      await server.post("/orders", { id, ...AB, due });
    await becomes(server, "late", { status: "delivered", late: true });
    await becomes(server, "early", { status: "delivered", late: false });
    expect(await (await fetch(`${server.address}/metrics`)).text()).toMatch(/^tropifleet_orders_late_total 1$/m);
  });

  it("bad keys get 400 and their name, and spoil no order that came with them", async () => {
    const { post } = await serve();
    const bad = [{ after: "nothing" }, { due: "noon" }, { onlyRobot: "R9" }, { notBefore: -1 }];
    const answers = await Promise.all([...bad, {}].map((more) => post("/orders", { ...AB, ...more })));
    expect(answers.map(({ status }) => status)).toEqual([400, 400, 400, 400, 201]);
    for (const [index, more] of bad.entries()) expect(answers[index].body.detail).toContain(Object.keys(more)[0]);
  });
});

it("A policy of the paper refuses a booking, and data that holds one", async () => {
  const first = await startServer({ args: ["--policy", "ft-tree"] });
  const booking = { id: "1", station: "S1", notBefore: 1e7 };
  expect((await first.post("/orders", booking)).status).toBe(400);
  await first.stop();
  const second = await startServer({ data: first.data });
  await second.post("/orders", booking);
  await second.stop();
  const { status, stderr } = await tropifleet("serve", "--port", 0, "--data", first.data, "--policy", "ft-tree");
  expect([status, stderr]).toEqual([2, expect.stringContaining('order "1", which has `notBefore`')]);
});

it("A simulated robot that was on its way to park goes on from there after a restart", async () => {
  const args = [fileOf(aisle([0, 10, 1e6]))];
  const first = await startServer({ args, timeScale: 1e6 });
  await first.post("/orders", { id: "1", from: "A", station: "C" });
  await becomes(first, "1", { status: "delivered" });
  await first.stop();
  const second = await startServer({ args, data: first.data, timeScale: 1e6 });
  await eventually(async () => expect((await second.get("/status")).robots[0].state).toBe("docked"));
  await second.post("/orders", { id: "2", ...AB });
  await becomes(second, "2", { status: "delivered" });
  const [, { sent, loadStart }] = (await second.get("/trips")).trips;
  expect(loadStart).toBe(sent);
});
