import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "../../bench/free-ports.ts";
import { PASSWORD } from "../../bench/standby/postgres.ts";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { dataPlaceOf } from "../../src/cli/data-place.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { eventually, launch, ROOT, scratchFile, scratchFolder, startServer } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";
import { ageLease, lacksPostgres, serveOn, usePostgres } from "./database.ts";
import { startMute, startRelay } from "./relay.ts";

const HAPROXY = findProgram("haproxy") ?? ["/usr/sbin/haproxy"].find((path) => existsSync(path));
const run = (args, env = {}) => launch(args, { PGPASSWORD: PASSWORD, ...env }).ended;
const untilItLeads = (server) => eventually(async () => expect((await server.health()).status).toBe(200));

/** The manual's configuration, with only its addresses changed. */
async function startProxy(first, second) {
  const port = await freePort();
  const configuration = /```haproxy\n(.*?)```/s
    .exec(readFileSync(join(ROOT, "docs/standby.md"), "utf8"))[1]
    .replace(":8080", `127.0.0.1:${port}`)
    .replace("hall-a.example:8700", new URL(first.address).host)
    .replace("hall-b.example:8700", new URL(second.address).host);
  const proxy = spawn(HAPROXY, ["-db", "-f", scratchFile("haproxy.cfg", configuration)], { stdio: "ignore" });
  const ended = once(proxy, "close");
  onTestFinished(() => proxy.kill("SIGKILL") && ended);
  return `http://127.0.0.1:${port}`;
}

function everyRowIn(folder) {
  const database = openSqlite(join(folder, "tropifleet.db"), { readonly: true });
  const tables = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'");
  const rowsOf = (table) => database.prepare(`SELECT * FROM ${table} ORDER BY 1, 2`).all();
  const rows = Object.fromEntries(
    tables
      .pluck()
      .all()
      .map((table) => [table, rowsOf(table)]),
  );
  database.close();
  return rows;
}

it.each([
  "postgres://plant:12/never-shown@db/hall",
  "postgres://plant:p@ss/never-shown@db/hall",
  "postgre://plant:never-shown@db/hall",
  " postgres://plant:never-shown@db/hall",
  "jdbc:postgresql://db/hall?password=never-shown",
  "host=db password=never-shown",
])("%s is refused, and not repeated", (text) => {
  expect(() => dataPlaceOf("--data", text)).toThrow(/^--data: must be a (?!.*never-shown)/);
});

