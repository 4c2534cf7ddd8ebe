import { PassThrough } from "node:stream";
import { expect, it, onTestFinished } from "vitest";
import { openDatabase } from "../../src/adapters/sqlite/database.ts";
import { Store } from "../../src/adapters/sqlite/store.ts";
import { sender } from "../../src/server/routes/events.ts";
import { eventually, scratchFolder } from "../helpers/processes.ts";

it("a reader that stalls costs no more memory as events pile up, and then gets every one in sequence", async () => {
  const store = new Store(openDatabase(scratchFolder()));
  onTestFinished(() => store.close());
  const client = new PassThrough({ encoding: "utf8" });
  const send = sender(store.events, client, 0);
  client.on("drain", send);
  const buffered = Array.from({ length: 10 }, () => {
    store.atomically(() => {
      for (let count = 0; count < 1000; count++) store.events.append("order", { id: "x".repeat(200) });
    });
    send();
    return client.writableLength + client.readableLength;
  });
  expect(buffered.at(-1)).toBe(buffered[0]);

  let text = "";
  client.on("data", (chunk) => {
    text += chunk;
  });
  await eventually(() => expect(text).toContain("id: 10000\n"));
  const ids = [...text.matchAll(/^id: (\d+)$/gm)].map(([, id]) => Number(id));
  expect(ids).toEqual(Array.from({ length: 10_000 }, (_, index) => index + 1));
});
