import type { Memory } from "../../dispatch/ports.ts";
import type { Database } from "./driver.ts";

export function memoryIn(database: Database): Memory {
  const read = database.prepare<[string], string>("SELECT json FROM memory WHERE key = ?").pluck();
  const write = database.prepare("REPLACE INTO memory VALUES (?, ?)");
  const forget = database.prepare("DELETE FROM memory WHERE key = ?");
  return {
    get(key) {
      const json = read.get(key);
      return json === undefined ? undefined : JSON.parse(json);
    },
    set(key, value) {
      if (value === undefined) forget.run(key);
      else write.run(key, JSON.stringify(value));
    },
  };
}
