import { Session } from "../../src/adapters/sqlite/session.ts";
import { commit } from "../../src/sql/committing.ts";
import { history } from "../../src/sql/history.ts";
import { load } from "../../src/sql/loading.ts";

/** The store's own queries on an SQLite database, answered at once. */
export function tablesIn(database) {
  const session = new Session(database);
  const reads = Object.entries(history).map(([name, work]) => [name, (...values) => session.read(work(...values))]);
  return {
    session,
    history: Object.fromEntries(reads),
    load: () => session.read(load()),
    commit: (writes) => session.write(commit(writes)),
    atomically: database.transaction((work) => work()),
  };
}
