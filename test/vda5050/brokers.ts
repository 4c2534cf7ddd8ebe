import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { userInfo } from "node:os";
import { Aedes } from "aedes";
import { connectAsync } from "mqtt";
import { onTestFinished } from "vitest";
import { freePort } from "../../bench/free-ports.ts";
import { eventually, scratchFile } from "../helpers/processes.ts";
import { findProgram } from "../helpers/requirements.ts";

const HOST = "127.0.0.1";
// Debian puts it where only root's PATH looks.
export const MOSQUITTO = findProgram("mosquitto") ?? ["/usr/sbin/mosquitto"].find((path) => existsSync(path));
export const BROKER = MOSQUITTO && process.env.TEST_BROKER !== "aedes" ? "Mosquitto" : "aedes";

async function runMosquitto(port, lines) {
  const basics = [`listener ${port} ${HOST}`, `user ${userInfo().username}`, "set_tcp_nodelay true"];
  const child = spawn(MOSQUITTO, ["-c", scratchFile("mosquitto.conf", [...basics, ...lines, ""].join("\n"))], {
    stdio: "ignore",
  });
  const ended = once(child, "close");
  const kill = async () => {
    child.kill("SIGKILL");
    await ended;
  };
  await eventually(async () => {
    const socket = connect(port, HOST);
    await once(socket, "connect");
    socket.destroy();
  }).catch(async (error) => {
    await kill();
    throw error;
  });
  return kill;
}

/** It speaks only MQTT 3.1.1, and hangs up on a client that publishes more than `mostBytes`. */
async function runAedes(port, mostBytes = Infinity) {
  const aedes = await Aedes.createBroker({
    authorizePublish: (_client, { payload }, done) => done(payload.length > mostBytes ? new Error("too large") : null),
  });
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    aedes.handle(socket);
  });
  await once(server.listen(port, HOST), "listening");
  const kill = async () => {
    if (!server.listening) return;
    for (const socket of sockets) socket.destroy();
    await Promise.all([once(server.close(), "close"), new Promise((resolve) => aedes.close(resolve))]);
  };
  return kill;
}

/** A broker on loopback that keeps nothing when it is killed. With lines of configuration, it is Mosquitto. */
export async function startBroker(configuration) {
  const port = await freePort();
  const run = () =>
    configuration || BROKER === "Mosquitto"
      ? runMosquitto(port, configuration ?? ["allow_anonymous true"])
      : runAedes(port);
  let kill = await run();
  // Registered once, so that a restarted broker too outlives the clients that say goodbye to it.
  onTestFinished(() => kill());
  return {
    port,
    url: `mqtt://${HOST}:${port}`,
    kill: () => kill(),
    async start() {
      kill = await run();
    },
  };
}

export async function startOldBroker(mostBytes) {
  const port = await freePort();
  onTestFinished(await runAedes(port, mostBytes));
  return { url: `mqtt://${HOST}:${port}` };
}

/** Records what passes on these topics. */
export async function overhear(url, ...topics) {
  const client = await connectAsync(url, { reconnectPeriod: 50 });
  const heard = [];
  client.on("error", () => {});
  client.on("message", (topic, payload) => heard.push({ topic, message: JSON.parse(String(payload)) }));
  await client.subscribeAsync(topics.map((topic) => `+/+/+/+/${topic}`));
  onTestFinished(() => client.endAsync(true));
  return heard;
}
