import { describe, expect, it } from "vitest";
import { colourOf } from "../../src/adapters/kisme/colours.ts";
import { SECRETS, startDispatcher, until } from "./plant.ts";
import { startStub } from "./stub.ts";

const options = {
  callBoxes: [{ id: "box1", kisme: { assetId: 2001, urn: "urn:rafi:sbox:a1" } }],
  timing: { receipt: 20 },
};
const posted = (stub, path) =>
  stub.requests.filter((request) => request.body && request.path === path).map(({ body }) => body);

it("reads every known spelling of a colour", () => {
  expect([0, 1, 2, 3, 4, 5, 6, 7].map(colourOf).join(" ")).toBe("blue turquoise black green purple red white yellow");
  const spellings = ["#FF00FF", "#800080", "magenta", "#40e0d0", "#00FFFF", "#ff0000", 8, "#123456", [5]];
  expect(spellings.map(colourOf).join()).toBe("purple,purple,purple,turquoise,turquoise,red,,,");
});

describe("the kisapi dialect", () => {
  async function connected() {
    const stub = await startStub(({ method, path }) => {
      if (path.endsWith("/websockets"))
        return [200, { subscriptionId: "s-1", subscriptionUris: [`ws:///${stub.host}///a`] }];
      return [method === "POST" ? 204 : 404];
    });
    const plant = await startDispatcher({ url: `${stub.url}/kisapi/v1/` }, options);
    await plant.untilLink(true);
    await until(() => stub.frames.length >= 2);
    const report = (key, value) => {
      const timestamp = new Date().toISOString();
      stub.send({ type: "datapointValuesReceived", nodeId: 2001, timestamp, info: { key, value, timestamp } });
    };
    return { stub, plant, report, leds: () => posted(stub, "/kisapi/v1/assets/urn:rafi:sbox:a1/setLed") };
  }

  it("speaks as the real clients do, and carries on where the state cannot be read", async () => {
    const { stub, plant, report, leds } = await connected();
    expect(stub.requests[0]).toMatchObject({
      path: "/kisapi/v1/websockets",
      headers: { "x-api-key": SECRETS.KISME_API_KEY, "x-client-id": SECRETS.KISME_CLIENT_ID },
      body: { assetIds: [2001], subscribeTo: "datapoint" },
    });
    expect(stub.upgrades[0].path).toBe("///a");
    expect(JSON.stringify([stub.upgrades, stub.frames])).not.toContain(SECRETS.KISME_API_KEY);
    expect(stub.frames[0]).toMatch(/^CONNECT\nhost:127.0.0.1\n/);
    expect(stub.frames[1]).toContain("\ndestination:/topic/s-1\n");
    report("button2Color", "#800080");
    report("button1Color", "#ff0000");
    await until(() => leds().some(({ flashing }) => flashing));
    expect(leds()).toContainEqual({ color: "green", flashing: true, target: "led1" });
    expect(plant.stations()).toEqual(["S5"]);
  });
});

describe("the paper's dialect", () => {
  async function connected(state, more = {}) {
    const stub = await startStub(({ method }) => [200, method === "GET" ? state : {}]);
    const plant = await startDispatcher({ url: stub.url, dialect: "paper", ...more }, options);
    await plant.untilLink(true);
    await until(() => stub.frames.length >= 2);
    const report = (datapointId, value) =>
      stub.send({ assetId: "2001", datapointId, value, timestamp: "2026-04-28T12:00:05Z" });
    return { stub, plant, report };
  }

  it("sends its token, and sets the LED by number", async () => {
    const { stub, plant, report } = await connected([]);
    for (const { headers } of [stub.upgrades[0], stub.requests[0]]) {
      expect(headers.authorization).toBe(`Bearer ${SECRETS.KISME_TOKEN}`);
    }
    for (const button of ["button1", "button1", "button2"]) for (const value of [true, false]) report(button, value);
    const commands = () => posted(stub, "/assets/2001/datapoints");
    await until(() => commands().at(-1)?.value === 1);
    expect(commands().slice(-2)).toEqual([
      { datapointId: "ledColor", value: 3 },
      { datapointId: "ledMode", value: 1 },
    ]);
    expect(plant.stations()).toEqual(["S2"]);
  });

  it("follows Table 9 for a box that reports colours, on routes of the user's choice", async () => {
    const routes = { stream: "/live", topic: "/topic/{urn}", read: "/state/{id}", setLed: "/led/{id}" };
    const { stub, plant, report } = await connected({ button1Color: 6, button2Color: 6 }, { routes });
    expect([stub.upgrades[0].path, stub.requests[0].path]).toEqual(["/live", "/state/2001"]);
    report("button2Color", 7);
    report("button1Color", 7);
    await until(() =>
      posted(stub, "/led/2001").some(({ datapointId, value }) => datapointId === "button1Color" && value === 3),
    );
    expect(plant.stations()).toEqual(["S4"]);
  });

  it.each([
    [404, 1],
    [503, 2],
  ])("takes presses though reading the state gives %i, after %i tries", async (status, tries) => {
    const stub = await startStub(({ method }) => [method === "GET" ? status : 200, {}]);
    const plant = await startDispatcher({ url: stub.url, dialect: "paper" }, options);
    await until(() => stub.frames.length >= 2);
    for (const [second, datapointId] of ["button1", "button1", "button2"].entries()) {
      stub.send({ assetId: 2001, datapointId, value: true, timestamp: `2026-04-28T12:00:0${second}Z` });
    }
    await until(() => plant.box().locked);
    expect(plant.stations()).toEqual(["S2"]);
    expect(stub.requests.filter(({ method }) => method === "GET")).toHaveLength(tries);
  });

  it("says that the token is wrong where only REST checks it", async () => {
    const stub = await startStub(() => [401]);
    const plant = await startDispatcher({ url: stub.url, dialect: "paper" }, options);
    await until(() => plant.logged.length > 0);
    expect(plant.link().detail).toMatch(/^the cloud refused the key/);
  });

  it("hides the token where a broker repeats it", async () => {
    const stub = await startStub(() => [200, []], `ERROR\nmessage:Bad token ${SECRETS.KISME_TOKEN}\n\n\0`);
    const plant = await startDispatcher({ url: stub.url, dialect: "paper" }, options);
    await until(() => plant.logged.length > 0);
    expect(plant.link().detail).toBe('the broker refused: "Bad token ***"; check KISME_TOKEN');
  });
});

it.each([
  ["a redirect", [307, {}, { location: "/elsewhere" }], /answered with 307/],
  ["a reply with no subscription", [200, { key: SECRETS.KISME_API_KEY }], /gave no subscriptionId/],
])("takes %s for a failure", async (_, reply, message) => {
  const stub = await startStub(() => reply);
  const plant = await startDispatcher({ url: stub.url }, options);
  await until(() => plant.logged.length > 1);
  expect(plant.link().detail).toMatch(message);
  expect(new Set(stub.requests.map(({ path }) => path))).toEqual(new Set(["/websockets"]));
});
