import { storeOn } from "../../sql/sql-store.ts";
import { type Ownership, type Store, StoreFailure } from "../../storage/store.ts";
import { adviceOn, openDatabase } from "./database.ts";
import { isSqliteError } from "./driver.ts";
import { Session } from "./session.ts";

export async function openSqliteStore(folder: string, check?: (ownership: Ownership) => void): Promise<Store> {
  const { database, close } = openDatabase(folder, check);
  return storeIn(new Session(database), close);
}

/** SQLite answers at once, so each promise is settled by the time it is returned. */
export function storeIn(session: Session, close: () => void): Store {
  return storeOn({
    read: (work) => promised("reading", () => session.read(work)),
    write: (work) => promised("writing", () => session.write(work)),
    close: () => promised("writing", close),
  });
}

async function promised<Result>(during: StoreFailure["during"], work: () => Result): Promise<Result> {
  try {
    return work();
  } catch (error) {
    throw isSqliteError(error) ? new StoreFailure(error, adviceOn(error), during) : error;
  }
}
