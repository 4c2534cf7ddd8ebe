import { spawn } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { readPlant } from "../../src/adapters/files/plant-file.ts";
import { EmulatedCloud } from "../../src/emulators/kisme/cloud.ts";
import { serveCloud } from "../../src/emulators/kisme/server.ts";
import { emulatePlant } from "../../src/emulators/plant/server.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { ROOT } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";
import { startInProcess } from "../helpers/server-in-process.ts";

const KISME_PLANT = join(ROOT, "examples/kisme-plant.yaml");
const PYTHON = findProgram("python3");

/** The status lines for a client that says nothing, one that never ends its headers, and one with a slow body. */
function answersToSlowClients(port, path) {
  const head = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n`;
  return Promise.all(
    ["", `${head}X-Slow: `, `${head}Content-Length: 60000\r\n\r\n`].map(async (start) => {
      const socket = connect(port, "127.0.0.1");
      socket.write(start);
      const drip = setInterval(() => start && socket.write("1"), 50);
      try {
        return String(await once(socket, "data")).split("\r\n")[0];
      } finally {
        clearInterval(drip);
        socket.destroy();
      }
    }),
  );
}

const TIMED_OUT = Array(3).fill("HTTP/1.1 408 Request Timeout");

async function httpServerAt(address) {
  const servers = [];
  const note = ({ server }) => servers.push(server);
  subscribe("http.server.request.start", note);
  await (await fetch(address)).text();
  unsubscribe("http.server.request.start", note);
  return servers[0];
}

it.each([
  ["serve", "/api/v1/orders", () => startInProcess()],
  ["emulate plant", "/faults", () => emulatePlant(modelOf(paperPlant), 0, 1)],
  [
    "emulate kisme",
    "/link/up",
    async () => serveCloud(new EmulatedCloud(await readPlant(KISME_PLANT), "kisapi", {}), 0),
  ],
])("%s gives a request 30 s, and then answers 408", async (_command, path, start) => {
  const { address, stop } = await start();
  onTestFinished(stop);
  const server = await httpServerAt(address);
  const { requestTimeout, headersTimeout, connectionsCheckingInterval } = server;
  expect([requestTimeout, headersTimeout, connectionsCheckingInterval]).toEqual([30_000, 30_000, 500]);

  Object.assign(server, { requestTimeout: requestTimeout / 100, headersTimeout: headersTimeout / 100 });
  expect(await answersToSlowClients(server.address().port, path)).toEqual(TIMED_OUT);
});

describe.skipIf(lacks(PYTHON, "Python (Debian: python3)"))("Blender's server", () => {
  const HURRIED = `
import serving
server = serving.Server(0, None, None)
print(f"[{server.server_address[1]}, {serving.SECONDS_TO_SEND_A_REQUEST}]", flush=True)
serving.SECONDS_TO_SEND_A_REQUEST /= 100
server.serve_forever()`;

  it("gives a request 30 s, and then answers 408", async () => {
    const python = spawn(PYTHON, ["-B", "-c", HURRIED], { cwd: join(ROOT, "blender"), stdio: ["ignore", "pipe", 2] });
    onTestFinished(() => void python.kill());
    const [port, seconds] = JSON.parse(String(await once(python.stdout, "data")));
    expect(seconds).toBe(30);
    expect(await answersToSlowClients(port, "/faults")).toEqual(TIMED_OUT);
  });
});
