import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { MIGRATIONS } from "../../src/adapters/sqlite/migrations.ts";
import { eventually, ROOT, scratchFolder, startServer } from "../helpers/processes.ts";
import { untilDiagnosed } from "./diagnosed.ts";

const FIXTURES = join(ROOT, "test/fixtures");

/** Opening a database writes to it, so a fixture is only ever copied. */
function dataFrom(fixture) {
  const data = scratchFolder();
  copyFileSync(join(FIXTURES, fixture), join(data, "tropifleet.db"));
  return data;
}

it("each format has a fixture, and its migrations are as they were released", () => {
  const fixtures = readdirSync(FIXTURES).filter((name) => name.endsWith(".db"));
  expect(fixtures).toHaveLength(MIGRATIONS.length);
  const schemaOf = (database) => database.prepare("SELECT sql FROM sqlite_schema ORDER BY name").pluck().all();
  for (let format = 1; format <= MIGRATIONS.length; format++) {
    const released = openSqlite(join(dataFrom(`format-${format}.db`), "tropifleet.db"));
    expect(schemaOf(openSqlite(":memory:").exec(MIGRATIONS.slice(0, format).join("")))).toEqual(schemaOf(released));
    released.close();
  }
});

it("data of format 1 opens whole, and its open orders are delivered", async () => {
  const { get, post } = await startServer({ data: dataFrom("format-1.db"), timeScale: 0.001 });
  const summary = async () =>
    (await get("/orders")).orders.map(({ id, status, priority }) => `${id}: ${status} ${priority}`);
  expect(await summary()).toEqual([
    "first: delivered 0",
    "zweite Prüfung: delivered 0",
    "on board: carrying 0",
    "under way: assigned 0",
    "waiting: queued 2",
    "called off: cancelled 0",
    "O7: queued 0",
  ]);
  await untilDiagnosed({ get });
  expect(await get("/status")).toMatchObject({
    robots: [{ state: "moving", order: "on board" }, { inService: false }, { order: "under way" }],
    callBoxes: [{ locked: true, order: "O7" }, {}, {}],
    faults: [{ kind: "slowdown", robot: "R1", factor: 0.5 }],
    estimates: {
      robots: [{ factor: expect.closeTo(2, 1), legs: 4 }, {}, {}],
      delays: [18, 15].map((seconds) => ({ robot: "R1", seconds: expect.closeTo(seconds) })),
      findings: [{ kind: "robot", robot: "R1" }],
    },
  });
  expect((await get("/orders/first")).placedAt).toMatch(/^2026-12-18T/);
  expect((await post("/orders", { id: "waiting", station: "S3" })).status).toBe(200);

  await post("/simulation", { timeScale: 5000 });
  await eventually(async () => expect((await get("/trips")).trips).toHaveLength(6));
  expect((await summary()).filter((line) => !line.includes("delivered"))).toEqual(["called off: cancelled 0"]);
});
