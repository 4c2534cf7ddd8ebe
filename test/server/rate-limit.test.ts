import { once } from "node:events";
import { get } from "node:https";
import Fastify from "fastify";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { limitRate } from "../../src/server/rate-limit.ts";
import { DOCUMENTED_SITE, NGINX, startNginx } from "../helpers/nginx.ts";
import { lacks } from "../helpers/requirements.ts";
import { startInProcess } from "../helpers/server-in-process.ts";

// With the clock stopped, all requests fall into one second.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ["Date"] });
  return () => vi.useRealTimers();
});

describe.skipIf(lacks(NGINX, "nginx (Debian: nginx-light)"))("behind nginx", () => {
  async function proxied(site) {
    vi.stubEnv("TROPIFLEET_TOKEN", "secret");
    onTestFinished(() => vi.unstubAllEnvs());
    const { address, ca } = await startNginx(site, (await startInProcess({ rateLimit: 2 })).address);
    return async (localAddress, path = "/api/v1/access") => {
      const statuses = [];
      for (const forged of ["192.0.2.1", "192.0.2.2", "192.0.2.3"]) {
        const headers = { authorization: "Bearer secret" };
        for (const name of ["tropifleet_client", "tropifleet-client", "x-forwarded-for"]) headers[name] = forged;
        const [response] = await once(get(address + path, { ca, localAddress, headers, agent: false }), "response");
        statuses.push(response.resume().statusCode);
      }
      return statuses;
    };
  }

  it("each client has a limit of its own, whatever it claims to be, and /healthz has none", async () => {
    const askThrice = await proxied(DOCUMENTED_SITE);
    expect(await askThrice("127.0.0.2")).toEqual([200, 200, 429]);
    expect(await askThrice("127.0.0.2", "/healthz?probe")).toEqual([200, 200, 200]);
    expect(await askThrice("127.0.0.3", "/healthz")).toEqual([200, 200, 200]);
    expect(await askThrice("127.0.0.3")).toEqual([200, 200, 429]);
  });

  it("that does not name its clients, they share a limit and cannot dodge it", async () => {
    const askThrice = await proxied(DOCUMENTED_SITE.replace(/.*Tropifleet_Client.*/, ""));
    expect(await askThrice("127.0.0.2")).toEqual([200, 200, 429]);
    expect(await askThrice("127.0.0.3")).toEqual([429, 429, 429]);
  });
});

it.each([
  ["192.0.2.9", ["192.0.2.1", "192.0.2.2"], 429],
  ["::ffff:192.0.2.9", ["192.0.2.1", "192.0.2.2"], 429],
  ["::ffff:127.0.0.1", ["192.0.2.1", "192.0.2.2"], 200],
  ["::1", ["192.0.2.1", "192.0.2.2"], 200],
  ["127.0.0.1", ["one", "two"], 429],
  ["127.0.0.1", ["2001:db8::1", "2001:db8::2"], 429],
])("with a limit of one, %s speaking for %j gets a %d the second time", async (remoteAddress, clients, status) => {
  const app = Fastify();
  await limitRate(app, 1);
  app.get("/", () => "");
  const statuses = [];
  for (const client of clients) {
    statuses.push((await app.inject({ url: "/", remoteAddress, headers: { tropifleet_client: client } })).statusCode);
  }
  expect(statuses).toEqual([200, status]);
});
