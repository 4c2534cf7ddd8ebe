import { expect, it, onTestFinished, vi } from "vitest";
import { enableRobot, repeatOrder } from "../../web/data/actions.ts";
import { served, untilAlarms } from "../alarms/served.ts";
import { eventually } from "../helpers/processes.ts";
import { twoWays } from "../traffic/plants.ts";

const questions = vi.hoisted(() => []);
vi.mock("../../web/ui/dialogs.tsx", () => ({ confirmed: async ({ text }) => questions.push(text) > 0 }));
vi.mock("../../web/ui/notices.tsx", () => ({ notify() {} }));
vi.mock("../../web/data/refresh.ts", () => ({ announce() {} }));

/** O1 has failed on R1, and with it O2 and O3, which were to follow it. The page's requests go to that server. */
async function afterAFailure() {
  const server = await served(twoWays(), { timeScale: 0.001 });
  await server.post("/faults", { kind: "stop", robot: "R1", from: 17 });
  await server.post("/orders", { id: "O1", from: "A", station: "B", onlyRobot: "R1" });
  for (const id of ["O2", "O3"]) await server.post("/orders", { id, from: "B", station: "A", after: "O1" });
  await server.live.setTimeScale(200);
  await untilAlarms(server, "robot-fault");
  await server.post("/robots/R1/clear");
  const { fetch } = globalThis;
  vi.stubGlobal("fetch", (path, init) => fetch(new URL(path, server.address), init));
  for (const storage of ["sessionStorage", "localStorage"]) vi.stubGlobal(storage, { getItem: () => null });
  onTestFinished(() => void vi.unstubAllGlobals());
  questions.length = 0;
  return server;
}

it("a repeated order waits for the repeat of the one that it was to follow, or says that it will not", async () => {
  const { get } = await afterAFailure();
  for (const id of ["O3", "O1", "O2"]) await repeatOrder(id);
  expect(questions[0]).toContain("It will not wait for order O1.");
  expect(await get("/orders/O2-again")).toMatchObject({ after: "O1-again", status: "queued" });
});

it("an order that has been repeated is offered no more, and needs no alarm once its robot is back", async () => {
  const server = await afterAFailure();
  const offered = ([{ remedies }]) =>
    remedies.filter(({ action }) => action === "repeat-order").map(({ target }) => target);
  await server.live.setTimeScale(0.001);
  await repeatOrder("O1");
  await eventually(async () => expect(offered(await untilAlarms(server, "robot-may-hold-load"))).toEqual(["O2", "O3"]));
  const { failedOrders } = (await server.live.store.load()).alarms;
  expect(failedOrders.filter(({ isRepeated }) => isRepeated)).toMatchObject([{ id: "O1" }]);
  const { orders } = await server.get("/orders?status=failed");
  expect(orders.flatMap(({ repeatedAs }) => repeatedAs ?? [])).toEqual(["O1-again"]);

  await server.call("DELETE", "/faults/1");
  await server.post("/robots/R1/enable");
  expect(await untilAlarms(server, "order-failed")).toMatchObject([{ orders: ["O2", "O3"] }]);
  for (const id of ["O2", "O3"]) await repeatOrder(id);
  await untilAlarms(server);
});

it("the shift summary lists the breakdown, though its alarm now asks only about the load", async () => {
  const server = await afterAFailure();
  await untilAlarms(server, "robot-may-hold-load");
  expect((await server.get("/shift")).alarms).toMatchObject([
    { kind: "robot-fault", text: "R1 reports a fault near b (4 m from A), with the load of order O1: stopped." },
  ]);
});

it("putting a robot back asks about its load, even if its alarm is for something graver", async () => {
  const [alarm] = await untilAlarms(await afterAFailure(), "robot-may-hold-load");
  await enableRobot({ id: "R1", alarm: { ...alarm, kind: "robot-fault" } });
  expect(questions).toEqual([expect.stringContaining("It may still hold a load")]);
});
