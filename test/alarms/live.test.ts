import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { webhookFrom } from "../../src/adapters/webhook/webhook.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { AlarmOutbox } from "../../src/server/alarm-outbox.ts";
import { ALARMS_KEPT } from "../../src/storage/alarms.ts";
import { eventually, launch, scratchFile, scratchFolder, startServer } from "../helpers/processes.ts";
import { startPlant } from "../plant-http/plants.ts";
import { twoWays } from "../traffic/plants.ts";
import { served, untilAlarms } from "./served.ts";

const SECRET = "s3cret-token";

/** A webhook's receiver on loopback. `answer` gives each request's status, or nothing to leave it hanging. */
async function receiver(answer = () => 204) {
  const hook = {
    requests: [],
    taken: () => hook.requests.filter(({ status }) => status === 204).map(({ body }) => body),
  };
  const server = createServer(async (request, response) => {
    const entry = { url: request.url, headers: request.headers, body: await json(request).catch(() => undefined) };
    hook.requests.push(Object.assign(entry, { status: answer(entry) }));
    if (entry.status) response.writeHead(entry.status, { location: "/elsewhere" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(hook, { url: `http://127.0.0.1:${server.address().port}/hook/${SECRET}` });
}

const webhookTo = (url, timeoutMs) => webhookFrom({ TROPIFLEET_ALARM_WEBHOOK: url }, timeoutMs);

it("an alarm reaches the API, the stream, the metrics and the webhook, and all of it outlasts a kill", async () => {
  // One for each server, since the last try of the first may be read only after its death.
  const [busy, hook] = [await receiver(() => 503), await receiver()];
  const options = { args: [scratchFile("plant.json", twoWays())], timeScale: 50 };
  const first = await startServer({ ...options, env: { TROPIFLEET_ALARM_WEBHOOK: busy.url } });
  await first.post("/faults", { kind: "stop", robot: "R1", reported: false });
  await first.post("/orders", { id: "<@all>", from: "A", station: "B", onlyRobot: "R1" });
  const [alarm] = await untilAlarms(first, "robot-stuck");
  expect(alarm).toMatchObject({ id: "A1", severity: "critical", acknowledged: false, orders: ["<@all>"] });
  expect(await first.get("/orders/<@all>")).toMatchObject({ alarm: "A1" });
  expect((await first.post("/alarms/A2/acknowledge")).status).toBe(404);
  for (const _ of ["once", "again"])
    expect(await first.post("/alarms/A1/acknowledge")).toMatchObject({ status: 200, body: { acknowledged: true } });
  const metrics = await (await fetch(`${first.address}/metrics`)).text();
  for (const line of [
    'alarms{severity="critical"} 1',
    'alarms_unacknowledged{severity="critical"} 0',
    'alarms_raised_total{kind="robot-stuck"} 1',
    "alarm_messages_owed 2",
  ])
    expect(metrics).toContain(`tropifleet_${line}\n`);
  await eventually(() => expect(first.output.stderr).toContain("will be tried again: it answered 503"));
  await first.stop("SIGKILL");

  const second = await startServer({ ...options, env: { TROPIFLEET_ALARM_WEBHOOK: hook.url }, data: first.data });
  expect((await second.get("/alarms")).alarms).toEqual([{ ...alarm, acknowledged: true }]);
  await second.call("DELETE", "/faults/1");
  await untilAlarms(second);
  await eventually(() => expect(hook.taken().map(({ change }) => change)).toEqual(["raised", "acknowledged", "ended"]));
  expect(hook.taken()[0]).toMatchObject({
    id: busy.requests[0].body.id,
    alarm,
    text: expect.stringContaining(alarm.advice),
  });
  expect(hook.taken()[0].text).toContain("‹＠all›");

  const reader = (
    await fetch(`${second.address}/api/v1/events`, { headers: { "last-event-id": "0" } })
  ).body.getReader();
  let stream = "";
  while (!stream.includes('"change":"ended"')) stream += Buffer.from((await reader.read()).value);
  await reader.cancel();
  const told = [...stream.matchAll(/event: alarm\ndata: (.*)/g)].map(([, data]) => JSON.parse(data));
  expect(told.map(({ id, change }) => `${id} ${change}`)).toEqual(["A1 raised", "A1 acknowledged", "A1 ended"]);
  expect(first.output.stderr + second.output.stderr).not.toContain(SECRET);
});

it("an order that an edited plant fails is an alarm until it is acknowledged, across restarts", async () => {
  const first = await served(paperPlant, { timeScale: 0.001 });
  await first.post("/orders", { id: "O1", station: "S3", notBefore: 1e6 });
  await first.stop();
  const [edited, options] = [{ ...paperPlant, stations: paperPlant.stations.slice(0, 2) }, { data: first.data }];
  await (await served(edited, options)).stop();
  const third = await served(edited, options);
  const [{ id, text }] = await untilAlarms(third, "order-failed");
  expect([id, text]).toEqual(["A1", "Order O1, from L1 to S3, has failed: Station S3 is no longer in the plant file."]);
  expect((await third.post("/alarms/A1/acknowledge")).body).toMatchObject({ endedAt: expect.any(Number) });
  await third.stop();
  const fourth = await served(edited, options);
  expect(await fourth.get("/alarms")).toEqual({ alarms: [] });
  expect(await fourth.live.store.history.alarmsDuring(0, 1e9)).toMatchObject([{ number: 1, kind: "order-failed" }]);
});

it("only the latest ended alarms are kept, and every one that holds", async () => {
  const { live } = await served(paperPlant, { timeScale: 0.001 });
  const alarms = [
    { number: 1, since: 0 },
    ...[2, 3, ALARMS_KEPT + 2].map((number) => ({ number, since: number, endedAt: number + 5 })),
  ];
  await live.store.commit({ alarms: { alarms } });
  const during = async (...span) => (await live.store.history.alarmsDuring(...span)).map(({ number }) => number);
  expect(await during(0, 1e9)).toEqual([1, 3, ALARMS_KEPT + 2]);
  expect(await during(9, 100)).toEqual([1]);
});

it("an expected time is a guess until a robot is on its way, and again once that has stopped", async () => {
  const { post, get } = await served(paperPlant, { timeScale: 0.001 });
  for (const id of ["O1", "O2"]) await post("/orders", { id, station: "S1", onlyRobot: "R1" });
  const guesses = async () => (await get("/orders")).orders.map(({ etaIsGuess }) => etaIsGuess);
  expect(await guesses()).toEqual([false, true]);
  await post("/faults", { kind: "stop", robot: "R1" });
  expect((await guesses())[0]).toBe(true);
});

it("a plant over HTTP raises none while it works, and one when it is gone", async () => {
  const plant = await startPlant(["emulate", "plant"], paperPlant, { timeScale: 200 });
  const server = await startServer({ args: ["--fleet", plant.address], timeScale: 200 });
  for (const station of ["S1", "S1", "S1", "S2", "S3"]) await server.post("/orders", { station });
  await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(5));
  await plant.stop("SIGKILL");
  expect(await untilAlarms(server, "link-down")).toMatchObject([{ id: "A1", robots: ["R1", "R2", "R3"] }]);
});

describe("the webhook", () => {
  /** Sends one message for each name, with three quick retries. */
  function outboxTo(url, names, timeoutMs) {
    const [stored, warnings] = [new Map(), []];
    const onChange = (number, notice) => (notice ? stored.set(number, notice) : stored.delete(number));
    const log = { warn: (warning) => warnings.push(warning) };
    const outbox = new AlarmOutbox({ webhook: webhookTo(url, timeoutMs), log, onChange, retrySeconds: [0, 0, 0] }, []);
    onTestFinished(() => outbox.stop());
    for (const name of names) outbox.add(outbox.noticeOf({ name }));
    outbox.send();
    return { outbox, stored, warnings, emptied: () => eventually(() => expect(outbox.size).toBe(0)) };
  }

  it("keeps the sequence, gives up after its retries or at a refusal, and follows no redirect", async () => {
    const hook = await receiver(({ body }) => ({ busy: 500, moved: 307, refused: 403, fine: 204 })[body?.name]);
    const { outbox, stored, emptied } = outboxTo(hook.url.replace("//", "//user:word@"), [
      "busy",
      "moved",
      "refused",
      "fine",
    ]);
    await emptied();
    expect(hook.requests.map(({ body }) => body.name).join(" ")).toBe("busy busy busy busy moved refused fine");
    expect(new Set(hook.requests.map(({ url }) => url))).toEqual(new Set([`/hook/${SECRET}`]));
    expect(hook.requests[0].headers.authorization).toBe(`Basic ${btoa("user:word")}`);
    expect([outbox.dropped, stored.size]).toEqual([3, 0]);
  });

  it("does not wait for ever for an answer, and owes a bounded number of messages", async () => {
    const hook = await receiver(() => undefined);
    const { warnings, emptied } = outboxTo(hook.url, ["one"], 20);
    await emptied();
    expect(warnings.at(-1)).toBe("A message for the alarm webhook is given up: no reply in time");
    const { outbox } = outboxTo(hook.url, Array(1200).fill("many"), 60_000);
    expect([outbox.size, outbox.dropped]).toEqual([1000, 200]);
  });

  it("holds up neither the plant nor its stop while the receiver hangs", async () => {
    const hook = await receiver(() => undefined);
    const server = await served(paperPlant, { timeScale: 500, webhook: webhookTo(hook.url, 3_600_000) });
    await server.post("/faults", { kind: "stop", robot: "R3" });
    await eventually(() => expect(hook.requests).toHaveLength(1));
    await server.post("/orders", { id: "O1", station: "S1" });
    await eventually(async () => expect((await server.get("/orders/O1")).status).toBe("delivered"));
    await server.stop();
    expect(
      (await served(paperPlant, { data: server.data, webhook: webhookTo(hook.url) })).live.alarms.outbox.size,
    ).toBe(1);
  });

  it("is refused at the start if it is no web address, without being repeated", async () => {
    const args = ["serve", "--port", 0, "--data", scratchFolder()];
    const { status, stderr } = await launch(args, { TROPIFLEET_ALARM_WEBHOOK: `hooks/${SECRET}` }).ended;
    expect([status, stderr]).toEqual([2, expect.stringContaining("TROPIFLEET_ALARM_WEBHOOK must be an address")]);
    expect(stderr).not.toContain(SECRET);
  });
});
