import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readScenario } from "../../src/adapters/files/scenario-file.ts";
import { prepareDemoData, startDemo } from "../../src/server/demo.ts";
import { FACTORY_TIME_SCALE, REPAIRED_AFTER } from "../../src/server/demo-factory.ts";
import { FACTORY_SCENARIO } from "../../src/server/installation.ts";
import { launchListening, ROOT, scratchFolder } from "../helpers/processes.ts";
import { pass, startVirtualServer, stopTheClock } from "../helpers/virtual-server.ts";

const { plant, orders } = await readScenario(FACTORY_SCENARIO);

async function startFactory(data = scratchFolder()) {
  const server = await startVirtualServer(plant, data, { timeScale: FACTORY_TIME_SCALE, prepare: prepareDemoData });
  await startDemo(server.live, orders.flows);
  return server;
}

/** The stream of orders takes its seed from the date. */
const stopAtSeed = (seed) => stopTheClock(1_800_000_000_000 + seed);

/** Checks a minute by what the API says of the plant, and the story's own account against that. */
async function expectTheStory({ get, live, logged }) {
  const { now: start } = await get("/status");
  const passed = [];
  live.on("recorded", ({ events, state }) => {
    for (const { type, robot, reached } of events) {
      const { drive, mission } = state.robots.find(({ id }) => id === robot) ?? {};
      if (type === "drive-reported") passed.push({ at: state.now, robot, node: drive?.route.nodes[reached], mission });
    }
  });
  await pass(60);
  const { robots, faults, simulation } = await get("/status");
  const { tookTurns, charged, breakdown } = simulation.story;
  const { orders: placed } = await get("/orders?limit=1000");
  const delivered = placed.filter(({ status, closedAt }) => status === "delivered" && closedAt > start);
  expect(delivered.length).toBeGreaterThan(4);
  expect(simulation.story.delivered).toBe(delivered.length);
  for (const { from, station } of delivered)
    expect(orders.flows).toContainEqual(expect.objectContaining({ from, station }));

  const inSingleLane = passed.filter(({ node }) => node === "g2").map(({ robot }) => robot);
  expect(inSingleLane).toContain(tookTurns.behind);
  expect(new Set(inSingleLane).size).toBeGreaterThan(1);
  const { robots: times } = await get(`/shift?from=${start}`);
  expect(times.find(({ id }) => id === tookTurns.robot).time.waiting).toBeGreaterThan(0);
  expect(times.find(({ id }) => id === charged.robot).time.charging).toBeGreaterThan(0);

  const broken = robots.find(({ fault }) => fault !== undefined);
  expect(broken.id).toBe(breakdown.robot);
  expect((await get(`/orders/${broken.order}`)).status).toBe("carrying");
  expect(["a1", "a2"]).toContain(passed.findLast(({ robot }) => robot === broken.id).node);
  const since = passed.filter(({ at }) => at > faults[0].from);
  expect(since.filter(({ node }) => node === "a1" || node === "a2")).toEqual([]);
  const wayRound = since.filter(({ robot }) => robot === breakdown.wentRound).map(({ node }) => node);
  expect(wayRound.includes("n5") || wayRound.includes("s3")).toBe(true);
  const { alarms } = await get("/alarms");
  expect(alarms[0]).toMatchObject({
    kind: "robot-fault",
    robot: broken.id,
    severity: "critical",
    orders: [broken.order],
  });
  expect(logged.filter((line) => !/alarm/i.test(line))).toEqual([]);
  return broken;
}

describe("the demo of the factory", () => {
  it.each([1, 2, 3])("tells its story within a minute, and again on a second start, with seed %i", async (seed) => {
    stopAtSeed(seed);
    const data = scratchFolder();
    const first = await startFactory(data);
    const broken = await expectTheStory(first);
    // What a visitor may leave behind.
    if (seed === 2) await first.post(`/robots/${broken.id}/clear`);
    if (seed === 3) await first.post("/closures", { between: ["a1", "a2"] });
    if (seed === 3) await first.post("/robots/R1/pause");
    await first.stop();
    await pass(5);
    await expectTheStory(await startFactory(data));
  });

  it("gives the robot back to the plant once an operator has done what the alarm says", async () => {
    stopAtSeed(5);
    const { get, post, live } = await startFactory();
    await pass(45);
    const { id, order } = (await get("/status")).robots.find(({ fault }) => fault !== undefined);
    const done = [];
    for (let steps = 0; steps < 5; steps++) {
      const [alarm] = (await get("/alarms")).alarms;
      if (!alarm) break;
      const { action } = alarm.remedies[0];
      const path = { "clear-robot": `/robots/${id}/clear`, "enable-robot": `/robots/${id}/enable` }[action];
      await post(path ?? `/alarms/${alarm.id}/acknowledge`);
      done.push(path ? action : alarm.kind);
      await pass(2);
    }
    expect(done).toEqual(["clear-robot", "enable-robot", "order-failed"]);
    const { now } = await get("/status");
    await pass(40);
    expect(await get("/alarms")).toEqual({ alarms: [] });
    expect((await get(`/orders/${order}`)).status).toBe("failed");
    expect(live.fleet.story.breakdown.isOver).toBe(true);
    expect((await get(`/shift?from=${now}`)).robots.find((robot) => robot.id === id).delivered).toBeGreaterThan(0);
  });

  it("keeps up with its orders if nobody does anything, and repairs the robot in the end", async () => {
    stopAtSeed(6);
    const { get } = await startFactory();
    await pass(45);
    const { order } = (await get("/status")).robots.find(({ fault }) => fault !== undefined);
    await pass(REPAIRED_AFTER / FACTORY_TIME_SCALE + 30);
    expect((await get(`/orders/${order}`)).status).toBe("delivered");
    expect((await get("/status")).simulation.story.breakdown.isOver).toBe(true);
    expect(await get("/alarms")).toEqual({ alarms: [] });
    const { orders: figures, alarms } = await get("/shift");
    expect(alarms).toMatchObject([{ kind: "robot-fault", ended: expect.any(String) }]);
    expect(figures).toMatchObject({ failed: 0, late: expect.toBeOneOf([0, 1]) });
    expect(figures.open).toBeLessThan(10);
  });

  it.each([
    [[], "Store"],
    [["examples/single-lane-plant.yaml"], "Saw"],
    [["--policy", "ft-tree"], "S1"],
  ])(
    "is what npm start shows, unless it is given another plant or a policy of the paper: %j",
    async (args, station) => {
      const [, , command, ...flags] = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).scripts.start.split(
        " ",
      );
      const { address } = await launchListening([command, ...flags, ...args, "--port", 0, "--data", scratchFolder()]);
      const get = async (path) => (await fetch(`${address}/api/v1/${path}`)).json();
      expect((await get("plant")).stations[0].id).toBe(station);
      expect((await get("status")).faults.map(({ kind }) => kind)).toEqual(station === "Store" ? [] : ["slowdown"]);
    },
  );
});
