import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { kismeLink } from "../../src/adapters/kisme/link.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { eventually, launch, launchListening, scratchFile, scratchFolder, startServer } from "../helpers/processes.ts";
import { DIALECTS, ledOn, plantWith, SECRETS, startCloud, until } from "./plant.ts";
import { startStub } from "./stub.ts";

describe.each(DIALECTS)("emulate kisme and serve, in the %s dialect,", (dialect) => {
  it("keep one order through a kill of the dispatcher, take no proxy and show no secret", async () => {
    const proxy = await startStub(() => [502]);
    const env = {
      ...SECRETS,
      http_proxy: proxy.url,
      HTTP_PROXY: proxy.url,
      no_proxy: "",
      NO_PROXY: "",
      NODE_USE_ENV_PROXY: "1",
    };
    const cloud = await launchListening(
      ["emulate", "kisme", scratchFile("plant.json", plantWith()), "--dialect", dialect, "--port", 0],
      env,
    );
    const args = [scratchFile("plant.json", plantWith({ url: `${cloud.address}/kisapi/v1`, dialect }))];
    const led = async () => ledOn({ view: (await (await fetch(cloud.address)).json()).boxes[0] });

    const first = await startServer({ args, env, timeScale: 0.001 });
    await eventually(async () => expect((await first.get("/status")).links[1].up).toBe(true));
    // An LED that follows the screen has had its reset, which could otherwise undo a step.
    await first.post("/call-boxes/box1/press", { button: 1 });
    await eventually(async () => expect(await led()).toBe("red"));
    for (const action of ["select", "confirm"])
      await fetch(`${cloud.address}/boxes/box1/${action}`, { method: "POST" });
    await eventually(async () => expect(await led()).toBe("flashing green"));
    await until(() => /^box1: .*flashing green/m.test(cloud.output.stdout));
    const killed = await first.stop("SIGKILL");

    const second = await startServer({ args, env, data: first.data });
    await eventually(async () => expect(await led()).toBe("white"));
    expect((await second.get("/orders")).orders).toMatchObject([{ station: "S2", status: "delivered" }]);
    const status = await second.get("/status");
    expect(status.callBoxes[0]).toEqual({
      id: "box1",
      colour: "white",
      flashing: false,
      locked: false,
      offline: false,
    });
    const stopped = await second.stop();
    expect([stopped.status, (await cloud.stop()).status, proxy.requests]).toEqual([0, 0, []]);

    const files = readdirSync(first.data).map((name) => readFileSync(join(first.data, name), "latin1"));
    const everything = JSON.stringify([killed, stopped, status, files]);
    expect(Object.values(SECRETS).filter((secret) => everything.includes(secret))).toEqual([]);
  });
});

it("serve refuses a missing secret before it touches any data", async () => {
  const data = join(scratchFolder(), "data");
  const env = { ...SECRETS, KISME_CLIENT_ID: "" };
  const plant = scratchFile("plant.json", plantWith({ url: (await startCloud("kisapi")).address }));
  const { status, stderr } = await launch(["serve", plant, "--data", data, "--port", 0], env).ended;
  expect([status, existsSync(data)]).toEqual([2, false]);
  expect(stderr).toMatch(/^error: kisme: KISME_CLIENT_ID is not set/);
});

it("emulate kisme has the example's boxes when it is given no plant", async () => {
  const { address } = await launchListening(["emulate", "kisme", "--port", 0]);
  const { dialect, boxes } = await (await fetch(address)).json();
  expect([dialect, ...boxes.map(({ assetId }) => assetId)]).toEqual(["kisapi", 2001, 2002, 2003]);
});

it.each([
  ["/boxes/box7/select", {}, 404, /unknown box "box7"/],
  ["/boxes/box1/selct", {}, 404, /did you mean "select"/],
  ["/link/off", {}, 404, /expected one of up, cut/],
  ["/boxes/box1/select", { origin: "https://example.org" }, 403, /other sites/],
  ["/websockets", {}, 401, /Unauthorized/],
])("the emulator refuses %s with %j", async (path, headers, status, message) => {
  const { address, history } = await startCloud("kisapi");
  const reply = await fetch(address + path, { method: "POST", headers });
  expect([reply.status, (await reply.json()).message, history]).toEqual([status, expect.stringMatching(message), []]);
});

describe("settings", () => {
  const url = "http://127.0.0.1:9000";
  const twins = ["a", "b"].map((id, index) => ({ id, kisme: { assetId: index === 0 ? 7 : "7" } }));

  it.each([
    [{ url: "ftp://127.0.0.1" }, undefined, "kisme.url: must be a URL that starts with http:// or https://"],
    [{ url: "http://me:hush@127.0.0.1" }, undefined, /^kisme.url: must not hold a user or password; [a-z ]*$/],
    [{ url, routes: { read: "assets" } }, undefined, "kisme.routes.read: must start with /"],
    [{ url, routes: { setLed: "/{name}" } }, undefined, "kisme.routes.setLed: may hold only {id}, {urn} in braces"],
    [{ url, routes: { stream: "/ws" } }, undefined, 'kisme.routes.stream: unknown kisapi route "stream"'],
    [{ url, routes: { topic: "/topic/{id}" } }, undefined, "kisme.routes.topic: nothing fills {id}"],
    [{ url }, [{ id: "a" }], "kisme: no call box has a kisme key"],
    [{ url }, twins, 'callBoxes[1].kisme.assetId: box "a" has this assetId too'],
  ])("%j with the boxes %j are refused", (kisme, boxes, message) => {
    expect(() => kismeLink(modelOf(plantWith(kisme, boxes)), SECRETS)).toThrow(message);
  });

  it("refuse a secret that is no header, without repeating it", () => {
    expect(() => kismeLink(modelOf(plantWith({ url, dialect: "paper" })), { KISME_TOKEN: "a\nb" })).toThrow(
      /^kisme: KISME_TOKEN holds a character that no HTTP header can carry$/,
    );
  });
});
