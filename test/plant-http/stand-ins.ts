import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished } from "vitest";
import { httpFleet } from "../../src/adapters/plant-http/fleet.ts";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { startLive } from "../helpers/live.ts";
import { eventually, scratchFolder } from "../helpers/processes.ts";

/** A server whose `handle` a test may swap, and which can leave its port and come back. */
export async function standIn(handle) {
  const server = createServer((request, response) => {
    stand.requests.push(`${request.method} ${request.url}`);
    stand.handle(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const stand = {
    handle,
    requests: [],
    address: `http://127.0.0.1:${port}`,
    commands: () => stand.requests.filter((request) => !request.includes("/status/")),
    leave() {
      server.close();
      server.closeAllConnections();
    },
    comeBack: () => once(server.listen(port, "127.0.0.1"), "listening"),
    /** Resolves once the dispatcher has acted on a poll that began after this call. */
    async polled() {
      const polls = () => stand.requests.length - stand.commands().length;
      const before = polls();
      await eventually(() => expect(polls()).toBeGreaterThan(before + 1));
    },
  };
  onTestFinished(stand.leave);
  return stand;
}

/** The live dispatcher with a real store, in this process so that it can be given less patience. */
export async function dispatcherFor(
  plant,
  address,
  { data = scratchFolder(), timeScale = 1, policy = "fifo", patience, deaf = false } = {},
) {
  const model = modelOf(parsePlant(plant));
  const open = httpFleet(new URL(address), model, { reply: 30_000, resend: 50, departure: 60_000, ...patience });
  const started = await startLive(data, {
    ...{ dispatcher: createDispatcher(model, { policy }, { kind: "whole-trips" }), timeScale, openLinks: [] },
    // A deaf fleet stands for a dispatcher that dies between recording a command and sending it.
    openFleet: (port) => Object.assign(open(port), deaf && { execute() {} }),
  });
  const { live, tables } = started;
  const order = (id) => tables.history.order(id);
  const robot = (id = "R1") => live.state.robots.find((status) => status.id === id);
  return {
    ...{ ...started, order, robot },
    place: (id, station = "S1") =>
      live.request({ type: "order-placed", order: { id, from: "L1", station, priority: 0 } }),
    cancel: (id) => live.request({ type: "cancel-requested", order: id }),
    trips: () => tables.history.trips({ limit: 100 }).entries,
    becomes: (id, status) => eventually(() => expect(order(id)).toMatchObject({ status })),
    isReady: () => eventually(() => expect(robot()).toMatchObject({ trip: undefined, hindrances: [] })),
  };
}
