import { setImmediate } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { openDatabase } from "../../src/adapters/sqlite/database.ts";
import { storeIn } from "../../src/adapters/sqlite/store.ts";
import { LivePlant } from "../../src/server/live-plant.ts";
import { tablesIn } from "./tables.ts";

/** As a store on another machine would, it lets other things happen before each call takes effect. */
function distant(part) {
  const delayed = (member) =>
    typeof member === "function" ? (...args) => setImmediate().then(() => member(...args)) : distant(member);
  return Object.fromEntries(Object.entries(part).map(([name, member]) => [name, delayed(member)]));
}

/** The live dispatcher in this process, on a real database that a test can read at once through `tables`. */
export async function startLive(data, parts) {
  const { database, close } = openDatabase(data);
  const tables = tablesIn(database);
  const store = distant(storeIn(tables.session, close));
  const logged = [];
  const write = (message) => logged.push(String(message));
  const live = await LivePlant.open({ store, log: { info: write, warn: write, error: write }, ...parts });
  await live.start();
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= live.stop().then(() => store.close()));
  onTestFinished(stop);
  return { live, database, tables, data, logged, stop };
}
