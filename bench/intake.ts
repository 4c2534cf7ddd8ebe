import { once } from "node:events";
import { Agent, request } from "node:http";

/** To a server of the paper's plant. Gives the orders acknowledged in a second. */
export async function placeOrders(address: string, count: number, clients: number): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  let placed = 0;
  const client = async () => {
    while (placed++ < count) {
      const outgoing = request(`${address}/api/v1/orders`, {
        method: "POST",
        agent,
        headers: { "content-type": "application/json" },
      });
      const [response] = await once(outgoing.end(JSON.stringify({ station: `S${1 + (placed % 5)}` })), "response");
      if (response.statusCode !== 201) throw new Error(`An order was answered with ${response.statusCode}`);
      await once(response.resume(), "end");
    }
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: clients }, client));
  agent.destroy();
  return count / ((performance.now() - start) / 1000);
}