describe.skipIf(lacksPostgres)("on PostgreSQL", () => {
  const postgres = usePostgres({ hasTls: true });

  it("a standby says so everywhere, takes no order, and goes on with the leader's when that stops", async () => {
    const { name, url } = await postgres().newDatabase();
    const leader = await serveOn(url, { timeScale: 0.01 });
    const edited = scratchFile("plant.json", { ...paperPlant, robots: paperPlant.robots.slice(1) });
    const [standby, other] = await Promise.all([serveOn(url), serveOn(url, { args: [edited] })]);
    const standsBy = new RegExp(`This server stands by\\. The leader is .* \\(process ${leader.child.pid}\\)`);
    expect(await leader.health()).toEqual({ role: "leader", status: 200 });
    expect(await standby.health()).toMatchObject({
      role: "standby",
      status: 503,
      detail: expect.stringMatching(standsBy),
    });
    expect(await (await fetch(standby.address)).text()).toMatch(standsBy);
    expect(await standby.post("/orders", { station: "S1" })).toMatchObject({ status: 503, body: { role: "standby" } });
    const gaugeOf = async ({ address }) =>
      /^tropifleet_leader (.)/m.exec(await (await fetch(`${address}/metrics`)).text())[1];
    expect([await gaugeOf(leader), await gaugeOf(standby)]).toEqual(["1", "0"]);

    expect((await leader.post("/orders", { id: "kept", station: "S2" })).status).toBe(201);
    // A stream whose client left before it was answered once kept the process alive.
    const impatient = connect(new URL(leader.address).port, "127.0.0.1");
    await once(impatient.end("GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n").resume(), "close");
    const readers = "FROM pg_stat_activity WHERE datname = current_database() AND query ~ '^select'";
    await postgres().query("postgres", `ALTER DATABASE ${name} CONNECTION LIMIT 0`);
    await postgres().query(name, `SELECT pg_terminate_backend(pid) ${readers}`);
    await eventually(async () => expect((await leader.health()).detail).toMatch(/could not be read: too many/));
    await postgres().query("postgres", `ALTER DATABASE ${name} CONNECTION LIMIT -1`);
    expect((await leader.stop()).status).toBe(0);
    await untilItLeads(standby);
    await eventually(async () =>
      expect((await standby.get("/orders")).orders).toMatchObject([{ id: "kept", status: "delivered" }]),
    );
    expect((await standby.stop()).status).toBe(0);
    await eventually(async () =>
      expect((await other.health()).detail).toMatch(/stands by\. It refuses to lead: its plant file differs/),
    );
    expect(await other.stop()).toMatchObject({ status: 0, stderr: expect.stringMatching(/refuses to lead/) });
  });

  it("a lone server settles a lost answer, refuses orders while the database is away, and then goes on", async () => {
    const [database, relay] = [await postgres().newDatabase(), await startRelay(postgres().port)];
    const toWebhook = await startMute();
    const env = { TROPIFLEET_TOKEN: "secret", TROPIFLEET_ALARM_WEBHOOK: `http://127.0.0.1:${toWebhook.port}` };
    const server = await serveOn(database.urlAt(relay.port), { lease: 5, env });
    const headers = { authorization: "Bearer secret" };
    const place = (id) => server.call("POST", "/orders", { id, station: "S1" }, headers);
    await untilItLeads(server);
    let [hasOrder, answersLost] = [false, 0];
    relay.intercept = (bytes) => {
      hasOrder ||= bytes.includes("unanswered") && bytes.includes('insert into "orders"');
      return hasOrder && bytes.includes("COMMIT\0") && answersLost++ === 0 ? "lose the answer" : undefined;
    };
    expect([(await place("unanswered")).status, answersLost > 0]).toEqual([201, true]);

    const stream = (await fetch(`${server.address}/api/v1/events`, { headers })).text().catch(() => "ended");
    relay.set("cut");
    expect((await place("refused")).status).toBe(503);
    await eventually(async () =>
      expect((await server.health()).detail).toMatch(/stands by\. The database cannot be used/),
    );
    expect([await stream, (await place("refused")).status, (await server.post("/orders", {})).status]).toEqual([
      "ended",
      503,
      401,
    ]);
    // The next term would know nothing of such an alarm, and never end it.
    expect(toWebhook.connections).toBe(0);
    relay.set("open");
    await eventually(async () => expect((await place("later")).status).toBe(201));
    await eventually(async () => {
      const { orders } = (await server.call("GET", "/orders?status=delivered", undefined, headers)).body;
      expect(orders.map(({ id }) => id)).toEqual(["unanswered", "later"]);
    });
    relay.set("cut");
    const { status, stdout, stderr } = await server.stop();
    expect(status).toBe(0);
    expect(stdout + stderr).not.toContain("never-shown");
  });

  it.skipIf(lacks(HAPROXY, "HAProxy (apt install haproxy)"))(
    "the manual's proxy follows the leader, even one whose fleet is down",
    async () => {
      const database = await postgres().newDatabase();
      const options = { args: ["--fleet", `http://127.0.0.1:${(await startMute()).port}`] };
      const [first, second] = [await serveOn(database.url, options), await serveOn(database.url, options)];
      const proxy = await startProxy(first, second);
      const reachesOnlyTheLeader = () =>
        eventually(async () => {
          for (let asked = 0; asked < 4; asked++) expect((await fetch(`${proxy}/api/v1/status`)).status).toBe(200);
        });
      await reachesOnlyTheLeader();
      expect(await first.health()).toMatchObject({ status: 503, role: "leader" });
      await first.stop("SIGKILL");
      await ageLease(postgres(), database);
      await reachesOnlyTheLeader();
    },
  );

  it("TLS works and is verified, and no error shows the password", async () => {
    const { name, url } = await postgres().newDatabase();
    const byName = url.replace("127.0.0.1", "localhost");
    const tls = { PGSSLMODE: "verify-full", PGSSLROOTCERT: postgres().certificate };
    await untilItLeads(await serveOn(byName, { env: tls }));
    const sessions =
      "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE usename = 'plant' AND datname = current_database()";
    expect(await postgres().query(name, sessions)).toEqual([{ ssl: true }]);

    const withPassword = (password) => url.replace("plant@", `plant:${password}@`);
    for (const [data, env, complaint] of [
      [byName, { PGSSLMODE: "verify-full" }, `${byName}: self-signed certificate`],
      [url, { PGSSLMODE: "allow" }, `${url}: sslmode or PGSSLMODE must be one of`],
      [withPassword("wrong-never-shown"), {}, `${url}: the login failed; check PGPASSWORD`],

      [`${url}x?password=${encodeURIComponent(PASSWORD)}`, {}, `${url}x: database "${name}x" does not exist`],
    ]) {
      const { status, stdout, stderr } = await run(["serve", "--port", 0, "--data", data], env);
      expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(`error: ${complaint}`)]);
      expect(stderr).not.toContain("never-shown");
    }
  });

  it("backup moves a plant into a database and out again, row for row, and it goes on there", async () => {
    const first = await startServer({ args: ["--factory"], timeScale: 300 });
    await eventually(async () => expect((await first.get("/alarms")).alarms).not.toEqual([]));
    await first.stop();
    const [{ url }, back] = [await postgres().newDatabase(), scratchFolder()];
    expect(await run(["backup", back, "--data", url])).toMatchObject({
      status: 2,
      stderr: `error: ${url}: there is no Tropifleet data here\n`,
    });
    expect((await run(["backup", url, "--data", first.data])).status).toBe(0);
    expect(await run(["backup", url, "--data", first.data])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/holds data already/),
    });
    expect((await run(["backup", back, "--data", url])).status).toBe(0);
    const rows = everyRowIn(first.data);
    expect(everyRowIn(back)).toEqual(rows);
    expect(Object.values(rows).filter((table) => table.length > 0).length).toBeGreaterThan(14);

    const moved = await serveOn(url, { args: ["--factory"], timeScale: 300 });
    await eventually(async () =>
      expect((await moved.get("/trips?limit=1000")).trips.length).toBeGreaterThan(rows.trips.length),
    );
    for (const route of ["/status", "/schedule", "/alarms", "/shift", "/orders?search=o1"])
      expect((await moved.call("GET", route)).status, route).toBe(200);
    const whileServed = scratchFolder();
    expect((await run(["backup", whileServed, "--data", url])).status).toBe(0);
    const { progress, orders } = everyRowIn(whileServed);
    expect(orders).toHaveLength(progress[0].orders_accepted);
  });

  it("backup brings data of format 1 into a database, and leaves the folder as it is", async () => {
    const [{ url }, folder, fixture] = [
      await postgres().newDatabase(),
      scratchFolder(),
      join(ROOT, "test/fixtures/format-1.db"),
    ];
    copyFileSync(fixture, join(folder, "tropifleet.db"));
    expect((await run(["backup", url, "--data", folder])).status).toBe(0);
    expect(readFileSync(join(folder, "tropifleet.db")).equals(readFileSync(fixture))).toBe(true);
    const server = await serveOn(url, { timeScale: 5000 });
    await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(6));
  });
});
