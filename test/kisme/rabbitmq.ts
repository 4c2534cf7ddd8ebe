import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@stomp/stompjs";
import { onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { freePorts } from "../../bench/free-ports.ts";
import { scratchFolder } from "../helpers/processes.ts";

// Not the wrapper on the PATH, which changes to another user and to the system's folders.
const SERVER = "/usr/lib/rabbitmq/bin/rabbitmq-server";
export const hasRabbitMq = existsSync(SERVER);

/** A process group of its own, so that a signal reaches the Erlang machine behind the shell script. */
function startGroup(program, args, env) {
  const child = spawn(program, args, { env, cwd: env.HOME, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  const ended = once(child, "close");
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const signal = (name) => isRunning() && process.kill(-child.pid, name);
  const kill = () => {
    signal("SIGKILL");
    return ended;
  };
  onTestFinished(kill);
  return { signal, kill, output: () => output };
}

/** A RabbitMQ of the test's own, with web STOMP, all on loopback. */
export async function rabbitMq() {
  const folder = scratchFolder();
  const [stomp, epmd, distribution] = await freePorts(3);
  const settings = [
    "listeners.tcp = none",
    "stomp.listeners.tcp = none",
    "stomp.default_user = guest",
    "stomp.default_pass = guest",
  ];
  settings.push("web_stomp.tcp.ip = 127.0.0.1", `web_stomp.tcp.port = ${stomp}`);
  writeFileSync(join(folder, "rabbitmq.conf"), `${settings.join("\n")}\n`);
  writeFileSync(join(folder, "plugins"), "[rabbitmq_web_stomp].\n");
  const env = {
    PATH: process.env.PATH,
    LANG: "C.UTF-8",
    HOME: folder,
    ERL_EPMD_ADDRESS: "127.0.0.1",
    ERL_EPMD_PORT: String(epmd),
    RABBITMQ_NODENAME: "tropifleet@localhost",
    RABBITMQ_DIST_PORT: String(distribution),
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: "-kernel inet_dist_use_interface {127,0,0,1} +S 1 +sbwt none",
    RABBITMQ_CONFIG_FILE: join(folder, "rabbitmq.conf"),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, "plugins"),
    RABBITMQ_MNESIA_BASE: join(folder, "data"),
    RABBITMQ_LOG_BASE: join(folder, "log"),
  };
  // Started here, or RabbitMQ would start one that outlives the test.
  startGroup("epmd", [], env);
  const url = `ws://127.0.0.1:${stomp}/ws`;

  async function start() {
    const broker = startGroup(SERVER, [], env);
    const publisher = new Client({
      webSocketFactory: () => new WebSocket(url, ["v12.stomp"]),
      connectHeaders: { host: "/" },
      reconnectDelay: 200,
    });
    onTestFinished(() => publisher.deactivate({ force: true }));
    publisher.activate();
    const check = () => {
      if (!publisher.connected) throw new Error(`RabbitMQ has not started: ${broker.output()}`);
    };
    await vi.waitFor(check, { timeout: 180_000, interval: 100 });
    return {
      signal: broker.signal,
      publish: (destination, body) => publisher.connected && publisher.publish({ destination, body }),
      kill: () => Promise.all([publisher.deactivate({ force: true }), broker.kill()]),
    };
  }
  return { url, start };
}
