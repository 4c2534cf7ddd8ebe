import { expect, it, onTestFinished } from "vitest";
import { Rest } from "../../src/adapters/kisme/rest.ts";
import { TIMING } from "../../src/adapters/kisme/timing.ts";
import { PlantClient } from "../../src/adapters/plant-http/client.ts";
import { brokerAccess } from "../../src/adapters/vda5050/broker-access.ts";
import { BrokerLink } from "../../src/adapters/vda5050/broker-link.ts";
import { eventually } from "../helpers/processes.ts";
import { overhear, startBroker } from "../vda5050/brokers.ts";
import { startMute, startRelay } from "./relay.ts";

function heldLease() {
  const lease = { sharedId: "hall", holds: true, asked: 0, maySend: () => ++lease.asked > 0 && lease.holds };
  return lease;
}

it("a command to a plant over HTTP stays unsent if the lease lapses while it connects", async () => {
  const [plant, lease] = [await startMute(), heldLease()];
  const client = new PlantClient(new URL(`http://127.0.0.1:${plant.port}`), 60_000, lease);
  const command = () => client.command({ method: "GET", path: ["R1", "S1"] });
  const outcome = command();
  lease.holds = false;
  expect([await outcome, plant.bytes]).toEqual([{ kind: "unsent", why: "this server may no longer lead" }, 0]);
  lease.holds = true;
  expect([(await command()).kind, plant.bytes > 0]).toEqual(["unknown", true]);
});

it("no request goes to the call boxes' cloud without the lease", async () => {
  const [cloud, lease] = [await startMute(), heldLease()];
  const rest = new Rest(`http://127.0.0.1:${cloud.port}`, { headers: {} }, TIMING, lease);
  const setLed = () => rest.call("setting an LED", "/led", new AbortController().signal, {}).catch(String);
  lease.holds = false;
  expect([await setLed(), cloud.bytes]).toEqual([expect.stringMatching(/may no longer lead/), 0]);
  lease.holds = true;
  await setLed();
  expect(cloud.bytes).toBeGreaterThan(0);
});

it("without the lease nothing is published, and a lost connection to the broker is not made again", async () => {
  const [broker, lease] = [await startBroker(), heldLease()];
  const [relay, heard] = [await startRelay(broker.port), await overhear(broker.url, "order")];
  const { options } = brokerAccess("--fleet", new URL(`mqtt://127.0.0.1:${relay.port}`), {});
  const link = new BrokerLink({
    options: { ...options, reconnectPeriod: 10 },
    topics: [],
    lease,
    onUp() {},
    onDown() {},
  });
  onTestFinished(() => link.close());
  await eventually(() => expect(link.downBecause).toBeUndefined());
  for (const holds of [false, true]) {
    lease.holds = holds;
    link.publish("a/b/c/d/order", { holds });
  }
  await eventually(() => expect(heard.map(({ message }) => message)).toEqual([{ holds: true }]));

  Object.assign(lease, { holds: false, asked: 0 });
  relay.set("cut");
  relay.set("open");
  await eventually(() => expect(lease.asked).toBeGreaterThan(3));
  expect(relay.connections).toBe(1);
  lease.holds = true;
  await eventually(() => expect(link.downBecause).toBeUndefined());
});
