import type { Memory } from "../dispatch/ports.ts";
import type { Store, Stored } from "../storage/store.ts";

/** Notes are few and small, so all are read once and then answered from here. */
export function memoryIn(store: Store, stored: Stored): Memory {
  const notes = new Map(stored.notes);
  return {
    get: (key) => notes.get(key),
    async set(key, value) {
      await store.commit({ notes: { [key]: value } });
      notes.set(key, value);
    },
  };
}
