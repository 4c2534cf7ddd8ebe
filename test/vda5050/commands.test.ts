import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { vda5050Fleet } from "../../src/adapters/vda5050/fleet.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { eventually, launch, scratchFile, scratchFolder, startServer, tropifleet } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";
import { MOSQUITTO, startBroker } from "./brokers.ts";
import { hall } from "./hall.ts";

const SECRET = "open-sesame-4711";

async function emulate(args, env) {
  const emulator = launch(["emulate", "vehicles", ...args, "--time-scale", 50], env);
  await eventually(() => expect(emulator.output.stdout).toMatch(/mqtts?:\S+\n/));
  return { ...emulator, url: /mqtts?:\S+/.exec(emulator.output.stdout)[0] };
}

async function deliver(server, station) {
  const { body } = await server.post("/orders", { station });
  await eventually(async () => expect(await server.get(`/orders/${body.id}`)).toMatchObject({ status: "delivered" }));
}

describe("The example in the manual", () => {
  it("runs with no hardware and no broker, and both commands stop cleanly", async () => {
    const { stdout } = await tropifleet("import", "examples/hall.lif.json", "--all-stations");
    const plant = scratchFile("hall.yaml", stdout);
    const emulator = await emulate([plant, "--port", 0, "--slow", "R2=0.5"]);
    const server = await startServer({ args: [plant, "--fleet", emulator.url], timeScale: 50 });
    await Promise.all(["Press", "Paint", "Press"].map((station) => deliver(server, station)));
    expect((await server.get("/status")).warnings.join()).not.toContain("kept apart");
    expect((await emulator.stop()).status).toBe(0);
    await eventually(async () =>
      expect((await server.get("/status")).robots[0].unavailable).toContain("no connection"),
    );
    expect((await server.stop()).status).toBe(0);
  });
});

it("without `traffic`, the server warns that vehicles are not kept apart", async () => {
  const broker = await startBroker();
  const server = await startServer({ args: [scratchFile("plant.json", hall()), "--fleet", broker.url] });
  expect((await server.get("/status")).warnings.join()).toContain("not kept apart");
  expect((await server.stop()).stderr).toContain("not kept apart");
});

describe("Bad input is refused before any data is touched", () => {
  const twins = hall();
  twins.robots[1].vda5050 = { serialNumber: "R1" };
  const slashed = hall();
  slashed.robots[0].id = "line/1";

  it.each([
    ["vehicles need a plant with a `layout`", { plant: paperPlant }],
    ['robots[1].vda5050.serialNumber: robot "R1" has it too', { plant: twins }],
    ['robots[0].vda5050.serialNumber: is missing, and the robot\'s ID "line/1"', { plant: slashed }],
    ["manufacturer: must not hold /, +, # or $", { plant: hall({ vda5050: { manufacturer: "A#" } }) }],
    ["put the login in MQTT_USERNAME and MQTT_PASSWORD", { login: `me:${SECRET}@` }],
    ["must name a broker and no more", { path: `/?password=${SECRET}` }],
    ["MQTT_PASSWORD needs MQTT_USERNAME", { env: { MQTT_PASSWORD: SECRET } }],
    ["MQTT_CA_FILE is set, but mqtt:// is not encrypted", { env: { MQTT_CA_FILE: "LICENSE" } }],
    ["MQTT_CA_FILE: holds no certificate", { scheme: "mqtts", env: { MQTT_CA_FILE: "LICENSE" } }],
    ["MQTT_KEY_FILE: cannot read this file (ENOENT)", { scheme: "mqtts", env: { MQTT_KEY_FILE: SECRET } }],
  ])("%s", (message, { plant = hall(), scheme = "mqtt", login = "", path = "", env = {} }) => {
    const check = () => vda5050Fleet(new URL(`${scheme}://${login}127.0.0.1${path}`), modelOf(parsePlant(plant)), env);
    expect(check).toThrow(message);
    expect(check).not.toThrow(SECRET);
  });

  it("with status 2", async () => {
    const { url } = await startBroker();
    const data = join(scratchFolder(), "data");
    const { status, stderr } = await tropifleet("serve", "--port", 0, "--data", data, "--fleet", url);
    expect([status, stderr, existsSync(data)]).toEqual([2, expect.stringContaining("`layout`"), false]);
  });

  it.each([
    ["R9=0.5", '--slow: unknown robot "R9"'],
    ["R1", "--slow: must be a robot and a factor"],
  ])("--slow %s", async (value, message) => {
    const args = ["emulate", "vehicles", scratchFile("plant.json", hall()), "--port", 0, "--slow", value];
    expect(await launch(args).ended).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

const [PASSWD, OPENSSL] = [findProgram("mosquitto_passwd"), findProgram("openssl")];
const hasTools = MOSQUITTO && PASSWD && OPENSSL;

describe.skipIf(lacks(hasTools, "Mosquitto and OpenSSL (apt install mosquitto openssl)"))("A guarded broker", () => {
  it("takes TLS with a client certificate and a login, says why it refuses, and no secret gets out", async () => {
    const folder = scratchFolder();
    const [cert, key, passwords] = ["cert.pem", "key.pem", "passwords"].map((name) => join(folder, name));
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=broker".split(" ");
    execFileSync(OPENSSL, [...request, "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert], {
      stdio: "ignore",
    });
    execFileSync(PASSWD, ["-c", "-b", passwords, "fleet", SECRET]);
    const tls = [`cafile ${cert}`, `certfile ${cert}`, `keyfile ${key}`, "require_certificate true"];
    const { port } = await startBroker([...tls, `password_file ${passwords}`]);
    const [plant, url] = [scratchFile("plant.json", hall()), `mqtts://127.0.0.1:${port}`];
    const env = {
      MQTT_USERNAME: "fleet",
      MQTT_PASSWORD: SECRET,
      MQTT_CA_FILE: cert,
      MQTT_CERT_FILE: cert,
      MQTT_KEY_FILE: key,
    };
    await emulate([plant, "--broker", url], env);

    for (const [change, logged] of [
      [{ MQTT_CA_FILE: "" }, /self.signed certificate/],
      [{ MQTT_PASSWORD: `${SECRET}!` }, /Not authorized/],
      [{}, /Connected to the MQTT broker/],
    ]) {
      const server = await startServer({ args: [plant, "--fleet", url], env: { ...env, ...change }, timeScale: 50 });
      await eventually(() => expect(server.output.stderr).toMatch(logged));
      if (Object.keys(change).length === 0) await deliver(server, "S1");
      const status = JSON.stringify(await server.get("/status"));
      const { stdout, stderr } = await server.stop();
      const stored = readdirSync(server.data).map((name) => readFileSync(join(server.data, name), "latin1"));
      expect([status, stdout, stderr, ...stored].some((text) => text.includes(SECRET))).toBe(false);
    }
  });
});
