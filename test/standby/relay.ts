import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** A network between a client and a port on loopback, which a test can hold up or cut. */
export async function startRelay(port) {
  const pairs = new Set();
  const relay = {
    connections: 0,
    /** The port that new connections go to. */
    target: port,
    /** `held` keeps every byte until it is `open` again, and `cut` resets each connection. */
    state: "open",
    /** Sees what the client sends. It may return `lose` or `lose the answer`, and that connection is then reset. */
    intercept: undefined,
    set(state) {
      relay.state = state;
      for (const pair of pairs) {
        if (state === "cut") pair.reset();
        if (state === "open") for (const deliver of pair.held.splice(0)) deliver();
      }
    },
  };
  const server = createServer({ noDelay: true }, (client) => {
    relay.connections++;
    const upstream = connect({ port: relay.target, host: "127.0.0.1", noDelay: true });
    const pair = { held: [], losesAnswer: false, reset: () => [client, upstream].map((socket) => socket.destroy()) };
    const pass = (deliver) => (relay.state === "held" ? pair.held.push(deliver) : deliver());
    pairs.add(pair);
    client.on("data", (bytes) => {
      const fate = relay.intercept?.(bytes);
      pair.losesAnswer ||= fate === "lose the answer";
      if (fate === "lose") pair.reset();
      else pass(() => upstream.write(bytes));
    });
    upstream.on("data", (bytes) => (pair.losesAnswer ? pair.reset() : pass(() => client.write(bytes))));
    client.on("error", () => {}).on("close", () => pass(() => upstream.end()));
    upstream.on("error", () => {}).on("close", () => pass(() => client.end()));
    if (relay.state === "cut") pair.reset();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    relay.set("cut");
    server.close();
  });
  return Object.assign(relay, { port: server.address().port });
}

/** A server that counts its connections and bytes, and hangs up on the first that it is sent. */
export async function startMute() {
  const mute = { connections: 0, bytes: 0 };
  const server = createServer((socket) => {
    mute.connections++;
    socket
      .on("error", () => {})
      .on("data", (bytes) => {
        mute.bytes += bytes.length;
        socket.destroy();
      });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return Object.assign(mute, { port: server.address().port });
}
