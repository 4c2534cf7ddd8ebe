import { request } from "node:http";
import { launchListening, scratchFile } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";

export const lacksBlender = lacks(findProgram("blender"), "Blender (apt install blender)");

/** The two plants that keep the contract of docs/plant-http.md. */
export const PLANTS = [
  { name: "emulate plant", command: ["emulate", "plant"], skip: false },
  { name: "headless Blender", command: ["blender", "--headless"], skip: lacksBlender },
];

/** On node:http, since `fetch` sets the headers of a browser by itself. */
export function clientOf(address) {
  const call = async (method, path, body, headers = {}) => {
    const response = await new Promise((resolve, reject) => {
      const sent = request(address + path, { method, headers, agent: false }, resolve);
      sent.on("error", reject).end(typeof body === "string" ? body : JSON.stringify(body));
    });
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, body: text && JSON.parse(text) };
  };
  const status = async () => (await call("GET", "/status/")).body;
  return {
    call,
    status,
    get: (path) => call("GET", path),
    post: (path, body) => call("POST", path, body),
    robot: async (id) => (await status()).robots.find((robot) => robot.id === id),
  };
}

export async function startPlant(command, plant, { timeScale = 100, port = 0 } = {}) {
  const file = scratchFile("plant.json", plant);
  const started = await launchListening([...command, file, "--port", port, "--time-scale", timeScale]);
  return { ...started, ...clientOf(started.address), file, port: new URL(started.address).port };
}
