import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { Aedes } from "aedes";
import { explainedListening } from "../../support/listening.ts";

/** It asks for no password, so it is for a trial on one machine. */
const HOST = "127.0.0.1";

export async function startSmallBroker(port: number) {
  const broker = await Aedes.createBroker();
  const closeBroker = () => new Promise<void>((resolve) => broker.close(resolve));
  const sockets = new Set<{ destroy(): void }>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    broker.handle(socket);
  });
  try {
    await once(server.listen({ host: HOST, port }), "listening");
  } catch (error) {
    await closeBroker();
    throw explainedListening(HOST, port, error);
  }
  return {
    url: new URL(`mqtt://${HOST}:${(server.address() as AddressInfo).port}`),
    async stop() {
      await closeBroker();
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };
}
