import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { item } from "../src/support/item.ts";

/** Different ports of loopback, for programs that cannot be told to listen on port 0. */
export async function freePorts(count: number): Promise<number[]> {
  const probes = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(probes.map((probe) => once(probe, "listening")));
  const ports = probes.map((probe) => (probe.address() as AddressInfo).port);
  await Promise.all(probes.map((probe) => once(probe.close(), "close")));
  return ports;
}

export async function freePort(): Promise<number> {
  return item(await freePorts(1), 0);
}
