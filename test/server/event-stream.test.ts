import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { openSqliteStore } from "../../src/adapters/sqlite/store.ts";
import { sender } from "../../src/server/routes/events.ts";
import { eventually, scratchFolder } from "../helpers/processes.ts";

it("a reader that stalls costs no more memory as events pile up, and then gets every one in sequence", async () => {
  const store = await openSqliteStore(scratchFolder());
  onTestFinished(() => store.close());
  const client = new PassThrough({ encoding: "utf8" });
  const send = sender(store.events, client, 0);
  client.on("drain", send);
  const buffered = [];
  while (buffered.length < 10) {
    await store.commit({ events: Array(1000).fill({ type: "order", data: { id: "x".repeat(200) } }) });
    send();
    await setImmediate();
    buffered.push(client.writableLength + client.readableLength);
  }
  expect(buffered.at(-1)).toBe(buffered[0]);

  let text = "";
  client.on("data", (chunk) => {
    text += chunk;
  });
  await eventually(() => expect(text).toContain("id: 10000\n"));
  const ids = [...text.matchAll(/^id: (\d+)$/gm)].map(([, id]) => Number(id));
  expect(ids).toEqual(Array.from({ length: 10_000 }, (_, index) => index + 1));
});
